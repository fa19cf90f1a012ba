use std::array::from_fn;
use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigInt;
use stabvis::formats::parse_segments;
use stabvis::transversal::*;

use crate::everett::{self, join, side};
use crate::oracle::{self, Scatter};
use crate::{assert_refused, quadruples, seeds, shared};

fn pairs_of<T>(found: &[Found<T>]) -> Vec<[u32; 4]> {
    let mut pairs: Vec<_> = found
        .iter()
        .flat_map(|found| found.quadruples.clone())
        .collect();
    pairs.sort();
    pairs
}

#[test]
fn segments_agree_with_solving_every_quadruple() {
    for seed in seeds(120) {
        let mut scatter = Scatter::new(seed);
        let input: Vec<_> = (0..8).map(|_| scatter.finite_segment()).collect();
        let found = lines_through_segments(&input).unwrap();
        let (mut lines, mut sliding) = (Vec::new(), BTreeSet::new());
        for four in quadruples(input.len()) {
            let (solved, four) = (
                segment_transversals(&four.map(|k| input[k])).unwrap(),
                four.map(|k| k as u32),
            );
            let listed: Vec<_> = found
                .lines
                .iter()
                .filter(|line| line.quadruples.contains(&four))
                .collect();
            assert!(
                solved
                    .lines
                    .iter()
                    .all(|line| listed.iter().any(|listed| listed.item == *line)),
                "{input:?}"
            );
            lines.extend(solved.lines.iter().map(|_| four));
            sliding.extend(solved.families.iter().map(|_| four));
        }
        assert_eq!(pairs_of(&found.lines), lines, "{input:?}");
        assert_eq!(
            BTreeSet::from_iter(pairs_of(&found.families)),
            sliding,
            "{input:?}"
        );
        let exact: Vec<_> = found
            .lines
            .iter()
            .map(|line| oracle::line(&line.item))
            .collect();
        assert!(
            (0..exact.len()).all(|k| !exact[..k]
                .iter()
                .any(|other| oracle::same(other, &exact[k]))),
            "{input:?}"
        );
        let again = lines_through_segments(&scatter.shuffled(&input)).unwrap();
        let counts =
            |found: &Enumeration| (found.pair_count(), found.lines.len(), found.families.len());
        assert_eq!(counts(&again), counts(&found), "{input:?}");
    }
}

#[test]
fn an_irrational_line_through_five_segments_is_listed_once() {
    // These all meet the two lines through (0, ±√2, 0) along (1, 0, ±√2).
    let segment = |(a, b): (f64, f64)| [-9.0, 9.0].map(|t| [a + b * t, t, 2.0 * b + a * t]);
    let input = [(0.0, 1.0), (1.0, 0.0), (2.0, 3.0), (-1.0, 2.0), (4.0, -1.0)].map(segment);
    let found = lines_through_segments(&input).unwrap();
    assert_eq!((found.pair_count(), found.lines.len()), (10, 2));
    assert!(
        found
            .lines
            .iter()
            .all(|line| line.members() == [0, 1, 2, 3, 4] && line.item.exact().c != "0")
    );
}

#[test]
fn scale_changes_no_count() {
    for seed in seeds(8) {
        let mut scatter = Scatter::new(seed);
        let input: Vec<_> = (0..7).map(|_| scatter.finite_segment()).collect();
        let [small, plain, large] = [-600, 0, 600].map(|exponent| {
            let scale = |ends: &[[f64; 3]; 2]| ends.map(|end| end.map(|x| x * 2f64.powi(exponent)));
            let found = lines_through_segments(&Vec::from_iter(input.iter().map(scale))).unwrap();
            (found.pair_count(), found.lines.len(), found.families.len())
        });
        assert_eq!([small, large], [plain; 2]);
    }
}

#[test]
fn the_published_counts() {
    let Some(folder) = shared::folder("the_published_counts") else {
        return;
    };
    let solve = |name: &str| {
        let bytes = shared::read(&folder.join(format!("transversals/{name}.segs")));
        lines_through_segments(&parse_segments(&bytes).unwrap()).unwrap()
    };
    let published = [
        ("perturbed-grid", 12_139),
        ("translated-grid-1", 5_923),
        ("translated-grid-2", 1_350),
        ("random-short", 0),
        ("random-medium", 20_742),
        ("random-long", 64_151),
    ];
    for (name, pairs) in published {
        assert_eq!(solve(name).pair_count(), pairs, "{name}");
    }
    let table = String::from_utf8(shared::read(
        &folder.join("transversals/cases/expected.tsv"),
    ))
    .unwrap();
    for row in table
        .lines()
        .skip(1)
        .map(|row| Vec::from_iter(row.split('\t')))
    {
        let found = solve(&format!("cases/{}", row[0]));
        let dimensions = Vec::from_iter(
            found
                .families
                .iter()
                .map(|family| family.item.kind.dimension()),
        );
        match (row[10].parse::<usize>(), row[0]) {
            (Ok(pairs), name) => {
                assert_eq!((found.pair_count(), dimensions.len()), (pairs, 0), "{name}")
            }
            (_, "collinear-with-points" | "one-point" | "line-along-segment" | "two-points") => {
                assert_eq!((found.lines.len(), dimensions.len()), (1, 0), "{}", row[0]);
            }
            (_, "pierced-triangle") => assert_eq!((found.lines.len(), dimensions.len()), (3, 0)),
            (_, "three-coplanar-no-line") => {
                assert_eq!((found.lines.len(), dimensions.len()), (0, 0))
            }
            (_, "all-overlapping") => assert_eq!(dimensions, [3]),
            (_, "concurrent" | "coplanar-parallel" | "coplanar-staggered") => {
                assert_eq!(dimensions, [2])
            }
            (_, name) => assert!(
                !dimensions.is_empty() && dimensions.iter().all(|&d| d == 1),
                "{name}"
            ),
        }
    }
}

