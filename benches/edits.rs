//! The cost of commits and of the cache, as shares of a fresh bake. Every result is checked too.

mod common;
#[path = "../tests/common/edits.rs"]
mod random_edits;
#[path = "../tests/common/rooms.rs"]
mod rooms;

use clap::Parser;
use common::{Map, MapArgs, STANDARD, bake_command, one_thread, run, timed, timed_bake};
use fastrand::Rng;
use glam::DVec3;
use random_edits::{any_portal, crate_mesh, edit, jitter, middle, placed_at, portal_sets, resized};
use stabvis::{Bake, Control, Scene};

#[derive(Parser)]
struct Args {
    #[command(flatten)]
    maps: MapArgs,
    /// The parts to run
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "cost,size,cache,truth,memory"
    )]
    parts: Vec<String>,
}

const KINDS: &str = "Close | Reopen | Shrink | Move a crate";
const SAMPLES: usize = 200;

fn commit(bake: &mut Bake, scene: &Scene) -> f64 {
    timed(|| bake.commit(scene, &Control::new()).unwrap()).1
}

/// The seconds of a fresh bake, and of each commit of each kind, sorted.
fn costs(scene: &Scene) -> [(f64, Vec<f64>); 4] {
    let mut random = Rng::with_seed(1);
    let (mut bake, fresh) = timed_bake(scene, &one_thread());
    let mut costs = [(); 4].map(|()| (fresh, Vec::new()));
    for _ in 0..SAMPLES {
        let id = any_portal(scene, &mut random).unwrap();
        let (mut closed, mut shrunk) = (scene.clone(), scene.clone());
        closed.set_portal_open(id, false).unwrap();
        shrunk
            .set_portal_points(
                id,
                &resized(scene.portal(id).unwrap().points(), 0.7, DVec3::ZERO),
            )
            .unwrap();
        for (kind, next) in [&closed, scene, &shrunk].into_iter().enumerate() {
            costs[kind].1.push(commit(&mut bake, next));
        }
        commit(&mut bake, scene);
    }
    // One crate for every hundred cells, each near a portal.
    let mut stocked = scene.clone();
    let place = |_| {
        let at = middle(
            scene
                .portal(any_portal(scene, &mut random).unwrap())
                .unwrap()
                .points(),
        );
        (
            stocked
                .add_occluder(crate_mesh().mesh(), &placed_at(at))
                .unwrap(),
            at,
        )
    };
    let crates: Vec<_> = (0..scene.cell_count().div_ceil(100)).map(place).collect();
    (bake, costs[3].0) = timed_bake(&stocked, &one_thread());
    for _ in 0..SAMPLES {
        let &(id, at) = random.choice(&crates).unwrap();
        stocked
            .move_occluder(id, &placed_at(at + jitter(&mut random, 64.0)))
            .unwrap();
        costs[3].1.push(commit(&mut bake, &stocked));
    }
    costs
        .iter_mut()
        .for_each(|(_, seconds)| seconds.sort_by(f64::total_cmp));
    costs
}

fn print_costs(name: &str, costs: &[(f64, Vec<f64>); 4]) {
    let cell = |(fresh, seconds): &(f64, Vec<f64>)| {
        let [median, worst] = [50, 99].map(|rank| seconds[(seconds.len() - 1) * rank / 100]);
        format!(
            " {:.2} ms, {:.2}%, {:.1}% |",
            median * 1e3,
            100.0 * median / fresh,
            100.0 * worst / fresh
        )
    };
    println!(
        "| {name} | {:.0} ms |{}",
        costs[0].0 * 1e3,
        costs.iter().map(cell).collect::<String>()
    );
}

fn cost_table(levels: impl Iterator<Item = (String, Scene)>) {
    println!("\nThe median, its share of a fresh bake, and the 99th percentile's share:\n");
    println!("| Level | Fresh | {KINDS} |\n|---|---|---|---|---|---|");
    levels.for_each(|(name, scene)| print_costs(&name, &costs(&scene)));
}

/// Whole runs of the program on one thread: loading and saving count.
fn cache(before: &Map, after: &Map) {
    let folder = tempfile::tempdir().unwrap();
    let [before, after] = [before, after].map(|map| map.unpack(folder.path()));
    let (cache, result) = (folder.path().join("cache"), || {
        std::fs::read(after.with_extension("pvs")).unwrap()
    });
    let cached = |scene| run(bake_command(scene, 1).arg("--cache").arg(&cache)).seconds;
    let mut best = [f64::INFINITY; 3];
    for _ in 0..7 {
        let (fresh, expected) = (run(&mut bake_command(&after, 1)).seconds, result());
        let _ = std::fs::remove_file(&cache);
        cached(&before);
        let seconds = [fresh, cached(&after), cached(&after)];
        assert!(result() == expected);
        (0..3).for_each(|k| best[k] = best[k].min(seconds[k]));
    }
    let [fresh, changed, same] = best.map(|seconds| seconds * 1e3);
    let shares = [changed, same].map(|cost| format!("{cost:.1} ms, {:.1}%", 100.0 * cost / fresh));
    println!(
        "\nFresh {fresh:.0} ms. From the other map's cache {}. From its own {}.",
        shares[0], shares[1]
    );
}

fn truth(map: &Map) {
    let (mut options, mut random) = (stabvis::Options::default(), Rng::with_seed(2));
    options.portal_sets = true;
    let mut bake = timed_bake(&map.scene(), &options).0;
    for step in 1..=1000 {
        bake.edit(&Control::new(), |scene| edit(scene, &mut random))
            .unwrap();
        if step % 250 == 0 {
            let fresh = timed_bake(bake.scene(), &options).0;
            assert!(
                bake.pvs() == fresh.pvs() && portal_sets(&bake) == portal_sets(&fresh),
                "step {step}"
            );
        }
    }
    println!(
        "{}: rows and portal sets equal a fresh bake's after 250, 500, 750 and 1,000 edits",
        map.name
    );
}

fn memory() {
    let (scene, mut random) = (
        rooms::Level::rooms(30, 30, 1).furnished(1),
        Rng::with_seed(3),
    );
    let mut bake = timed_bake(&scene, &one_thread()).0;
    for step in 1..=100_000 {
        // Every tenth commit undoes the others, so that the level keeps its size.
        match step % 10 {
            0 => drop(commit(&mut bake, &scene)),
            _ => drop(
                bake.edit(&Control::new(), |scene| edit(scene, &mut random))
                    .unwrap(),
            ),
        }
        if step % 20_000 == 0 || step == 1000 {
            let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
            let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
            println!(
                "after {step} edits: {}",
                resident
                    .unwrap_or("memory is not known on this system")
                    .trim()
            );
        }
    }
}

fn main() {
    let args = Args::parse();
    let maps = args.maps.maps(STANDARD);
    for part in &args.parts {
        match part.as_str() {
            "cost" => cost_table(maps.iter().map(|map| (map.name.clone(), map.scene()))),
            "size" => {
                let level = |side| {
                    (
                        format!("{} rooms", side * side),
                        rooms::Level::rooms(side, side, 1).scene(),
                    )
                };
                cost_table([32, 101, 320].into_iter().map(level));
            }
            "cache" => match &args.maps.maps(&["lq_e1m1", "lq_e1m1_pillar"])[..] {
                [before, after] => cache(before, after),
                _ => println!("Skipped the cache: name two versions of a level with --maps."),
            },
            "truth" => maps.iter().for_each(truth),
            "memory" => memory(),
            _ => panic!("there is no part {part}"),
        }
    }
}
