//! The `transversal` module and its subcommand, against plain computations in big integers.

mod enumeration;
mod everett;
mod oracle;
mod polygons;
mod predicates;
#[cfg(feature = "cli")]
mod program;
#[path = "../common/shared.rs"]
mod shared;

/// The seeds of a property test. `STABVIS_TEST_EFFORT=100` runs a hundred times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("STABVIS_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

fn quadruples(n: usize) -> impl Iterator<Item = [usize; 4]> {
    let triples =
        (0..n).flat_map(move |a| (a + 1..n).flat_map(move |b| (b + 1..n).map(move |c| [a, b, c])));
    triples.flat_map(move |[a, b, c]| (c + 1..n).map(move |d| [a, b, c, d]))
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: stabvis::Result<T>, parts: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}
