//! The cells that a camera sees, and the cell that a moving point is in.
//!
//! Each cell gets one window on the screen, which holds every ray that reaches it. Windows flow
//! through portals until none grows, so the work follows the portals in view, not the routes to them.

mod camera;
mod graph;
mod window;

use std::collections::VecDeque;
use std::sync::Arc;

use glam::DVec3;

use crate::limits::check_point;
use crate::{Error, PortalId, Pvs, Result, Scene};
pub use camera::Camera;
use graph::Graph;
use window::{Lens, Window};

/// A cell whose window keeps growing gets the whole screen after this many turns, which keeps a
/// query linear in the portals.
const MOST_TURNS: u8 = 32;

/// Run-time queries for one camera or thread. They allocate nothing.
///
/// A clone shares the level, and has its own doors and its own last result.
///
/// ```
/// use stabvis::{Bake, Camera, Control, Options, Scene, Viewer};
/// let mut scene = Scene::new();
/// let (hall, study) = (scene.add_cell()?, scene.add_cell()?);
/// let door = scene.add_portal(hall, study, &[[4., 0., 0.], [4., 1., 0.], [4., 1., 2.], [4., 0., 2.]])?;
/// let bake = Bake::new(&scene, &Options::default(), &Control::new())?;
///
/// let mut viewer = Viewer::new(&scene, bake.pvs())?;
/// let camera = Camera::perspective([1., 0.5, 1.], [1., 0., 0.], [0., 0., 1.], 1.0, 16.0 / 9.0)?;
/// assert_eq!(viewer.cull(Some(0), &camera)?, [0, 1]);
/// viewer.set_door_shut(door, true)?;
/// assert_eq!(viewer.cull(Some(0), &camera)?, [0]);
/// # Ok::<(), stabvis::Error>(())
/// ```
#[derive(Debug)]
pub struct Viewer {
    graph: Arc<Graph>,
    /// By portal number.
    shut: Vec<bool>,
    /// Marks what the current query has written, so that nothing needs clearing.
    query: u64,
    cells: Vec<Reached>,
    /// By portal number: the query that projected it, and the outcome.
    projections: Vec<(u64, Window)>,
    /// The union of the rows of the cells that the eye may be in. Zero between queries.
    candidates: Vec<u64>,
    pending: VecDeque<u32>,
    visible: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Reached {
    window: Window,
    query: u64,
    turns: u8,
    is_pending: bool,
}

impl Clone for Viewer {
    /// A derived clone would lose the capacity that keeps queries from allocating.
    fn clone(&self) -> Self {
        let mut copy = Self::on(self.graph.clone());
        copy.shut.clone_from(&self.shut);
        copy
    }
}

impl Viewer {
    /// For a scene and the result of baking it. Bake with every door open that may open in play.
    pub fn new(scene: &Scene, pvs: &Pvs) -> Result<Self> {
        Graph::new(scene, pvs).map(|graph| Self::on(Arc::new(graph)))
    }

    fn on(graph: Arc<Graph>) -> Self {
        let (cells, portals) = (graph.pvs.cell_count(), graph.scene.portals.span());
        let mut viewer = Self {
            graph,
            shut: vec![false; portals],
            query: 1,
            cells: vec![Reached::default(); cells],
            projections: vec![(0, Window::EMPTY); portals],
            candidates: vec![0; cells.div_ceil(64)],
            pending: VecDeque::with_capacity(cells),
            visible: Vec::with_capacity(cells),
        };
        viewer.see_all();
        viewer
    }

    /// Takes up an edited scene and its result. Doors that still exist stay shut. This allocates.
    pub fn update(&mut self, scene: &Scene, pvs: &Pvs) -> Result<()> {
        let mut next = Self::new(scene, pvs)?;
        for (id, _) in self.graph.scene.portals() {
            if self.shut[id.index()] && scene.portal(id).is_ok() {
                next.shut[id.index()] = true;
            }
        }
        *self = next;
        Ok(())
    }

    /// Shuts a portal for this viewer's cameras, or opens it again, with no rebake.
    /// A portal that was baked closed stays closed.
    pub fn set_door_shut(&mut self, portal: PortalId, shut: bool) -> Result<()> {
        self.graph.scene.portal(portal)?;
        self.shut[portal.index()] = shut;
        Ok(())
    }

    /// The cell that a point is in after it moves straight from `from`, in `cell`, to `to`.
    ///
    /// It passes portals whether they are open or not. Walls are unknown here, so a point that jumps
    /// through one keeps its cell: use a [`Locator`](crate::Locator) after a teleport.
    pub fn follow(&self, cell: usize, from: [f64; 3], to: [f64; 3]) -> Result<usize> {
        self.graph.check_cell(cell)?;
        [from, to].into_iter().try_for_each(check_point)?;
        Ok(self.graph.follow(cell, from.into(), to.into()))
    }

