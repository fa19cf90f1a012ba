//! The `cxx` bridge, for C++ hosts that build with Cargo. A refusal arrives as a `rust::Error`.
#![allow(unsafe_code, reason = "the macro writes the C++ boundary")]

use crate::scene::Key;
use crate::{Control, Error, Mesh, Options, Result};

#[cxx::bridge(namespace = "stabvis::bridge")]
mod ffi {
    /// Names one portal of a scene.
    #[derive(Clone, Copy)]
    struct PortalId {
        index: u32,
        generation: u32,
    }

    /// Names one occluder of a scene.
    #[derive(Clone, Copy)]
    struct OccluderId {
        index: u32,
        generation: u32,
    }

    /// A pair of cells that a commit made visible, or hidden.
    struct Change {
        a: usize,
        b: usize,
        visible: bool,
    }

    /// A perspective camera. `fov_y` is the full height of the view, in radians.
    struct Camera {
        eye: [f64; 3],
        forward: [f64; 3],
        up: [f64; 3],
        fov_y: f64,
        aspect: f64,
    }

    extern "Rust" {
        type Scene;
        /// A scene of cells numbered from 0.
        fn new_scene(cell_count: usize) -> Result<Box<Scene>>;
        /// Reads the contents of a portal file.
        fn load_prt(bytes: &[u8]) -> Result<Box<Scene>>;
        /// Returns the new cell's number.
        fn add_cell(self: &mut Scene) -> Result<usize>;
        /// Three numbers for each point, clockwise as seen from `from`.
        fn add_portal(self: &mut Scene, from: usize, to: usize, points: &[f64])
        -> Result<PortalId>;
        fn move_portal(self: &mut Scene, portal: PortalId, points: &[f64]) -> Result<()>;
        fn set_portal_open(self: &mut Scene, portal: PortalId, open: bool) -> Result<()>;
        fn remove_portal(self: &mut Scene, portal: PortalId) -> Result<()>;
        /// Three numbers for each vertex, and three indices for each triangle.
        fn add_occluder(self: &mut Scene, positions: &[f64], indices: &[u32])
        -> Result<OccluderId>;
        /// Three rows of four numbers.
        fn move_occluder(
            self: &mut Scene,
            occluder: OccluderId,
            transform: &[f64; 12],
        ) -> Result<()>;
        fn remove_occluder(self: &mut Scene, occluder: OccluderId) -> Result<()>;

        type Bake;
        /// Zero threads means one for each core.
        fn bake(scene: &Scene, threads: usize) -> Result<Box<Bake>>;
        /// Makes an edited scene the baked one.
        fn commit(self: &mut Bake, scene: &Scene) -> Result<Vec<Change>>;
        /// The result as of the last commit. Later commits leave it alone.
        fn pvs(self: &Bake) -> Box<Pvs>;

        type Pvs;
        /// Reads the contents of a `.pvs` file.
        fn load_pvs(bytes: &[u8]) -> Result<Box<Pvs>>;
        fn save(self: &Pvs) -> Vec<u8>;
        /// True also for a number that is out of range.
        fn sees(self: &Pvs, a: usize, b: usize) -> bool;
        fn row(self: &Pvs, cell: usize) -> Vec<usize>;

        type Viewer;
        fn new_viewer(scene: &Scene, pvs: &Pvs) -> Result<Box<Viewer>>;
        fn set_door_shut(self: &mut Viewer, portal: PortalId, shut: bool) -> Result<()>;
        /// The cell of a point that moves straight from `from`, in `cell`, to `to`.
        fn follow(self: &Viewer, cell: usize, from: &[f64; 3], to: &[f64; 3]) -> Result<usize>;
        /// Works out what a camera in `cell` may see.
        fn cull(self: &mut Viewer, cell: usize, camera: &Camera) -> Result<()>;
        /// The cells of the last cull. The slice lasts until the next.
        fn visible(self: &Viewer) -> &[u32];
    }
}

use ffi::{Camera, Change, OccluderId, PortalId};

struct Scene(crate::Scene);
struct Bake(crate::Bake);
struct Pvs(crate::Pvs);
struct Viewer(crate::Viewer);

crate::ffi::convert_ids!(PortalId, OccluderId);

