//! A quick superset of the PVS: a flood from each portal through the portals that lie ahead of it.
//!
//! A sightline that crosses p and later q has a point of q that is not behind p, and a point of p
//! that is not ahead of q. The flood passes q unless the error bounds rule one of those out. It runs
//! for 64 neighbouring portals and both their directions at once, a bit for each. A sightline is
//! also one backwards, so a pair stays only if each cell's flood reaches the other.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::jobs::Crew;
use super::level::Level;
use crate::limits::check_count;
use crate::pvs::Row;
use crate::stab::{Bounds, Face};
use crate::{Control, Options, Pvs, Result, Scene};

const LANES: usize = 64;
/// The matrix then takes 2 GiB.
const MOST_CELLS: usize = 1 << 17;

/// A bit for each door of a group going forward, then one for each going backward.
type Floods = u128;

/// A gate and one way to cross its plane, which leads from the first cell to the second.
struct Door<'a> {
    face: Face<'a>,
    bounds: Bounds,
    cells: [usize; 2],
    /// The axis and the coordinate, if the portal lies exactly across an axis.
    slab: Option<(usize, f64)>,
}

struct Group<'a> {
    doors: &'a [Door<'a>],
    bounds: Bounds,
    /// The largest blur of a door.
    blur: f64,
}

/// A bit for each door of a group that may have a point ahead of a plane or on it; and the same for behind.
type Sides = [u64; 2];

impl Door<'_> {
    fn sides(&self, group: &Group) -> Sides {
        let normal = self.face.normal();
        let error = self.face.height_error(group.bounds.magnitude()) + 2.0 * group.blur;
        let rising = normal.cmpge(glam::DVec3::ZERO);
        let of_box = |bounds: &Bounds| {
            let top = glam::DVec3::select(rising, bounds.high, bounds.low);
            let bottom = glam::DVec3::select(rising, bounds.low, bounds.high);
            [
                self.face.height(top) >= -error,
                self.face.height(bottom) <= error,
            ]
        };
        let whole = of_box(&group.bounds);
        if whole != [true; 2] {
            return whole.map(|may| if may { u64::MAX } else { 0 });
        }
        let mut sides = [0; 2];
        for (lane, other) in group.doors.iter().enumerate() {
            let mut found = of_box(&other.bounds);
            if found == [true; 2] {
                found = self.sides_of_corners(other, error);
            }
            sides[0] |= u64::from(found[0]) << lane;
            sides[1] |= u64::from(found[1]) << lane;
        }
        sides
    }

    fn sides_of_corners(&self, other: &Door, error: f64) -> [bool; 2] {
        // A line meets a plane once. If it comes back by the same gate, the next flood takes over.
        let is_coplanar = self.slab.is_some() && self.slab == other.slab;
        if std::ptr::eq(self.face.polygon, other.face.polygon)
            || is_coplanar && !self.bounds.overlaps(&other.bounds)
        {
            return [false; 2];
        }
        let heights = (other.face.polygon.corners.iter()).map(|&corner| self.face.height(corner));
        heights.fold([false; 2], |[ahead, behind], height| {
            [ahead | (height >= -error), behind | (height <= error)]
        })
    }
}

/// For each door of `targets`, the floods of `sources` that pass it forward, and backward.
fn passes(sources: &Group, targets: &Group) -> [[Floods; 2]; LANES] {
    let mut seen = [[0; LANES]; 2];
    for (lane, source) in sources.doors.iter().enumerate() {
        [seen[0][lane], seen[1][lane]] = source.sides(targets);
    }
    seen.iter_mut().for_each(transpose);
    let mut passes = [[0; 2]; LANES];
    for (lane, target) in targets.doors.iter().enumerate() {
        let facing = Floods::from(seen[0][lane]) | Floods::from(seen[1][lane]) << LANES;
        let [ahead, behind] = target.sides(sources).map(Floods::from);
        passes[lane] = [behind, ahead].map(|side| facing & (side | side << LANES));
    }
    passes
}

/// Of a square of bits, by swapping ever smaller quarters.
fn transpose(rows: &mut [u64; LANES]) {
    let mut low = u64::MAX;
    for size in [32, 16, 8, 4, 2, 1] {
        low ^= low << size;
        for row in (0..LANES).filter(|row| row & size == 0) {
            let differing = (rows[row] >> size ^ rows[row + size]) & low;
            rows[row] ^= differing << size;
            rows[row + size] ^= differing;
        }
    }
}

/// A door's number, whether it is passed backward, and the cell that it leads into.
type Exit = (u32, bool, u32);

