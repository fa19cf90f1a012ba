//! Whole bakes of real maps, beside other programs.

mod common;

use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use clap::Parser;
use common::{
    HEAVY, Map, MapArgs, STANDARD, bake_command, geometric_mean, one_thread, run, timed, timed_bake,
};
use parking_lot::Mutex;

#[derive(Parser)]
struct Args {
    #[command(flatten)]
    maps: MapArgs,
    /// Another program. It gets MAP.prt and an output path, unless words with {prt}, {bsp} or {out} follow its path
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// The fastest of this many runs counts
    #[arg(long, default_value_t = 3)]
    runs: usize,
    /// As --runs, for the other programs
    #[arg(long, default_value_t = 1)]
    peer_runs: usize,
}

/// Runs the tasks in turn, and adds up the time that threads could have shared.
#[derive(Debug, Default)]
struct Stopwatch(Mutex<f64>);

impl stabvis::Jobs for Stopwatch {
    fn workers(&self) -> usize {
        1
    }

    fn run(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        *self.0.lock() += timed(|| (0..count).for_each(task)).1;
    }
}

fn serial_share(map: &Map) -> f64 {
    let (stopwatch, mut options) = (Arc::new(Stopwatch::default()), one_thread());
    options.jobs = Some(stopwatch.clone());
    let seconds = timed_bake(&map.scene(), &options).1;
    1.0 - *stopwatch.0.lock() / seconds
}

/// `None` if it needs a BSP that the map lacks.
fn peer_command(peer: &str, prt: &Path) -> Option<Command> {
    let paths = ["prt", "bsp", "out"].map(|kind| (format!("{{{kind}}}"), prt.with_extension(kind)));
    if peer.contains("{bsp}") && !paths[1].1.exists() {
        return None;
    }
    let line = if peer.contains('{') {
        peer.to_owned()
    } else {
        format!("{peer} {{prt}} {{out}}")
    };
    let fill = |word: &str| {
        paths.iter().fold(word.to_owned(), |word, (key, path)| {
            word.replace(key, &path.to_string_lossy())
        })
    };
    let mut words = line.split_whitespace().map(fill);
    let mut command = Command::new(words.next()?);
    command.args(words);
    Some(command)
}

fn table(args: &Args, maps: &[Map]) {
    let folder = tempfile::tempdir().unwrap();
    let cores = std::thread::available_parallelism().unwrap().get();
    let names = args.peer.iter().map(|peer| {
        Path::new(peer.split(' ').next().unwrap())
            .file_stem()
            .unwrap()
            .display()
    });
    let peers: String = names.map(|name| format!(" {name}, s | Ratio |")).collect();
    println!("\n| Map | 1 thread, s | MB | Gain on {cores} | Serial, % |{peers}");
    println!("|---|{}", "---|".repeat(4 + 2 * args.peer.len()));
    let print = |name: &str, row: &[Option<f64>]| {
        let digits = [3, 0, 2, 1].into_iter().chain([2, 1].into_iter().cycle());
        let cells = row
            .iter()
            .zip(digits)
            .map(|(x, digits)| x.map_or(" |".into(), |x| format!(" {x:.digits$} |")));
        println!("| {name} |{}", cells.collect::<String>());
    };
    let mut rows = Vec::new();
    for map in maps {
        let prt = map.unpack(folder.path());
        let runs: Vec<_> = (0..args.runs)
            .map(|_| [1, cores].map(|threads| run(&mut bake_command(&prt, threads))))
            .collect();
        let [one, all] = [0, 1].map(|k| {
            runs.iter()
                .map(|run| run[k].seconds)
                .fold(f64::INFINITY, f64::min)
        });
        let mut row = [
            one,
            runs[0][1].megabytes,
            one / all,
            100.0 * serial_share(map),
        ]
        .map(Some)
        .to_vec();
        for peer in &args.peer {
            let once = |_| Some(run(&mut peer_command(peer, &map.unpack(folder.path()))?).seconds);
            let seconds = (0..args.peer_runs).filter_map(once).reduce(f64::min);
            row.extend([seconds, seconds.map(|seconds| seconds / one)]);
        }
        print(&map.name, &row);
        rows.push(row);
    }
    let mean = |k: usize| {
        Some(geometric_mean(rows.iter().filter_map(|row| row[k]))).filter(|x| x.is_finite())
    };
    print(
        "Geometric mean",
        &(0..rows[0].len()).map(mean).collect::<Vec<_>>(),
    );
}

fn main() {
    let args = Args::parse();
    let maps = args.maps.maps(&[STANDARD, HEAVY].concat());
    let (heavy, others): (Vec<Map>, _) = maps
        .into_iter()
        .partition(|map| HEAVY.contains(&map.name.as_str()));
    [others, heavy]
        .iter()
        .filter(|set| !set.is_empty())
        .for_each(|set| table(&args, set));
}