fn triples(numbers: &[f64]) -> Result<&[[f64; 3]]> {
    match numbers.as_chunks() {
        (points, []) => Ok(points),
        _ => Err(Error::invalid(format!(
            "{} numbers make no whole points; give three for each",
            numbers.len()
        ))),
    }
}

fn new_scene(cell_count: usize) -> Result<Box<Scene>> {
    Ok(Box::new(Scene(crate::Scene::with_cells(cell_count)?)))
}

fn load_prt(bytes: &[u8]) -> Result<Box<Scene>> {
    let file = crate::formats::PortalFile::parse(bytes, "the portal file")?;
    Ok(Box::new(Scene(file.into_scene())))
}

impl Scene {
    fn add_cell(&mut self) -> Result<usize> {
        Ok(self.0.add_cell()?.index())
    }

    fn add_portal(&mut self, from: usize, to: usize, points: &[f64]) -> Result<PortalId> {
        let (from, to) = (self.0.cell(from)?, self.0.cell(to)?);
        Ok(self.0.add_portal(from, to, triples(points)?)?.into())
    }

    fn move_portal(&mut self, portal: PortalId, points: &[f64]) -> Result<()> {
        self.0.set_portal_points(portal.into(), triples(points)?)
    }

    fn set_portal_open(&mut self, portal: PortalId, open: bool) -> Result<()> {
        self.0.set_portal_open(portal.into(), open)
    }

    fn remove_portal(&mut self, portal: PortalId) -> Result<()> {
        self.0.remove_portal(portal.into())
    }

    fn add_occluder(&mut self, positions: &[f64], indices: &[u32]) -> Result<OccluderId> {
        let mesh = Mesh::new(triples(positions)?, indices);
        Ok(self.0.add_occluder(mesh, &crate::IDENTITY)?.into())
    }

    fn move_occluder(&mut self, occluder: OccluderId, transform: &[f64; 12]) -> Result<()> {
        self.0
            .move_occluder(occluder.into(), bytemuck::cast_ref(transform))
    }

    fn remove_occluder(&mut self, occluder: OccluderId) -> Result<()> {
        self.0.remove_occluder(occluder.into())
    }
}

fn bake(scene: &Scene, threads: usize) -> Result<Box<Bake>> {
    let options = Options {
        threads,
        ..Options::default()
    };
    Ok(Box::new(Bake(crate::Bake::new(
        &scene.0,
        &options,
        &Control::new(),
    )?)))
}

impl Bake {
    fn commit(&mut self, scene: &Scene) -> Result<Vec<Change>> {
        let changes = self.0.commit(&scene.0, &Control::new())?;
        Ok(crate::ffi::each_change(&changes)
            .map(|([a, b], visible)| Change { a, b, visible })
            .collect())
    }

    fn pvs(&self) -> Box<Pvs> {
        Box::new(Pvs(self.0.pvs().clone()))
    }
}

fn load_pvs(bytes: &[u8]) -> Result<Box<Pvs>> {
    Ok(Box::new(Pvs(crate::Pvs::from_bytes(bytes)?)))
}

impl Pvs {
    fn save(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn sees(&self, a: usize, b: usize) -> bool {
        a.max(b) >= self.0.cell_count() || self.0.sees(a, b)
    }

    fn row(&self, cell: usize) -> Vec<usize> {
        self.0.row(cell).collect()
    }
}

fn new_viewer(scene: &Scene, pvs: &Pvs) -> Result<Box<Viewer>> {
    Ok(Box::new(Viewer(crate::Viewer::new(&scene.0, &pvs.0)?)))
}

impl Viewer {
    fn set_door_shut(&mut self, portal: PortalId, shut: bool) -> Result<()> {
        self.0.set_door_shut(portal.into(), shut)
    }

    fn follow(&self, cell: usize, from: &[f64; 3], to: &[f64; 3]) -> Result<usize> {
        self.0.follow(cell, *from, *to)
    }

    fn cull(&mut self, cell: usize, camera: &Camera) -> Result<()> {
        let &Camera {
            eye,
            forward,
            up,
            fov_y,
            aspect,
        } = camera;
        let camera = crate::Camera::perspective(eye, forward, up, fov_y, aspect)?;
        self.0.cull(Some(cell), &camera).map(drop)
    }

    fn visible(&self) -> &[u32] {
        self.0.visible()
    }
}