    /// The cells that a camera in `cell` may see, its own first. Without a cell, all of them.
    ///
    /// It holds every cell of the PVS that a ray of the frustum reaches through open portals.
    pub fn cull(&mut self, cell: Option<usize>, camera: &Camera) -> Result<&[u32]> {
        camera.check()?;
        let Some(cell) = cell else {
            self.see_all();
            return Ok(&self.visible);
        };
        self.graph.check_cell(cell)?;
        self.query += 1;
        self.visible.clear();
        let graph = &*self.graph;
        let mut flood = Flood {
            query: self.query,
            cells: &mut self.cells,
            pending: &mut self.pending,
            visible: &mut self.visible,
        };
        let lens = Lens::new(camera);
        let starts = flood.start(graph, cell, lens.eye, camera.margin);
        let words = |cell: u32| graph.pvs.rows[cell as usize].words();
        for (at, bits) in flood.visible.iter().flat_map(|&cell| words(cell)) {
            self.candidates[at] |= bits;
        }
        while let Some((cell, window)) = flood.next() {
            for exit in graph.exits(cell as usize) {
                let (portal, beyond) = (exit.portal as usize, exit.cell as usize);
                if self.candidates[beyond / 64] >> (beyond % 64) & 1 == 0 || self.shut[portal] {
                    continue;
                }
                let gate = graph.gate(exit);
                if !gate.is_open || !gate.may_lead_out(exit, lens.eye) {
                    continue;
                }
                let (projected, outline) = &mut self.projections[portal];
                if *projected != self.query {
                    *projected = self.query;
                    *outline = lens.project(graph.corners(gate), gate.slack, &gate.bounds);
                }
                let through = window.meet(*outline);
                if !through.is_empty() {
                    flood.widen(exit.cell, through);
                }
            }
        }
        for (at, _) in self.visible[..starts].iter().flat_map(|&cell| words(cell)) {
            self.candidates[at] = 0;
        }
        Ok(&self.visible)
    }

    /// Whether the last [`Self::cull`] listed `cell`. Before the first, every cell is seen.
    #[inline]
    pub fn sees(&self, cell: usize) -> bool {
        self.cells
            .get(cell)
            .is_some_and(|cell| cell.query == self.query)
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.graph.scene
    }

    pub(crate) fn is_shut(&self, portal: PortalId) -> bool {
        self.shut[portal.index()]
    }

    pub(crate) fn visible(&self) -> &[u32] {
        &self.visible
    }

    pub(crate) fn see_all(&mut self) {
        self.visible.clear();
        self.visible.extend(0..self.cells.len() as u32);
        self.cells
            .iter_mut()
            .for_each(|cell| cell.query = self.query);
    }
}

/// The state of one query.
struct Flood<'a> {
    query: u64,
    cells: &'a mut [Reached],
    pending: &'a mut VecDeque<u32>,
    visible: &'a mut Vec<u32>,
}

impl Flood<'_> {
    /// An eye on a portal may be on either side of it, so both cells start with the whole screen.
    /// Returns how many cells start.
    fn start(&mut self, graph: &Graph, cell: usize, eye: DVec3, margin: f64) -> usize {
        self.widen(cell as u32, Window::FULL);
        let mut count = 0;
        while let Some(&cell) = self.visible.get(count) {
            count += 1;
            for exit in graph.exits(cell as usize) {
                if graph.is_near(graph.gate(exit), eye, margin) {
                    self.widen(exit.cell, Window::FULL);
                }
            }
        }
        count
    }

    #[inline]
    fn widen(&mut self, cell: u32, window: Window) {
        let reached = &mut self.cells[cell as usize];
        if reached.query != self.query {
            *reached = Reached {
                window,
                query: self.query,
                turns: 0,
                is_pending: false,
            };
            self.visible.push(cell);
        } else if reached.window.holds(window) {
            return;
        }
        reached.window = reached.window.join(window);
        if !reached.is_pending {
            reached.is_pending = true;
            self.pending.push_back(cell);
        }
    }

    #[inline]
    fn next(&mut self) -> Option<(u32, Window)> {
        let cell = self.pending.pop_front()?;
        let reached = &mut self.cells[cell as usize];
        reached.is_pending = false;
        reached.turns += 1;
        if reached.turns == MOST_TURNS {
            reached.window = Window::FULL;
        }
        Some((cell, reached.window))
    }
}

pub(crate) fn no_such_cell(cell: usize, count: usize) -> Error {
    Error::invalid(format!(
        "there is no cell {cell}; the level has {count}, numbered from 0"
    ))
}
