//! `cargo bench --bench transversal [-- predicates | filters | enumeration | FILE.segs...]`
//!
//! The library's sources are compiled in, so that its private formulas can also run on unchecked f64.

#[allow(unused)]
#[path = "../../src/error.rs"]
mod error;
#[allow(unused)]
#[path = "../../tests/transversal/everett.rs"]
mod everett;
#[allow(unused)]
#[path = "../../src/exact/mod.rs"]
mod exact;
#[allow(unused)]
#[path = "../../src/transversal/mod.rs"]
mod transversal;

mod enumeration;
mod predicates;

use cpu_time::ProcessTime;
use error::{Error, ErrorKind, Result};

/// CPU seconds of the quickest run, which is the one that other processes disturbed least.
fn quickest<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = ProcessTime::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}

fn main() {
    let mut parts: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    if parts.is_empty() {
        parts = ["predicates", "filters", "enumeration"]
            .map(String::from)
            .into();
    }
    for part in &parts {
        match part.as_str() {
            "predicates" => predicates::speed(),
            "filters" => predicates::failure_rates(),
            "enumeration" => enumeration::against_brute_force(),
            path => enumeration::file(path),
        }
    }
}
