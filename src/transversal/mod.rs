//! Lines through lines, segments and polygons, decided exactly.

mod plucker;

pub(crate) use plucker::{Plane, Plucker};
