//! Grouping the triangles of a mesh into connected regions that look flat.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The normals that are remembered at one vertex.
const MOST_NORMALS: usize = 8;

/// Round numbers differ only in their top bits, which the hash would lose.
fn spread_bits(x: f64) -> u64 {
    x.to_bits() ^ x.to_bits() >> 32
}

/// The distinct points, and each triangle as indices into them.
pub(super) fn weld(triangles: &[[DVec3; 3]]) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let mut vertices = Vec::new();
    let mut known = FxHashMap::with_capacity_and_hasher(triangles.len(), Default::default());
    let mut index = |point: DVec3| {
        *known
            .entry(point.to_array().map(spread_bits))
            .or_insert_with(|| {
                vertices.push(point);
                vertices.len() as u32 - 1
            })
    };
    let corners = triangles
        .iter()
        .map(|triangle| triangle.map(&mut index))
        .collect();
    (vertices, corners)
}

fn root(parents: &mut [u32], mut at: u32) -> u32 {
    while parents[at as usize] != at {
        parents[at as usize] = parents[parents[at as usize] as usize];
        at = parents[at as usize];
    }
    at
}

/// (region, triangle), sorted. Triangles that share a vertex and are nearly parallel are in one region.
pub(super) fn flat_regions(
    triangles: &[[DVec3; 3]],
    corners: &[[u32; 3]],
    vertex_count: usize,
) -> Vec<(u32, u32)> {
    let normal = |[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a).normalize_or_zero().as_vec3();
    let normals: Vec<_> = triangles.iter().map(normal).collect();
    let mut parents: Vec<u32> = (0..triangles.len() as u32).collect();
    let mut at_vertex = vec![SmallVec::<[u32; 4]>::new(); vertex_count];
    for (number, triangle) in (0..)
        .zip(corners)
        .filter(|&(n, _)| normals[n as usize] != Vec3::ZERO)
    {
        for &vertex in triangle {
            let known = &mut at_vertex[vertex as usize];
            let parallel = |&&other: &&u32| {
                normals[other as usize]
                    .cross(normals[number as usize])
                    .length_squared()
                    < 1e-6
            };
            match known.iter().find(parallel) {
                Some(&other) => {
                    let [a, b] = [other, number].map(|n| root(&mut parents, n));
                    parents[a.max(b) as usize] = a.min(b);
                }
                None if known.len() < MOST_NORMALS => known.push(number),
                None => {}
            }
        }
    }
    let mut members: Vec<_> = (0..triangles.len() as u32)
        .map(|n| (root(&mut parents, n), n))
        .collect();
    members.sort_unstable();
    members
}
