//! The enumeration against trying every quadruple with the filtered predicate.

use std::array::from_fn;

use crate::quickest;
use crate::transversal::four::Verdict;
use crate::transversal::input::ends;
use crate::transversal::{
    Count, count_segment_transversals, enumerate::Segments, lines_through_segments,
};

type Segment = [[f64; 3]; 2];

fn brute_force(input: &[Segment]) -> usize {
    let (segments, mut pairs) = (Segments::new(input.iter().map(ends).collect()), 0);
    for d in 0..input.len() {
        for c in 0..d {
            for b in 0..c {
                for a in 0..b {
                    pairs += match segments.quick_verdict([a, b, c, d]) {
                        Some(Verdict::Only(branches)) => branches.count_ones(),
                        _ => match count_segment_transversals(&[a, b, c, d].map(|k| input[k])) {
                            Ok(Count::Finite(count)) => count,
                            other => panic!("random segments gave {other:?}"),
                        },
                    } as usize;
                }
            }
        }
    }
    pairs
}

pub fn against_brute_force() {
    println!(
        "random segments in a unit cube, one thread\nlength     n     pairs  enumeration  brute force   ratio"
    );
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for (length, n) in [
        (0.1, 50),
        (0.1, 100),
        (0.1, 200),
        (0.1, 400),
        (1.0, 50),
        (1.0, 100),
    ] {
        let segment = |_| {
            let from: [f64; 3] = from_fn(|_| random.f64());
            [from, from.map(|x| x + length * (random.f64() - 0.5))]
        };
        let (input, mut pairs): (Vec<_>, _) = ((0..n).map(segment).collect(), [0; 2]);
        let ours = pool.install(|| {
            quickest(5, || {
                pairs[0] = lines_through_segments(&input).unwrap().pair_count()
            })
        });
        let brute = pool.install(|| {
            quickest(if n > 100 { 1 } else { 5 }, || {
                pairs[1] = brute_force(&input)
            })
        });
        assert_eq!(pairs[0], pairs[1]);
        println!(
            "{length:6} {n:5} {:9} {ours:10.4} s {brute:10.4} s {:7.1}",
            pairs[0],
            brute / ours
        );
    }
}

pub fn file(path: &str) {
    let input = stabvis::formats::parse_segments(&std::fs::read(path).unwrap()).unwrap();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let found = lines_through_segments(&input).unwrap();
    let seconds = pool.install(|| quickest(3, || lines_through_segments(&input)));
    let (pairs, lines, families) = (found.pair_count(), found.lines.len(), found.families.len());
    println!(
        "{path}: {pairs} pairs, {lines} lines, {families} families, {seconds:.4} s on one thread"
    );
}
