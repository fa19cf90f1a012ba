//! Large convex polygons inside the flat regions of a mesh, so that a wall costs the same however
//! finely it is cut. A cover never reaches further from the triangles than the clearance allows.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use crate::stab::flat::{self, Corners};
use crate::stab::{Outline, ROUNDING};

/// Bounds the work on one region: its covers times the segments of its rim.
const MOST_WORK: usize = 1 << 22;
const MOST_COVERS: usize = 1024;
/// The normals that are remembered at one vertex.
const MOST_NORMALS: usize = 8;

type Segment = [DVec2; 2];

/// The covers, and for each triangle whether its middle lies in one.
/// A region may be bent by `tolerance`, and its rim straightened by half as much.
pub(super) fn covers(triangles: &[[DVec3; 3]], tolerance: f64) -> (Vec<Outline>, Vec<bool>) {
    let (mut outlines, mut covered) = (Vec::new(), vec![false; triangles.len()]);
    if tolerance == 0.0 {
        return (outlines, covered);
    }
    let members = flat_regions(triangles);
    for region in members
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|region| region.len() > 1)
    {
        let points: Vec<DVec3> = region
            .iter()
            .flat_map(|&(_, n)| triangles[n as usize])
            .collect();
        let Some(hull) = Outline::around(&points).filter(|hull| hull.bend <= tolerance) else {
            continue;
        };
        let noise = ROUNDING
            * points
                .iter()
                .fold(0.0, |most, p| p.abs().max_element().max(most));
        if tolerance < 64.0 * noise {
            continue;
        }
        let flats: Vec<[DVec2; 3]> = points
            .as_chunks()
            .0
            .iter()
            .map(|t: &[DVec3; 3]| t.map(|p| hull.project(p)))
            .collect();
        let rim = straightened(rim(&flats), tolerance / 2.0);
        let mut seeds: Vec<(DVec2, f64, u32)> = (flats.iter().zip(region))
            .map(|(t, &(_, n))| ((t[0] + t[1] + t[2]) / 3.0, flat::thickness(t), n))
            .collect();
        seeds.sort_by(|a, b| {
            (b.1, a.0.to_array())
                .partial_cmp(&(a.1, b.0.to_array()))
                .expect("finite")
        });
        let mut found: Vec<Corners> = Vec::new();
        for (seed, thickness, triangle) in seeds {
            let mut inside = found
                .iter()
                .any(|cover| flat::edges(cover).all(|(a, b)| (b - a).perp_dot(seed - a) >= 0.0));
            let affordable = found.len() < MOST_COVERS && found.len() * rim.len() < MOST_WORK;
            // The seed must lie well inside its triangle, for straightening not to have passed it.
            if !inside && affordable && thickness > 4.0 * tolerance {
                found.push(grow(hull.corners().into(), seed, &rim, noise));
                inside = true;
            }
            covered[triangle as usize] = inside;
        }
        outlines.extend(
            found
                .into_iter()
                .filter_map(|corners| hull.with_corners(corners)),
        );
    }
    (outlines, covered)
}

