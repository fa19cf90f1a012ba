//! Levels for the tests, as a modelling tool holds them and as the API takes them. Y is up.

use std::fmt::Write;

use stabvis::{IDENTITY, Mesh, Scene};

pub type Point = [f64; 3];

pub const MATERIALS: &str =
    "newmtl stone\nKd 0.5 0.5 0.5\nd 1\nnewmtl glass\nKd 0.2 0.4 0.9\nd 0.3\n";

pub struct Object {
    pub name: String,
    pub material: &'static str,
    pub faces: Vec<Vec<Point>>,
}

#[derive(Default)]
pub struct Model(pub Vec<Object>);

/// The rectangle between two corners that agree in one coordinate. Its normal points up that axis.
pub fn rectangle(low: Point, high: Point) -> Vec<Point> {
    let flat = (0..3).find(|&k| low[k] == high[k]).unwrap();
    let moved = |axis: usize| std::array::from_fn(|k| if k == axis % 3 { high[k] } else { low[k] });
    vec![low, moved(flat + 1), high, moved(flat + 2)]
}

pub fn block(low: Point, high: Point) -> Vec<Vec<Point>> {
    let sides = (0..3).flat_map(|axis| {
        let (mut near, mut far) = (high, low);
        (near[axis], far[axis]) = (low[axis], high[axis]);
        [
            rectangle(low, near).into_iter().rev().collect(),
            rectangle(far, high),
        ]
    });
    sides.collect()
}

pub fn fans(faces: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let fans = faces
        .iter()
        .flat_map(|face| (2..face.len()).map(|k| vec![face[0], face[k - 1], face[k]]));
    fans.collect()
}

impl Model {
    pub fn add(&mut self, name: &str, faces: Vec<Vec<Point>>) -> &mut Self {
        let (name, material) = (name.into(), "stone");
        self.0.push(Object {
            name,
            material,
            faces,
        });
        self
    }

    pub fn block(&mut self, name: &str, low: Point, high: Point) -> &mut Self {
        self.add(name, block(low, high))
    }

    pub fn sheet(&mut self, name: &str, low: Point, high: Point) -> &mut Self {
        self.add(name, vec![rectangle(low, high)])
    }

    /// Rooms of 4 by 3 by 8 in a row along x, with doors from these z to 1 further.
    pub fn corridor(doors: &[f64]) -> Self {
        let mut model = Self::default();
        for (room, letter) in (0..=doors.len()).zip('a'..) {
            let x = 4.0 * room as f64;
            model.block(
                &format!("{letter}-room"),
                [x, 0.0, 0.0],
                [x + 4.0, 3.0, 8.0],
            );
            if let Some(&z) = doors.get(room) {
                model.sheet(
                    &format!("{letter}-portal"),
                    [x + 4.0, 0.0, z],
                    [x + 4.0, 2.0, z + 1.0],
                );
            }
        }
        model
    }

    pub fn obj(&self) -> String {
        let mut text = String::from("mtllib level.mtl\n");
        for Object {
            name,
            material,
            faces,
        } in &self.0
        {
            writeln!(text, "o {name}\nusemtl {material}").unwrap();
            for face in faces {
                face.iter()
                    .for_each(|[x, y, z]| writeln!(text, "v {x} {y} {z}").unwrap());
                let corners: String = (1..=face.len())
                    .rev()
                    .map(|back| format!(" -{back}"))
                    .collect();
                writeln!(text, "f{corners}").unwrap();
            }
        }
        text
    }

    /// A folder with `level.obj` and its materials.
    pub fn folder(&self) -> crate::program::Folder {
        let folder = crate::program::Folder::with("level.obj", self.obj());
        folder.write("level.mtl", MATERIALS);
        folder
    }
}

/// Two floors of rooms with walls between them, doors, hatches, screens of stone and screens of glass.
/// The model's objects are shuffled and its portals face either way. Every coordinate is an f32.
pub fn house(side: usize, seed: u64) -> (Model, Scene) {
    let random = &mut fastrand::Rng::with_seed(seed);
    let (counts, pitch) = ([side, 2, side], [6.0, 4.0, 6.0]);
    let strides = [1, side, 2 * side];
    let (mut model, mut scene) = (
        Model::default(),
        Scene::with_cells(2 * side * side).unwrap(),
    );
    for room in 0..scene.cell_count() {
        let place: [usize; 3] = std::array::from_fn(|k| room / strides[k] % counts[k]);
        let low: Point = std::array::from_fn(|k| place[k] as f64 * pitch[k] - 8.0);
        let high: Point = std::array::from_fn(|k| low[k] + pitch[k] - 0.25);
        model.block(&format!("r{room}-room"), low, high);
        for axis in (0..3).filter(|&k| place[k] + 1 < counts[k]) {
            let mut from: Point =
                std::array::from_fn(|k| low[k] + f64::from(random.u8(..12)) * pitch[k] / 32.0);
            let mut to = from.map(|x| x + 2.0);
            (from[axis], to[axis]) = (high[axis] + 0.125, high[axis] + 0.125);
            let mut points = rectangle(from, to);
            let [here, next] = [room, room + strides[axis]].map(|cell| scene.cell(cell).unwrap());
            scene.add_portal(here, next, &points).unwrap();
            if random.bool() {
                points.reverse();
            }
            model.add(&format!("door{room}x{axis}-portal"), fans(&[points]));
        }
        if room % 3 == 1 {
            let faces = vec![rectangle(
                [low[0] + 3.0, low[1], low[2]],
                [low[0] + 3.0, high[1], low[2] + 4.0],
            )];
            if room % 2 == 0 {
                scene
                    .add_occluder(Mesh::new(&faces[0], &[0, 1, 2, 0, 2, 3]), &IDENTITY)
                    .unwrap();
            }
            let (name, material) = (
                format!("screen{room}-occluder"),
                ["stone", "glass"][room % 2],
            );
            model.0.push(Object {
                name,
                material,
                faces,
            });
        }
    }
    random.shuffle(&mut model.0);
    (model, scene)
}