/// For each cell, and up to a whole word of them, the floods of `sources` that reach it.
fn flood(sources: &Group, groups: &[Group], exits: &[Vec<Exit>]) -> Vec<Floods> {
    let mut reached = vec![0; exits.len().next_multiple_of(LANES)];
    let mut is_queued = vec![false; exits.len()];
    let mut queue = VecDeque::new();
    for (lane, door) in sources.doors.iter().enumerate() {
        for (cell, bit) in [(door.cells[1], lane), (door.cells[0], lane + LANES)] {
            reached[cell] |= 1 << bit;
            queue.push_back(cell);
        }
    }
    let mut tiles = vec![None; groups.len()];
    while let Some(cell) = queue.pop_front() {
        is_queued[cell] = false;
        for &(door, backward, next) in &exits[cell] {
            let (door, next) = (door as usize, next as usize);
            let wanting = reached[cell] & !reached[next];
            if wanting == 0 {
                continue;
            }
            let tile = tiles[door / LANES]
                .get_or_insert_with(|| Box::new(passes(sources, &groups[door / LANES])));
            let passing = wanting & tile[door % LANES][usize::from(backward)];
            reached[next] |= passing;
            if passing != 0 && !std::mem::replace(&mut is_queued[next], true) {
                queue.push_back(next);
            }
        }
    }
    reached
}

/// In the level's order, which keeps neighbours together.
fn doors<'a>(scene: &Scene, level: &'a Level) -> Vec<Door<'a>> {
    let mut doors = Vec::new();
    for (gate, &index) in level.gates.iter().zip(&level.portals.outer) {
        let (Some(gate), Some((_, portal))) = (gate, scene.portals.at(index as usize)) else {
            continue;
        };
        let points = portal.points();
        let axis = (0..3).find(|&k| points.iter().all(|p| p[k] == points[0][k]));
        let flips = [false, true].into_iter().zip(gate.forward);
        doors.extend(flips.filter(|flip| flip.1).map(|(flipped, _)| Door {
            face: gate.polygon.face(flipped),
            bounds: gate.polygon.bounds,
            cells: portal.cells.map(|cell| cell.index()),
            slab: axis.map(|k| (k, points[0][k])),
        }));
    }
    doors
}

/// Every pair that a sightline joins and many more, in a small share of a bake's time. Occluders play no part.
pub fn coarse_pvs(scene: &Scene, options: &Options, control: &Control) -> Result<Pvs> {
    options.check()?;
    control.restart();
    let cells = scene.cell_count();
    check_count(cells, MOST_CELLS, "cells in a fast vis")?;
    let crew = Crew::new(options, || ())?;
    let level = Level::new(scene, options.clearance, &crew);
    let doors = doors(scene, &level);
    let mut exits = vec![Vec::new(); cells];
    for (number, Door { cells: [a, b], .. }) in (0..).zip(&doors) {
        exits[*a].push((number, false, *b as u32));
        exits[*b].push((number, true, *a as u32));
    }
    let groups = doors.chunks(LANES).map(|doors| Group {
        doors,
        bounds: Bounds::union(doors.iter().map(|door| door.bounds)),
        blur: (doors.iter().map(|door| door.face.polygon.blur)).fold(0.0, f64::max),
    });
    let groups: Vec<_> = groups.collect();

    let words = cells.div_ceil(LANES);
    let matrix: Vec<_> = (0..words * words * LANES)
        .map(|_| AtomicU64::new(0))
        .collect();
    crew.for_each(groups.len(), |(), number| {
        if !control.is_cancelled() {
            let reached = flood(&groups[number], &groups, &exits);
            record(&groups[number], &reached, &matrix);
            control.advance_to(number as f32 / groups.len() as f32);
        }
    });
    control.check()?;
    let bands = crew.map(words, |band| mutual_rows(&matrix, words, band));
    control.advance_to(1.0);
    Ok(Pvs::from_rows(
        bands.into_iter().flatten().take(cells).collect(),
    ))
}

/// Adds what each flood reached to the row of the cell that it left.
fn record(sources: &Group, reached: &[Floods], matrix: &[AtomicU64]) {
    let (blocks, _) = reached.as_chunks::<LANES>();
    for (word, block) in blocks.iter().enumerate() {
        for side in 0..2 {
            let mut bits = block.map(|floods| (floods >> (side * LANES)) as u64);
            if bits == [0; LANES] {
                continue;
            }
            transpose(&mut bits);
            for (door, bits) in sources.doors.iter().zip(bits).filter(|found| found.1 != 0) {
                matrix[door.cells[side] * blocks.len() + word].fetch_or(bits, Relaxed);
            }
        }
    }
}

/// 64 rows of the pairs that `matrix` has both ways, each cell with itself included.
fn mutual_rows(matrix: &[AtomicU64], words: usize, band: usize) -> Vec<Row> {
    let square = |band: usize, word: usize| -> [u64; LANES] {
        std::array::from_fn(|lane| matrix[(band * LANES + lane) * words + word].load(Relaxed))
    };
    let mut rows = vec![Vec::new(); LANES];
    for word in 0..words {
        let (there, mut back) = (square(band, word), square(word, band));
        transpose(&mut back);
        for (lane, row) in rows.iter_mut().enumerate() {
            let bits = there[lane] & back[lane] | u64::from(word == band) << lane;
            row.extend((bits != 0).then_some([word as u64, bits]));
        }
    }
    rows.iter().map(|used| Row::from_words(used)).collect()
}
