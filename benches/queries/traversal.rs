//! A plain recursive portal traversal, with no PVS and no error bounds. Once warm it allocates nothing.

use glam::DVec3;
use stabvis::{Camera, Scene};

struct Exit {
    beyond: usize,
    /// Points out of the cell.
    normal: DVec3,
    points: Vec<DVec3>,
}

pub struct Traversal {
    exits: Vec<Vec<Exit>>,
    state: State,
}

#[derive(Default)]
struct State {
    eye: DVec3,
    is_found: Vec<bool>,
    is_on_route: Vec<bool>,
    found: Vec<usize>,
    /// A stack of inward normals of planes through the eye.
    planes: Vec<DVec3>,
    /// Relative to the eye.
    polygon: Vec<DVec3>,
    spare: Vec<DVec3>,
}

fn edges(points: &[DVec3]) -> impl Iterator<Item = (DVec3, DVec3)> {
    (0..points.len()).map(|at| {
        (
            points[at],
            points[if at + 1 == points.len() { 0 } else { at + 1 }],
        )
    })
}

fn double_area(points: &[DVec3]) -> DVec3 {
    edges(points)
        .map(|(a, b)| (a - points[0]).cross(b - points[0]))
        .sum()
}

fn middle(points: &[DVec3]) -> DVec3 {
    points.iter().sum::<DVec3>() / points.len() as f64
}

impl Traversal {
    pub fn new(scene: &Scene) -> Self {
        let mut exits: Vec<Vec<Exit>> = (0..scene.cell_count()).map(|_| Vec::new()).collect();
        for (_, portal) in scene.portals() {
            let [from, to] = portal.cells().map(|cell| cell.index());
            let points: Vec<DVec3> = portal.points().iter().map(|&point| point.into()).collect();
            let normal = double_area(&points).normalize_or_zero();
            exits[to].push(Exit {
                beyond: from,
                normal: -normal,
                points: points.iter().rev().copied().collect(),
            });
            exits[from].push(Exit {
                beyond: to,
                normal,
                points,
            });
        }
        let none = vec![false; exits.len()];
        let state = State {
            is_found: none.clone(),
            is_on_route: none,
            ..State::default()
        };
        Self { exits, state }
    }

    /// A random point between the cell's portals, if they leave room for one.
    pub fn point_in(&self, cell: usize, random: &mut fastrand::Rng) -> Option<DVec3> {
        let exits = &self.exits[cell];
        let weighted = exits
            .iter()
            .map(|exit| middle(&exit.points).extend(1.0) * random.f64());
        let point = weighted.sum::<glam::DVec4>().project();
        let is_behind = |exit: &Exit| exit.normal.dot(point - exit.points[0]) < -0.5;
        (!exits.is_empty() && exits.iter().all(is_behind)).then_some(point)
    }

    /// Narrows the frustum to each clipped portal, which gives just the cells that rays reach.
    pub fn by_clipping(&mut self, cell: usize, camera: &Camera) -> &[usize] {
        self.state.start(camera);
        let [right, up, forward] = [camera.right, camera.up, camera.forward].map(DVec3::from);
        self.state
            .planes
            .extend([forward - right, forward + right, forward - up, forward + up]);
        self.state.clip_from(&self.exits, cell, 0);
        &self.state.found
    }
}

impl State {
    fn start(&mut self, camera: &Camera) {
        self.found
            .drain(..)
            .for_each(|cell| self.is_found[cell] = false);
        self.planes.clear();
        self.eye = camera.eye.into();
    }

    fn enter(&mut self, cell: usize) {
        self.is_on_route[cell] = true;
        if !std::mem::replace(&mut self.is_found[cell], true) {
            self.found.push(cell);
        }
    }

    /// Takes up the exit's polygon if it faces away from the eye.
    fn load(&mut self, exit: &Exit) -> bool {
        if self.is_on_route[exit.beyond] || exit.normal.dot(self.eye - exit.points[0]) >= 0.0 {
            return false;
        }
        self.polygon.clear();
        self.polygon
            .extend(exit.points.iter().map(|&point| point - self.eye));
        true
    }

    /// False if nothing is left.
    fn clip(&mut self, normal: DVec3, least: f64) -> bool {
        if self.polygon.iter().all(|&point| normal.dot(point) >= least) {
            return true;
        }
        self.spare.clear();
        for (a, b) in edges(&self.polygon) {
            let [from, to] = [a, b].map(|point| normal.dot(point) - least);
            if from > 0.0 {
                self.spare.push(a);
            }
            if (from > 0.0) != (to > 0.0) {
                self.spare.push(a.lerp(b, from / (from - to)));
            }
        }
        std::mem::swap(&mut self.polygon, &mut self.spare);
        self.polygon.len() >= 3
    }

    fn clip_from(&mut self, exits: &[Vec<Exit>], cell: usize, first: usize) {
        self.enter(cell);
        let end = self.planes.len();
        for exit in &exits[cell] {
            let is_left =
                self.load(exit) && (first..end).all(|at| self.clip(self.planes[at], -1e-7));
            // The least area drops portals that only touch the frustum, as neighbours in a BSP do.
            if is_left && double_area(&self.polygon).dot(exit.normal) > 1e-3 {
                let sides = edges(&self.polygon).filter(|(a, b)| a.distance_squared(*b) > 1e-10);
                self.planes
                    .extend(sides.map(|(a, b)| a.cross(b).normalize_or_zero()));
                self.clip_from(exits, exit.beyond, end);
                self.planes.truncate(end);
            }
        }
        self.is_on_route[cell] = false;
    }
}