/// (region, triangle), sorted. Triangles that share a vertex and are nearly parallel are in one region.
fn flat_regions(triangles: &[[DVec3; 3]]) -> Vec<(u32, u32)> {
    fn root(parents: &mut [u32], mut at: u32) -> u32 {
        while parents[at as usize] != at {
            parents[at as usize] = parents[parents[at as usize] as usize];
            at = parents[at as usize];
        }
        at
    }
    let normal = |[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a).normalize_or_zero().as_vec3();
    let normals: Vec<_> = triangles.iter().map(normal).collect();
    let mut parents: Vec<u32> = (0..triangles.len() as u32).collect();
    let mut at_vertex: FxHashMap<[u64; 3], smallvec::SmallVec<[u32; 4]>> = FxHashMap::default();
    for (number, triangle) in (0..)
        .zip(triangles)
        .filter(|&(n, _)| normals[n as usize] != glam::Vec3::ZERO)
    {
        for corner in triangle {
            let known = at_vertex
                .entry(corner.to_array().map(spread_bits))
                .or_default();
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

/// Round numbers differ only in their top bits, which the hash would lose.
fn spread_bits(x: f64) -> u64 {
    x.to_bits() ^ x.to_bits() >> 32
}

/// Orders points as their coordinates do.
fn key(point: DVec2) -> [i64; 2] {
    point
        .to_array()
        .map(|x| x.to_bits() as i64)
        .map(|bits| bits ^ ((bits >> 63) as u64 >> 1) as i64)
}

/// The edges across which the number of triangles changes. Between them it is the same everywhere.
fn rim(triangles: &[[DVec2; 3]]) -> Vec<Segment> {
    let mut edges = Vec::new();
    for &[a, b, c] in triangles {
        match flat::turn(a, b, c) {
            std::cmp::Ordering::Greater => edges.extend([[a, b], [b, c], [c, a]]),
            std::cmp::Ordering::Less => edges.extend([[b, a], [c, b], [a, c]]),
            std::cmp::Ordering::Equal => {}
        }
    }
    let edges = uncancelled(edges);
    if edges.len().pow(2) > 16 * MOST_WORK {
        return edges;
    }
    // Edges that meet in T-junctions cancel once they are cut at each other's ends.
    let mut ends: Vec<DVec2> = edges.iter().map(|edge| edge[0]).collect();
    ends.sort_by_key(|&end| key(end));
    ends.dedup();
    let mut pieces = Vec::new();
    for [from, to] in edges {
        let [first, last] =
            [from, to].map(|end| ends.partition_point(|&other| key(other) < key(end)));
        let (low, high) = (from.y.min(to.y), from.y.max(to.y));
        let on_edge = |p: &&DVec2| (low..=high).contains(&p.y) && flat::turn(from, to, **p).is_eq();
        let stops: Vec<DVec2> = ends[first.min(last)..=first.max(last)]
            .iter()
            .filter(on_edge)
            .copied()
            .collect();
        pieces.extend(stops.windows(2).map(|w| {
            if first < last {
                [w[0], w[1]]
            } else {
                [w[1], w[0]]
            }
        }));
    }
    uncancelled(pieces)
}

fn uncancelled(mut edges: Vec<Segment>) -> Vec<Segment> {
    let undirected = |&[a, b]: &Segment| (key(a).min(key(b)), key(a).max(key(b)));
    edges.sort_unstable_by_key(undirected);
    let mut left = Vec::new();
    for same in edges.chunk_by(|a, b| undirected(a) == undirected(b)) {
        let [a, b] = same[0];
        let along = same.iter().filter(|edge| edge[0] == a).count();
        let against = same.len() - along;
        left.extend(std::iter::repeat_n(
            if along > against { [a, b] } else { [b, a] },
            along.abs_diff(against),
        ));
    }
    left
}

/// Joins runs of edges that stay within `tolerance` of one segment.
fn straightened(mut edges: Vec<Segment>, tolerance: f64) -> Vec<Segment> {
    edges.sort_unstable_by_key(|edge| edge.map(key));
    let mut used = vec![false; edges.len()];
    let mut segments = Vec::new();
    for start in 0..edges.len() {
        let (mut path, mut next) = (vec![edges[start][0]], Some(start).filter(|&n| !used[n]));
        while let Some(at) = next {
            used[at] = true;
            let end = edges[at][1];
            path.push(end);
            let first = edges.partition_point(|edge| key(edge[0]) < key(end));
            next = (first..edges.len())
                .take_while(|&n| edges[n][0] == end)
                .find(|&n| !used[n]);
        }
        let mut runs = vec![&path[..]];
        while let Some(run) = runs.pop() {
            let chord = [run[0], run[run.len() - 1]];
            let distances = run.iter().map(|&point| distance(point, chord)).enumerate();
            match distances
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .expect("a point")
            {
                (at, most) if most > tolerance => runs.extend([&run[..=at], &run[at..]]),
                _ if chord[0] != chord[1] => segments.push(chord),
                _ => {}
            }
        }
    }
    segments
}

fn distance(point: DVec2, [a, b]: Segment) -> f64 {
    let share = (point - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE);
    point.distance(a + (b - a) * share.clamp(0.0, 1.0))
}

/// Cuts `cover` down about `seed`, nearest segment first, until none of `rim` enters it.
fn grow(mut cover: Corners, seed: DVec2, rim: &[Segment], noise: f64) -> Corners {
    let mut rim: Vec<(f64, Segment)> = rim
        .iter()
        .map(|&segment| (distance(seed, segment), segment))
        .collect();
    rim.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, [a, b]) in rim {
        let beside = |from: DVec2, to: DVec2, points: &[DVec2], sign: f64| {
            let limit = noise * (to - from).length();
            points
                .iter()
                .all(|&p| (to - from).perp_dot(p - from) * sign <= limit)
        };
        let apart = beside(a, b, &cover, 1.0)
            || beside(a, b, &cover, -1.0)
            || flat::edges(&cover).any(|(from, to)| beside(from, to, &[a, b], 1.0) && from != to);
        if !apart {
            let sign = (b - a).perp_dot(seed - a).signum();
            cover = flat::hull(flat::clipped(&cover, |p| (b - a).perp_dot(p - a) * sign));
        }
    }
    cover
}
