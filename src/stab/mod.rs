//! The set of lines through a sequence of oriented convex polygons.

mod outline;

pub(crate) use outline::Outline;
