//! Generated levels of growing size: many rooms, open space, and many triangles.

mod common;
#[path = "../tests/common/rooms.rs"]
mod rooms;

use std::path::Path;
use std::process::Command;

use common::{Run, bake_command, run};
use rooms::Level;
use stabvis::Pvs;

/// Each level is written by a process of its own, since a child's peak memory starts at its parent's.
fn generate(kind: &str, side: usize, cuts: u32, prt: &Path) {
    let level = if kind == "outdoors" {
        Level::outdoors(side, side, 200, 1)
    } else {
        Level::rooms(side, side, 1)
    };
    std::fs::write(prt, level.prt()).unwrap();
    if cuts > 0 {
        std::fs::write(
            prt.with_extension("obj"),
            level.obj(cuts, kind == "columns"),
        )
        .unwrap();
    }
}

fn measure(kind: &str, side: usize, cuts: u32) {
    let folder = tempfile::tempdir().unwrap();
    let prt = folder.path().join("level.prt");
    let myself = std::env::current_exe().unwrap();
    run(Command::new(myself)
        .args(["generate", kind, &side.to_string(), &cuts.to_string()])
        .arg(&prt));
    let mut command = bake_command(&prt, 0);
    if cuts > 0 {
        command.arg("--occluders").arg(prt.with_extension("obj"));
    }
    let Run { seconds, megabytes } = run(&mut command);
    let (cells, result) = (side * side, prt.with_extension("pvs"));
    let triangles = cells * 12 * (cuts * cuts) as usize;
    let mean = Pvs::load(&result).unwrap().pair_count() as f64 / cells as f64;
    let kilobytes = result.metadata().unwrap().len() / 1000;
    println!(
        "| {kind} | {cells} | {triangles} | {mean:.1} | {seconds:.2} | {megabytes:.0} | {kilobytes} |"
    );
}

fn main() {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    if let [command, kind, side, cuts, prt] = &words[..]
        && command == "generate"
    {
        return generate(
            kind,
            side.parse().unwrap(),
            cuts.parse().unwrap(),
            Path::new(prt),
        );
    }
    println!(
        "| Level | Cells | Triangles | Mean visible | s | MB | File, kB |\n|---|---|---|---|---|---|---|"
    );
    let cases = [
        ("furnished", 32, 3),
        ("furnished", 32, 10),
        ("columns", 32, 3),
        ("columns", 32, 10),
        ("outdoors", 71, 0),
        ("rooms", 55, 0),
        ("rooms", 174, 0),
        ("rooms", 550, 0),
    ];
    let is_wanted = |kind: &str| words.is_empty() || words.iter().any(|word| word == kind);
    cases
        .into_iter()
        .filter(|case| is_wanted(case.0))
        .for_each(|(kind, side, cuts)| measure(kind, side, cuts));
}