/// Whether a line that meets the hull of the points stays out of its inside: some plane through the
/// line and one of the points has none behind it.
fn is_tangent(line: &oracle::Line, points: &[oracle::Point]) -> bool {
    points.iter().any(|p| {
        let signs = BTreeSet::from_iter(
            points
                .iter()
                .map(|q| line.sign(&line.side(&join(p, q))).unwrap() as i8),
        );
        signs.len() == 2 && signs.contains(&0)
    })
}

#[test]
fn tangents_agree_with_trying_every_four_edges() {
    let (mut total, mut families) = (0, 0);
    for seed in seeds(12) {
        let mut random = Rng::with_seed(seed);
        let size = [2, 3, 100][seed as usize % 3];
        let mut tetrahedron = |k: i32| loop {
            let corners: [[f64; 3]; 4] =
                from_fn(|_| [k * size, 0, 0].map(|x| f64::from(x + random.i32(0..size))));
            let [a, b, c, d] = corners.map(|corner| oracle::point(oracle::affine(corner)));
            if side(&join(&a, &b), &join(&c, &d)) != BigInt::ZERO {
                return (corners, [a, b, c, d]);
            }
        };
        let (input, points): (Vec<_>, Vec<_>) = (0..4).map(&mut tetrahedron).unzip();
        let found = lines_tangent_to_polytopes(&input).unwrap();
        let is_tangent_to_all =
            |line: &oracle::Line| points.iter().all(|points| is_tangent(line, points));
        let mut expected: Vec<oracle::Line> = Vec::new();
        for choice in 0..6usize.pow(4) {
            let ends = |k: usize| {
                [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]][choice / 6usize.pow(k as u32) % 6]
            };
            let edges: [_; 4] = from_fn(|k| ends(k).map(|end| points[k][end].clone()));
            if let everett::Transversals::Finite(lines) =
                everett::segment_transversals(&edges).unwrap()
            {
                for line in lines.into_iter().flatten().filter(is_tangent_to_all) {
                    if !expected.iter().any(|other| oracle::same(other, &line)) {
                        expected.push(line);
                    }
                }
            }
        }
        let ours: Vec<_> = found
            .lines
            .iter()
            .map(|line| oracle::line(&line.item))
            .collect();
        let samples = found
            .families
            .iter()
            .flat_map(|family| &family.item.samples)
            .map(oracle::line);
        assert!(
            ours.iter()
                .cloned()
                .chain(samples)
                .all(|line| is_tangent_to_all(&line)),
            "{input:?}"
        );
        if found.families.is_empty() {
            assert!(
                expected
                    .iter()
                    .all(|line| ours.iter().any(|ours| oracle::same(ours, line))),
                "{input:?}"
            );
            assert!(size < 100 || ours.len() == expected.len());
        }
        assert_eq!(found.pair_count(), ours.len());
        (total, families) = (total + ours.len(), families + found.families.len());
    }
    assert!(total > 20 && families > 0, "{total} {families}");
}

pub fn cube(corner: [f64; 3]) -> Vec<[f64; 3]> {
    (0..8)
        .map(|bits| from_fn(|k| corner[k] + f64::from(bits >> k & 1)))
        .collect()
}

#[test]
fn cubes_in_a_row_have_four_planes_of_tangents_and_nothing_isolated() {
    let mut cubes = [0.0, 2.0, 4.0, 6.0].map(|x| cube([x, 0.0, 0.0]));
    // Points inside, on a face and on an edge change nothing.
    cubes[0].extend([[0.5; 3], [0.5, 0.5, 0.0], [0.0, 0.0, 0.5], [0.0; 3]]);
    let found = lines_tangent_to_polytopes(&cubes).unwrap();
    assert_eq!(found.lines.len(), 0);
    assert_eq!(
        found
            .families
            .iter()
            .filter(|family| family.item.kind == FamilyKind::Plane)
            .count(),
        4
    );
}

#[test]
fn bad_input_is_refused() {
    assert_refused(
        lines_through_segments(&vec![[[0.0; 3]; 2]; MAX_SEGMENTS + 1]),
        &["limit of 8192"],
    );
    let flat = cube([0.0; 3])[..4].to_vec();
    for points in [
        &flat[..],
        &flat[..2],
        &[],
        &[[0.0; 3], [1.0; 3], [2.0; 3], [3.0; 3]],
    ] {
        assert_refused(
            lines_tangent_to_polytopes(&[&cube([5.0; 3]), points]),
            &["polytope 1", "one plane"],
        );
    }
    assert_refused(
        lines_tangent_to_polytopes(&[cube([0.0; 3]), cube([1.0; 3])]),
        &["polytopes 0 and 1", "apart"],
    );
    assert_eq!(lines_through_segments(&[]).unwrap().pair_count(), 0);
}
