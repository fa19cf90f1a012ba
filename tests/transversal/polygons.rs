use std::array::from_fn;
use std::cmp::Ordering;

use fastrand::Rng;
use num_bigint::BigInt;
use stabvis::transversal::*;

use crate::everett::{self, Six, join};
use crate::oracle;
use crate::{assert_refused, quadruples, seeds};

type Polygon = Vec<[f64; 3]>;

fn edges(polygon: &Polygon) -> Vec<oracle::Segment> {
    let corner = |k: usize| oracle::point(oracle::affine(polygon[k % polygon.len()]));
    (0..polygon.len())
        .map(|k| [corner(k), corner(k + 1)])
        .collect()
}

/// The edges that a line touches if it stabs all the polygons, in the direction `way`.
fn touched(
    line: &oracle::Line,
    way: Ordering,
    polygons: &[Vec<Six<BigInt>>],
) -> Option<Vec<PolygonEdge>> {
    let mut touched = Vec::new();
    for (polygon, edges) in (0..).zip(polygons) {
        let signs: Vec<_> = edges
            .iter()
            .map(|edge| line.sign(&line.side(edge)).unwrap())
            .collect();
        (signs.contains(&way) && !signs.contains(&way.reverse())).then_some(())?;
        touched.extend(
            (0..)
                .zip(signs)
                .filter(|(_, sign)| sign.is_eq())
                .map(|(edge, _)| PolygonEdge { polygon, edge }),
        );
    }
    Some(touched)
}

fn check(polygons: &[Polygon]) -> Stabbing {
    let found = stab_polygons(polygons).unwrap();
    let all: Vec<_> = polygons.iter().flat_map(edges).collect();
    let lines: Vec<Vec<_>> = polygons
        .iter()
        .map(|polygon| edges(polygon).iter().map(|[a, b]| join(a, b)).collect())
        .collect();
    let stabs = |line: &oracle::Line| {
        touched(line, Ordering::Greater, &lines).or_else(|| touched(line, Ordering::Less, &lines))
    };
    let mut expected: Vec<(Vec<PolygonEdge>, oracle::Line)> = Vec::new();
    for four in quadruples(all.len()) {
        if let everett::Transversals::Finite(lines) =
            everett::transversals(four.map(|k| &all[k])).unwrap()
        {
            for (edges, line) in lines
                .into_iter()
                .flatten()
                .filter_map(|line| Some((stabs(&line)?, line)))
            {
                if !expected
                    .iter()
                    .any(|other| other.0 == edges && oracle::same(&other.1, &line))
                {
                    expected.push((edges, line));
                }
            }
        }
    }
    assert_eq!(found.extremal.len(), expected.len(), "{polygons:?}");
    for ExtremalLine { line, edges, .. } in &found.extremal {
        let line = oracle::line(line);
        assert_eq!(
            touched(&line, Ordering::Greater, &lines).as_ref(),
            Some(edges),
            "{polygons:?}"
        );
        assert!(
            expected
                .iter()
                .any(|other| other.0 == *edges && oracle::same(&other.1, &line))
        );
    }
    if let Some(line) = &found.line {
        assert!(
            touched(&oracle::line(line), Ordering::Greater, &lines).is_some(),
            "{polygons:?}"
        );
        return found;
    }
    assert!(expected.is_empty());
    let mut random = Rng::with_seed(0);
    for _ in 0..200 {
        let [a, b] = [(); 2].map(|()| &all[random.usize(..all.len())]);
        let [p, q] = [a, b].map(|[from, to]| {
            let (t, other) = (random.i8(0..3), &all[random.usize(..all.len())][0]);
            let off = random.i8(0..2);
            from_fn(|k| &from[k] * 2 + &to[k] * t + &other[k] * off)
        });
        assert!(
            stabs(&oracle::Line::rational(join(&p, &q))).is_none(),
            "{polygons:?}"
        );
    }
    found
}

#[test]
fn extremal_lines_agree_with_trying_every_four_edges() {
    let mut outcomes = [0; 3];
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let (size, spacing) = [(2, 0), (3, 0), (3, 2), (4, 4), (50, 50)][seed as usize % 5];
        let flat = seed % 7 == 0;
        let mut triangle = |k: i32| loop {
            let mut corner = || {
                [
                    random.i32(0..size),
                    random.i32(0..size),
                    k * spacing + if flat { 0 } else { random.i32(0..size) },
                ]
                .map(f64::from)
            };
            let [a, b, c] = [(); 3].map(|()| glam::DVec3::from(corner()));
            let normal = (b - a).cross(c - a);
            if normal.z > 0.0 || spacing == 0 && normal != glam::DVec3::ZERO {
                return [a, b, c].map(|corner| corner.to_array()).to_vec();
            }
        };
        let found = check(&Vec::from_iter(
            (0..2 + (seed % 3) as i32).map(&mut triangle),
        ));
        outcomes[usize::from(found.line.is_some()) + found.extremal.len().min(1)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 3), "{outcomes:?}");
}

fn square(x: f64, y: f64, z: f64) -> Polygon {
    vec![
        [x, y, z],
        [x + 1.0, y, z],
        [x + 1.0, y + 1.0, z],
        [x, y + 1.0, z],
    ]
}

#[test]
fn squares() {
    let outcome = |polygons: &[Polygon]| {
        let found = check(polygons);
        (found.line.is_some(), found.extremal.len())
    };
    assert_eq!(outcome(&[square(0.0, 0.0, 0.0)]), (true, 0));
    assert_eq!(
        outcome(&[square(0.0, 0.0, 0.0), square(0.0, 0.0, 1.0)]),
        (true, 16)
    );
    assert_eq!(
        outcome(&[square(0.0, 0.0, 0.0), square(1.0, 1.0, 0.0)]),
        (true, 0)
    );
    assert_eq!(
        outcome(&[square(0.0, 0.0, 0.0), square(2.0, 0.0, 0.0)]),
        (false, 0)
    );
    assert_eq!(
        outcome(&[
            square(0.0, 0.0, 0.0),
            square(1.0, 1.0, 1.0),
            square(0.0, 0.0, 2.0)
        ]),
        (true, 1)
    );
    assert_eq!(
        outcome(&[
            square(0.0, 0.0, 0.0),
            square(1.0f64.next_up(), 1.0, 1.0),
            square(0.0, 0.0, 2.0)
        ]),
        (false, 0)
    );
    assert_eq!(
        outcome(&[
            square(0.0, 0.0, 0.0),
            square(0.0, 0.0, 1.0).into_iter().rev().collect()
        ]),
        (false, 0)
    );
}

#[test]
fn bad_polygons_are_refused() {
    let [a, b, c, d] = square(0.0, 0.0, 0.0)[..] else {
        unreachable!()
    };
    for points in [
        vec![],
        vec![a, b],
        vec![a, c, b, d],
        vec![a, b, c, a, b, c],
        vec![a, b, [0.25, 0.25, 0.0], d],
    ] {
        assert_refused(
            stab_polygons(&[vec![a, b, c], points]),
            &["polygon 1", "not convex"],
        );
    }
    assert_refused(
        stab_polygons(&[[a, b, [f64::NAN; 3]]]),
        &["polygon 0", "not a finite"],
    );
    assert!(
        stab_polygons(&[[a, a, [0.5, 0.0, 0.0], b, c]])
            .unwrap()
            .line
            .is_some()
    );
}
