use std::array::from_fn;
use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use stabvis::transversal::*;

use crate::everett::{self, Spot, join};
use crate::oracle::{self, Input, Scatter};
use crate::{assert_refused, quadruples, seeds};

#[track_caller]
fn assert_same_lines(ours: &[Line], expected: &[oracle::Line], input: &[Input]) {
    assert_eq!(ours.len(), expected.len(), "{input:?}");
    let ours: Vec<_> = ours.iter().map(oracle::line).collect();
    assert!(
        expected
            .iter()
            .all(|line| ours.iter().any(|ours| oracle::same(ours, line))),
        "{input:?}"
    );
}

fn transversals_of_lines(input: &[Input]) -> Option<Vec<oracle::Line>> {
    let lines = oracle::segments(input);
    quadruples(lines.len()).find_map(|four| {
        match everett::transversals(four.map(|k| &lines[k])).unwrap() {
            everett::Transversals::Infinite => None,
            everett::Transversals::Finite(found) => {
                let meets = |line: &oracle::Line| {
                    lines
                        .iter()
                        .all(|[a, b]| line.sign(&line.side(&join(a, b))).unwrap().is_eq())
                };
                Some(found.into_iter().flatten().filter(meets).collect())
            }
        }
    })
}

#[test]
fn lines_agree_with_the_plucker_method() {
    let mut seen = BTreeSet::new();
    for seed in seeds(3000) {
        let mut scatter = Scatter::new(seed);
        let input: Vec<_> = (0..[4, 4, 5, 6][seed as usize % 4])
            .map(|_| scatter.line())
            .collect();
        let expected = transversals_of_lines(&input);
        seen.insert((input.len().min(5), oracle::count(&expected)));
        for input in [scatter.shuffled(&input), input] {
            assert_eq!(
                count_line_transversals(&input).unwrap(),
                oracle::count(&expected),
                "{input:?}"
            );
            let ours = line_transversals(&input).unwrap();
            assert_eq!(ours.is_some(), expected.is_some());
            assert_same_lines(
                &ours.unwrap_or_default(),
                expected.as_deref().unwrap_or_default(),
                &input,
            );
        }
    }
    assert_eq!(seen.len(), 8, "{seen:?}");
}

/// Returns the count and the kinds of the families.
fn check_segments(scatter: &mut Scatter, input: &[Input]) -> (Count, Vec<FamilyKind>) {
    let segments = oracle::segments(input);
    let expected = oracle::transversals(&segments);
    let [first, second] = [input.to_vec(), scatter.shuffled(input)].map(|input| {
        assert_eq!(
            count_segment_transversals(&input).unwrap(),
            oracle::count(&expected),
            "{input:?}"
        );
        assert_eq!(
            has_transversal(&input).unwrap(),
            expected.as_ref().is_none_or(|lines| !lines.is_empty())
        );
        segment_transversals(&input).unwrap()
    });
    assert_eq!(first.families.is_empty(), expected.is_some(), "{input:?}");
    if let Some(expected) = &expected {
        assert_same_lines(&first.lines, expected, input);
    }
    for line in first
        .families
        .iter()
        .flat_map(|family| &family.samples)
        .chain(&first.lines)
    {
        assert!(
            oracle::meets_all(&oracle::line(line), &segments),
            "{input:?}"
        );
    }
    assert!(
        first
            .families
            .iter()
            .flat_map(|family| &family.samples)
            .all(|sample| !first.lines.contains(sample)),
        "{input:?}"
    );
    assert!(
        first.lines.len() == second.lines.len()
            && first.lines.iter().all(|line| second.lines.contains(line)),
        "{input:?}"
    );
    let kinds = |found: &Transversals| {
        BTreeSet::from_iter(found.families.iter().map(|family| family.kind.name()))
    };
    assert_eq!(kinds(&first), kinds(&second), "{input:?}");
    (
        oracle::count(&expected),
        first.families.iter().map(|family| family.kind).collect(),
    )
}

