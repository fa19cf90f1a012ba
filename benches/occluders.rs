//! Real maps with the opaque faces of their own BSPs as occluders, against portals alone.

mod common;

use clap::Parser;
use common::{MapArgs, one_thread, timed_bake};
use stabvis::formats::Bsp;

#[derive(Parser)]
struct Args {
    #[command(flatten)]
    maps: MapArgs,
}

fn main() {
    println!(
        "| Map | Triangles | Mean visible | With faces | Shrinks by | Portals, s | With faces, s | Ratio | Over budget |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for map in Args::parse().maps.maps(&["lqdm3", "lqdm5", "lq_e1m1"]) {
        let Some(bsp) = map.file("bsp") else { continue };
        let mut scenes = [map.scene(), map.scene()];
        Bsp::parse(&bsp, &map.name)
            .unwrap()
            .add_occluder_to(&mut scenes[1])
            .unwrap();
        let [(open, quick), (blocked, slow)] = scenes.each_ref().map(|scene| {
            let runs = (0..3).map(|_| timed_bake(scene, &one_thread()));
            runs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
        });
        let [before, after] = [&open, &blocked]
            .map(|bake| bake.pvs().pair_count() as f64 / bake.pvs().cell_count() as f64);
        println!(
            "| {} | {} | {before:.1} | {after:.1} | {:.1}% | {quick:.2} | {slow:.2} | {:.1} | {} |",
            map.name,
            scenes[1].triangle_count(),
            100.0 * (1.0 - after / before),
            slow / quick,
            blocked.stats().pairs_over_budget
        );
    }
}
