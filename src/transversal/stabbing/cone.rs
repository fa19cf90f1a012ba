//! The closed cone of Plücker coordinates that have no negative side with some lines.
//!
//! Half-spaces are added in random order, and each vertex knows those that will cut it off (Clarkson
//! and Shor), which takes expected O(n²) time. A vertex on a new hyperplane stays, as if that had moved
//! outward by more than all before it. So five facets meet at each vertex, though vertices may coincide.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::exact::{Bounded, Exact, Ring};
use crate::transversal::Plucker;
use crate::transversal::minors::Minors;

/// Coordinates with a rounded copy, for the filter.
#[derive(Clone)]
pub(super) struct Filtered {
    pub exact: Plucker<Exact>,
    rounded: Plucker<Bounded>,
}

impl Filtered {
    pub fn new(coordinates: &Plucker<Exact>) -> Self {
        let mut coordinates = coordinates.coordinates().map(Exact::clone);
        Exact::reduce(&mut coordinates);
        let rounded = Plucker::of(coordinates.each_ref().map(Bounded::rounding));
        Self {
            exact: Plucker::of(coordinates),
            rounded,
        }
    }

    pub fn side(&self, other: &Self) -> Ordering {
        let quick = self.rounded.side(&other.rounded).sign();
        quick.unwrap_or_else(|| self.exact.side(&other.exact).sign())
    }
}

pub(super) struct Vertex {
    pub point: Filtered,
    /// Ascending, as are the lists below.
    pub facets: [usize; 5],
    /// All the lines with which its side is zero.
    pub tight: Vec<usize>,
    /// Those with which its side is negative.
    conflicts: Vec<usize>,
}

pub(super) struct Cone<'a> {
    lines: &'a [Filtered],
    vertices: Vec<Option<Vertex>>,
    /// The two ends of the edge on each four facets.
    edges: FxHashMap<[usize; 4], [usize; 2]>,
    /// The vertices that each line is the first to cut off.
    doomed: Vec<Vec<usize>>,
}

const NOBODY: usize = usize::MAX;

fn edges_at(facets: [usize; 5]) -> [[usize; 4]; 5] {
    std::array::from_fn(|dropped| std::array::from_fn(|k| facets[k + usize::from(k >= dropped)]))
}

impl<'a> Cone<'a> {
    /// The first six lines must be independent, and the others in random order.
    pub fn new(lines: &'a [Filtered]) -> Self {
        let mut cone = Self {
            lines,
            vertices: Vec::new(),
            edges: FxHashMap::default(),
            doomed: vec![Vec::new(); lines.len()],
        };
        for opposite in 0..6 {
            let facets = std::array::from_fn(|k| k + usize::from(k >= opposite));
            let point = Minors::of(facets.map(|k| &lines[k].exact)).kernel();
            let inward = point.side(&lines[opposite].exact).sign().is_gt();
            cone.add(
                &if inward { point } else { point.reversed() },
                facets,
                0..lines.len(),
            );
        }
        (6..lines.len()).for_each(|line| cone.cut(line));
        cone
    }

    /// `suspects` include all lines whose side with the point is not positive.
    fn add(
        &mut self,
        point: &Plucker<Exact>,
        facets: [usize; 5],
        suspects: impl IntoIterator<Item = usize>,
    ) {
        let (id, point) = (self.vertices.len(), Filtered::new(point));
        let (mut tight, mut conflicts) = (Vec::new(), Vec::new());
        for line in suspects {
            match if facets.contains(&line) {
                Ordering::Equal
            } else {
                point.side(&self.lines[line])
            } {
                Ordering::Less => conflicts.push(line),
                Ordering::Equal => tight.push(line),
                Ordering::Greater => {}
            }
        }
        if let Some(&first) = conflicts.first() {
            self.doomed[first].push(id);
        }
        for edge in edges_at(facets) {
            let ends = self.edges.entry(edge).or_insert([NOBODY; 2]);
            *ends = [id, ends[0]];
        }
        self.vertices.push(Some(Vertex {
            point,
            facets,
            tight,
            conflicts,
        }));
    }

    fn cut(&mut self, line: usize) {
        let side = |vertex: &Vertex| vertex.point.exact.side(&self.lines[line].exact);
        for id in std::mem::take(&mut self.doomed[line]) {
            let outer = self.vertices[id].take().expect("a vertex is cut off once");
            for edge @ [a, b, c, d] in edges_at(outer.facets) {
                let Some(ends) = self.edges.remove(&edge) else {
                    continue;
                };
                let other = ends[usize::from(ends[0] == id)];
                let kept = self.vertices[other]
                    .as_ref()
                    .filter(|vertex| vertex.conflicts.first() != Some(&line));
                let Some(inner) = kept else { continue };
                let point = inner.point.exact.scaled(&side(&outer).negated());
                let point = point.plus(&outer.point.exact.scaled(&side(inner)));
                let mut suspects = [
                    &inner.tight[..],
                    &inner.conflicts,
                    &outer.tight,
                    &outer.conflicts,
                ]
                .concat();
                suspects.sort();
                suspects.dedup();
                self.edges.insert(edge, [other, NOBODY]);
                self.add(&point, [a, b, c, d, line], suspects);
            }
        }
    }

    pub fn vertices(&self) -> impl Iterator<Item = &Vertex> {
        self.vertices.iter().flatten()
    }

    /// The facets and the ends of each edge that has a length.
    pub fn edges(&self) -> impl Iterator<Item = ([usize; 4], [&Vertex; 2])> {
        let edges = self.edges.iter().map(|(&facets, ends)| {
            (
                facets,
                ends.map(|id| self.vertices[id].as_ref().expect("edges end at vertices")),
            )
        });
        edges.filter(|(_, [a, b])| a.tight != b.tight)
    }
}
