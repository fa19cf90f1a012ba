use crate::stab::Outline;
use glam::DVec3;
pub(super) fn covers(triangles: &[[DVec3; 3]], _tolerance: f64) -> (Vec<Outline>, Vec<bool>) {
    (Vec::new(), vec![false; triangles.len()])
}
