//! Other people's files, in and out.

mod orientation;
pub(crate) mod prt;
mod tokens;

pub use prt::PortalFile;
