//! A validated opening between two cells.

use std::sync::Arc;

use glam::DVec3;

use super::CellId;
use crate::limits::{self, MAX_PORTAL_POINTS};
use crate::stab::{Outline, Polygon};
use crate::{Error, Result};

/// A convex opening between two cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Portal {
    pub(crate) cells: [CellId; 2],
    pub(crate) shape: Arc<Shape>,
    pub(crate) open: bool,
    /// The cells may be the wrong way round, so a line may join them in either direction.
    pub(crate) two_sided: bool,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Shape {
    pub points: Box<[[f64; 3]]>,
    /// `None` for a polygon without area, which no line passes.
    pub outline: Option<Outline>,
    /// See [`Outline::winding`].
    pub winding: f64,
}

impl Portal {
    /// The cell behind the portal, then the cell in front of it.
    pub fn cells(&self) -> [CellId; 2] {
        self.cells
    }

    /// The corners, as they were given.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.shape.points
    }

    /// Whether sightlines pass.
    pub fn is_open(&self) -> bool {
        self.open
    }

    /// What sightlines must pass; `None` if the portal is closed or has no area.
    pub(crate) fn opening(&self, clearance: f64, origin: DVec3) -> Option<Polygon> {
        let outline = self.shape.outline.as_ref().filter(|_| self.open)?;
        Some(Polygon::new(outline.opening(clearance), origin))
    }

    /// Whether lines from the first cell to the second may cross along the outline's normal, and against it.
    pub(crate) fn forward_crossings(&self) -> [bool; 2] {
        let winding = self.shape.winding;
        // A polygon that crosses itself, or is as thin as rounding, does not say which way it faces.
        let either = self.two_sided || !(0.01..100.0).contains(&winding.abs());
        [either || winding > 0.0, either || winding < 0.0]
    }
}

impl Shape {
    pub fn new(points: &[[f64; 3]]) -> Result<Self> {
        limits::check_count(points.len(), MAX_PORTAL_POINTS, "points in a portal")?;
        if points.len() < 3 {
            return Err(Error::invalid(format!(
                "a portal has {} points; give it at least 3",
                points.len()
            )));
        }
        points.iter().try_for_each(|&p| limits::check_point(p))?;
        let corners: Vec<DVec3> = points.iter().map(|&p| p.into()).collect();
        let outline = Outline::around(&corners);
        if let Some(Outline { bend, .. }) = outline {
            let reach = corners.iter().map(|c| c.distance(corners[0]));
            // Compilers bend tiny portals by their rounding, which may be a large share of one.
            if bend > 0.1 && bend > 0.05 * reach.fold(0.0, f64::max) {
                return Err(Error::invalid(format!(
                    "the portal at {:?} is bent by {bend:.3} units; flatten it, or split it into flat parts",
                    points[0]
                )));
            }
        }
        Ok(Self {
            points: points.into(),
            winding: outline.as_ref().map_or(1.0, |o| o.winding(&corners)),
            outline,
        })
    }
}