#[test]
fn segments_agree_with_a_plain_computation() {
    let (mut counts, mut kinds) = (BTreeSet::new(), BTreeSet::new());
    for seed in seeds(4000) {
        let mut scatter = Scatter::new(seed);
        let input: Vec<_> = (0..[4, 4, 4, 4, 5, 5, 6, 3][seed as usize % 8])
            .map(|_| scatter.segment())
            .collect();
        let (count, families) = check_segments(&mut scatter, &input);
        counts.insert(count);
        kinds.extend(families.iter().map(|kind| kind.name()));
    }
    assert!(
        counts.len() >= 4 && kinds.len() >= 4,
        "{counts:?} {kinds:?}"
    );
}

#[test]
fn five_segments_on_dependent_lines_keep_the_right_transversal() {
    let mut counts = BTreeSet::new();
    for seed in seeds(300) {
        let mut scatter = Scatter::new(seed);
        let mut number = || f64::from(scatter.random.i8(-4..=4));
        // All their lines meet two fixed ones.
        let segment = |_| {
            let (p, q) = ([number(), 0.0, 0.0], [0.0, number(), 1.0]);
            [number() / 4.0 - 0.75, number() / 4.0 + 1.75]
                .map(|t| oracle::affine(from_fn(|k| p[k] + t * (q[k] - p[k]))))
        };
        let input: Vec<_> = (0..5 + seed % 2).map(segment).collect();
        counts.insert(check_segments(&mut scatter, &input).0);
    }
    assert!((0..3).all(|count| counts.contains(&Count::Finite(count))));
}

#[test]
fn rare_answers() {
    use FamilyKind::*;
    let check = |segments: &[[i8; 6]]| {
        let end = |x: &[i8]| oracle::affine(from_fn(|k| x[k].into()));
        check_segments(
            &mut Scatter::new(0),
            &Vec::from_iter(segments.iter().map(|x| [end(&x[..3]), end(&x[3..])])),
        )
    };
    let square = [
        [0, 0, 0, 2, 0, 0],
        [2, 0, 0, 2, 2, 0],
        [2, 2, 0, 0, 2, 0],
        [0, 2, 0, 0, 0, 0],
    ];
    assert_eq!(check(&square).0, Count::Finite(2));
    // On one ruling of x² + y² = 25 + z². Each misses a different open quarter of the other ruling.
    let pinwheel = [
        [-5, 10, 10, 15, -5, -15],
        [-10, -5, 10, 5, 15, -15],
        [5, -10, 10, -15, 5, -15],
        [10, 5, 10, -5, -15, -15],
    ];
    assert_eq!(check(&pinwheel).0, Count::Finite(4));
    let overlapping = [[0, 0, 0, 3, 0, 0], [1, 0, 0, 4, 0, 0]];
    assert_eq!(check(&[overlapping, overlapping].concat()).1, [Sheaf]);
    assert_eq!(
        check(&[overlapping, [[0, 1, 1, 0, 5, 1], [0, 2, 1, 0, 3, 1]]].concat()).1,
        [Congruence]
    );
    assert_eq!(
        check(&[
            [-1, 0, 0, 1, 0, 0],
            [0, -1, 0, 0, 1, 0],
            [0, 0, -1, 0, 0, 1],
            [0, 0, 0, 1, 1, 1]
        ])
        .1,
        [Star]
    );
    assert_eq!(check(&[0, 1, 2, 3].map(|x| [x, 0, 0, x, 1, 0])).1, [Plane]);
    assert_eq!(
        check(&[0, 1, 2, 3].map(|x| [x, 0, 0, x, 1, x])).1,
        [Regulus]
    );
}

