//! A scene's portals, laid out for queries in every frame.

use std::ops::Range;

use glam::DVec3;

use super::no_such_cell;
use crate::exact::UNIT_ROUNDOFF;
use crate::stab::Bounds;
use crate::{Error, Portal, Pvs, Result, Scene};

/// A share of a coordinate that covers a few roundings to f32, which is how engines and map compilers
/// hold positions. It only ever adds cells to a camera's result.
const HOST_ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

#[derive(Debug)]
pub(super) struct Graph {
    pub scene: Scene,
    pub pvs: Pvs,
    /// Where each cell's exits start, and where the last one's end.
    starts: Vec<u32>,
    exits: Vec<Exit>,
    gates: Vec<Gate>,
    corners: Vec<DVec3>,
}

/// One way out of a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub portal: u32,
    /// The cell beyond.
    pub cell: u32,
    gate: u32,
    /// 1 if rays leave along the gate's normal, -1 if against it, 0 if they may do either.
    sense: f32,
}

/// A portal that has area.
#[derive(Debug)]
pub(super) struct Gate {
    /// Of about unit length. The corners turn about it by the right-hand rule.
    normal: DVec3,
    anchor: DVec3,
    /// Bounds the error of a height, for each unit of distance from the anchor.
    tilt: f64,
    /// The portal, as given and as baked, lies within this distance of the hull of the corners.
    pub slack: f64,
    pub is_open: bool,
    corners: Range<usize>,
    pub bounds: Bounds,
}

impl Gate {
    fn new(portal: &Portal, corners: &mut Vec<DVec3>) -> Option<Self> {
        let outline = portal.shape.outline.as_ref()?;
        // No clearance makes an opening larger than this one.
        let opening = outline.opening(0.0);
        let plane = opening.unit_plane();
        let (first, mut error) = (corners.len(), 0.0f64);
        for (corner, off) in opening.lifted(&plane) {
            corners.push(corner);
            error = error.max(off);
        }
        let bounds = Bounds::around(corners[first..].iter().copied());
        let normal_error = plane.normal.0.iter().map(|x| x.error).fold(0.0, f64::max);
        Some(Self {
            normal: plane.normal.0.map(|x| x.value).into(),
            anchor: corners[first],
            tilt: 2.0 * normal_error + 8.0 * UNIT_ROUNDOFF,
            slack: 2.0 * (error + outline.bend + crate::stab::ROUNDING * bounds.magnitude()),
            is_open: portal.is_open(),
            corners: first..corners.len(),
            bounds,
        })
    }

    /// How far `point` is in front of the plane, and a bound on the error of that.
    #[inline]
    fn height(&self, point: DVec3) -> (f64, f64) {
        let offset = point - self.anchor;
        (
            self.normal.dot(offset),
            self.slack + self.tilt * offset.abs().element_sum(),
        )
    }

    /// False only if `eye` is past the plane, so that no ray from it leaves by `exit`.
    #[inline]
    pub fn may_lead_out(&self, exit: &Exit, eye: DVec3) -> bool {
        let (height, error) = self.height(eye);
        f64::from(exit.sense) * height <= error
    }

    /// A point this near counts as on the gate.
    fn reach(&self) -> f64 {
        self.slack + HOST_ROUNDING * self.bounds.magnitude()
    }
}

impl Graph {
    pub fn new(scene: &Scene, pvs: &Pvs) -> Result<Self> {
        let (cells, rows) = (scene.cell_count(), pvs.cell_count());
        if cells != rows {
            return Err(Error::invalid(format!(
                "the scene has {cells} cells and the PVS has {rows}; give the scene that was baked"
            )));
        }
        let (mut gates, mut corners, mut exits) = (Vec::new(), Vec::new(), Vec::new());
        for (id, portal) in scene.portals() {
            let Some(gate) = Gate::new(portal, &mut corners) else {
                continue;
            };
            let [along, against] = portal.forward_crossings().map(f32::from);
            let [back, front] = portal.cells().map(|cell| cell.index() as u32);
            let exit = |cell, sense| Exit {
                portal: id.index() as u32,
                cell,
                gate: gates.len() as u32,
                sense,
            };
            exits.push((back, exit(front, along - against)));
            exits.push((front, exit(back, against - along)));
            gates.push(gate);
        }
        exits.sort_by_key(|&(cell, _)| cell);
        let start = |cell: u32| exits.partition_point(|&(other, _)| other < cell) as u32;
        Ok(Self {
            scene: scene.clone(),
            pvs: pvs.clone(),
            starts: (0..=cells as u32).map(start).collect(),
            exits: exits.iter().map(|&(_, exit)| exit).collect(),
            gates,
            corners,
        })
    }

    pub fn check_cell(&self, cell: usize) -> Result<()> {
        match self.pvs.cell_count() {
            count if cell < count => Ok(()),
            count => Err(no_such_cell(cell, count)),
        }
    }

    #[inline]
    pub fn exits(&self, cell: usize) -> &[Exit] {
        &self.exits[self.starts[cell] as usize..self.starts[cell + 1] as usize]
    }

    #[inline]
    pub fn gate(&self, exit: &Exit) -> &Gate {
        &self.gates[exit.gate as usize]
    }

    #[inline]
    pub fn corners(&self, gate: &Gate) -> &[DVec3] {
        &self.corners[gate.corners.clone()]
    }

    /// True if `point` is within `margin` of the gate, or within its reach. A little further may count too.
    pub fn is_near(&self, gate: &Gate, point: DVec3, margin: f64) -> bool {
        let (height, error) = gate.height(point);
        let margin = margin + gate.reach() + error;
        let corners = self.corners(gate);
        let is_inside = |(&from, &to): (&DVec3, &DVec3)| {
            let edge = to - from;
            edge.cross(point - from).dot(gate.normal) >= -margin * edge.length()
        };
        height.abs() <= margin
            && gate
                .bounds
                .padded(margin)
                .overlaps(&Bounds::around([point]))
            && corners
                .iter()
                .zip(corners.iter().cycle().skip(1))
                .all(is_inside)
    }

    pub fn follow(&self, mut cell: usize, from: DVec3, to: DVec3) -> usize {
        let (mut done, mut last) = (0.0, None);
        // A segment crosses each gate once at most.
        for _ in 0..self.gates.len() {
            let exits = self
                .exits(cell)
                .iter()
                .filter(|exit| Some(exit.gate) != last);
            let crossings =
                exits.filter_map(|exit| Some((self.crossing(exit, from, to, done)?, exit)));
            let Some((share, exit)) = crossings.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            (cell, done, last) = (exit.cell as usize, share, Some(exit.gate));
        }
        cell
    }

    /// The share of the segment, `done` or more, at which it leaves by `exit`.
    fn crossing(&self, exit: &Exit, from: DVec3, to: DVec3, done: f64) -> Option<f64> {
        let gate = self.gate(exit);
        let [start, end] = [from, to].map(|point| gate.height(point).0);
        let sense = f64::from(exit.sense);
        let share = if sense == 0.0 {
            // Only the two ends can tell, and the next move must judge this one's end alike.
            ((start > 0.0) != (end > 0.0)).then(|| start / (start - end))?
        } else if sense * end <= 0.0 {
            return None;
        } else if sense * start < 0.0 {
            start / (start - end)
        } else {
            0.0
        };
        // A plane that is passed already counts if the point is still on the gate, as at a shared edge.
        let share = share.max(done);
        self.is_near(gate, from.lerp(to, share), 0.0)
            .then_some(share)
    }
}
