//! Other people's files, in and out.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod authoring;
mod bsp;
mod orientation;
mod proc;
pub(crate) mod prt;
mod segs;
mod tokens;

pub use bsp::Bsp;
#[doc(hidden)]
pub use bsp::vis;
pub use proc::ProcFile;
pub use prt::PortalFile;
pub use segs::parse_segments;