#[test]
fn occlusion_agrees_with_the_plucker_method() {
    let mut answers = [0; 2];
    for seed in seeds(5000) {
        let mut scatter = Scatter::new(seed);
        let input: [Input; 4] = from_fn(|_| scatter.segment());
        let (found, segments) = (
            segment_transversals(&input).unwrap(),
            oracle::segments(&input),
        );
        if !found.families.is_empty() {
            assert_refused(is_blocked(&input, 0, &[[1.0; 4]; 3]), &["infinitely many"]);
            continue;
        }
        assert_refused(
            is_blocked(&input, found.lines.len(), &[[1.0; 4]; 3]),
            &["index"],
        );
        let shuffled: [Input; 4] = scatter.shuffled(&input).try_into().unwrap();
        for (index, line) in found.lines.iter().enumerate() {
            let moved = segment_transversals(&shuffled)
                .unwrap()
                .lines
                .iter()
                .position(|other| other == line)
                .unwrap();
            let line = oracle::line(line);
            for _ in 0..4 {
                let triangle @ [p, q, r] = from_fn(|_| scatter.point());
                let expected = line
                    .is_blocked(&segments, &triangle.map(oracle::point))
                    .unwrap();
                assert_eq!(
                    is_blocked(&input, index, &triangle).unwrap(),
                    expected,
                    "{input:?} {index} {triangle:?}"
                );
                assert_eq!(
                    is_blocked(&shuffled, moved, &[q, p, r]).unwrap(),
                    expected,
                    "{shuffled:?} {moved} {triangle:?}"
                );
                answers[usize::from(expected)] += 1;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 300), "{answers:?}");
}

#[test]
fn a_line_through_a_shared_end_can_miss_the_triangle() {
    let [a, b] = [[0.0; 3], [2.0, 1.0, 3.0]];
    let segments = [
        [a, [4.0, 0.0, 0.0]],
        [[0.0, 4.0, 0.0], a],
        [[-1.0, 0.0, 2.0], [1.0, 0.0, 2.0]],
        [[-1.0, -1.0, 4.0], [1.0, 1.0, 4.0]],
    ];
    assert_eq!(count_segment_transversals(&segments), Ok(Count::Finite(1)));
    let aside = [b, [3.0, 1.0, 3.0], [2.0, 2.0, 3.0]];
    assert_eq!(is_blocked(&segments, 0, &aside), Ok(false));
    let across = [b, [-3.0, 1.0, 3.0], [1.0, -4.0, 3.0]];
    assert_eq!(is_blocked(&segments, 0, &across), Ok(true));

    // Here the running bounds prove some zeros, and once took the line itself for zero.
    let (up, down) = (f64::next_up, f64::next_down);
    let segments = [
        [[1.0; 3], [1.0, up(4.0), down(1.0)]],
        [[down(3.0), 4.0, 1.0], [1.0; 3]],
        [
            [up(3.0), down(2.0), down(1.0)],
            [down(1.0), up(2.0), up(1.0)],
        ],
        [[2.0, down(3.0), 1.0], [1.0, down(1.0), 1.0]],
    ];
    let triangle = [
        [1.0, 4.0, 1.0],
        [up(1.0), 4.0, down(1.0)],
        [1.0, 1.0, up(1.0)],
    ];
    assert_eq!(is_blocked(&segments, 0, &triangle), Ok(false));
}

#[test]
fn plane_order_agrees_with_the_plucker_method() {
    let mut answers = [0; 4];
    for seed in seeds(4000) {
        let mut scatter = Scatter::new(seed);
        let (axis, reference) = (scatter.line(), scatter.point());
        let exact_axis = axis.map(oracle::point);
        let off_axis = |point| {
            let spot = Spot::rational(&oracle::point(point));
            (0..4)
                .any(|k| {
                    everett::turn(&exact_axis, &Spot::rational(&everett::unit(k)), &spot)
                        .unwrap()
                        .is_ne()
                })
                .then_some(spot)
        };
        let [(first, p), (second, q)] = [(); 2].map(|()| {
            if scatter.random.u8(..4) == 0 {
                let point = scatter.point();
                return (PlaneThrough::Point(point), off_axis(point));
            }
            let (lines @ [b, c, d], index) =
                (from_fn(|_| scatter.line()), scatter.random.usize(..2));
            let found = line_transversals(&[axis, b, c, d])
                .unwrap()
                .unwrap_or_default();
            let spot = found
                .get(index)
                .and_then(|line| oracle::line(line).point_off(&exact_axis).unwrap());
            (PlaneThrough::Transversal { lines, index }, spot)
        });
        let expected = off_axis(reference).and(p.zip(q)).map(|(p, q)| {
            everett::compare_planes(&exact_axis, &oracle::point(reference), &p, &q).unwrap()
        });
        let context = format!("{axis:?} {reference:?} {first:?} {second:?}");
        assert_eq!(
            compare_planes(&axis, reference, &first, &second).ok(),
            expected,
            "{context}"
        );
        assert_eq!(
            compare_planes(&axis, reference, &second, &first).ok(),
            expected.map(|order| order.reverse()),
            "{context}"
        );
        assert!(
            expected.is_none()
                || compare_planes(&axis, reference, &first, &first)
                    .unwrap()
                    .is_eq()
        );
        answers[expected.map_or(3, |order| (order as i8 + 1) as usize)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

#[test]
fn planes_turn_by_the_right_hand_rule() {
    let [early, late] = [[1.0, 1.0, 0.0], [1.0, -1.0, 0.0]].map(PlaneThrough::Point);
    assert!(
        compare_planes(&[[0.0; 3], [0.0, 0.0, 1.0]], [1.0, 0.0, 0.0], &early, &late)
            .unwrap()
            .is_lt()
    );
}

#[test]
fn rounded_coordinates_are_the_nearest() {
    for seed in seeds(200) {
        let mut scatter = Scatter::new(seed);
        for line in line_transversals(&[(); 4].map(|()| scatter.line()))
            .unwrap()
            .unwrap_or_default()
        {
            let oracle::Line { a, b, c } = oracle::line(&line);
            let root = (c << 4000u32).sqrt();
            let values: [BigInt; 6] = from_fn(|k| (&a[k] << 2000u32) + &b[k] * &root);
            let largest = |part: &[BigInt]| {
                part.iter()
                    .map(Signed::abs)
                    .max()
                    .filter(Signed::is_positive)
            };
            let unit = largest(&values[..3]).or(largest(&values[3..])).unwrap();
            assert_eq!(
                line.plucker(),
                values.map(|x| format!("{x}/{unit}")
                    .parse::<BigRational>()
                    .unwrap()
                    .to_f64()
                    .unwrap())
            );
        }
    }
}

#[test]
fn scale_changes_no_answer() {
    for seed in seeds(200) {
        let mut scatter = Scatter::new(seed);
        let input = [(); 4].map(|()| scatter.finite_segment());
        for exponent in [-950, -300, -30, 100, 990] {
            let scaled = input.map(|ends| ends.map(|end| end.map(|x| x * 2f64.powi(exponent))));
            assert_eq!(
                count_segment_transversals(&scaled),
                count_segment_transversals(&input)
            );
            assert_eq!(
                count_line_transversals(&scaled),
                count_line_transversals(&input)
            );
        }
    }
}

#[test]
fn bad_input_is_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let good: [[[f64; 3]; 2]; 6] = from_fn(|_| from_fn(|_| from_fn(|_| random.f64())));
    for (place, bad) in (0..36).zip(
        [f64::NAN, f64::INFINITY, f64::NEG_INFINITY]
            .into_iter()
            .cycle(),
    ) {
        let mut input = good;
        input.as_flattened_mut().as_flattened_mut()[place] = bad;
        let some = &input[..(place / 6 + 1).max(4)];
        assert_refused(
            count_segment_transversals(some),
            &[&format!("segment {}", place / 6), "not a finite"],
        );
        assert_refused(count_line_transversals(some), &["not a finite"]);
        assert_refused(lines_through_segments(some), &["not a finite"]);
    }
    assert_refused(
        count_line_transversals(&[good[0], good[1], [[1.0; 3]; 2], good[2]]),
        &["line 2", "the same"],
    );
    assert_refused(
        has_transversal(&[[[1.0, 0.0, 0.0, -1.0], [1.0; 4]]]),
        &["negative w"],
    );
    assert_refused(has_transversal(&[[[0.0; 4], [1.0; 4]]]), &["four zeros"]);
    assert_refused(
        has_transversal(&[[[1.0, 0.0, 0.0, 0.0], [-2.0, 0.0, 0.0, 0.0]]]),
        &["opposite"],
    );
    assert_refused(segment_transversals(&good[..0]), &["no segments"]);
}
