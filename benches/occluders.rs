//! Real maps with the opaque faces of their own BSPs as occluders, against portals alone;
//! and the same surfaces cut into more triangles.

mod common;
#[path = "../tests/common/rooms.rs"]
mod rooms;

use clap::Parser;
use common::{MapArgs, one_thread, timed, timed_bake};
use stabvis::formats::Bsp;

#[derive(Parser)]
struct Args {
    #[command(flatten)]
    maps: MapArgs,
}

/// The triangles, and the seconds that adding and baking them take.
fn furnished(cuts: u32, round: bool) -> (usize, f64) {
    let level = rooms::Level::rooms(32, 32, 1);
    let meshes: Vec<_> = level.meshes(cuts, round).collect();
    let bake = || {
        let mut scene = level.scene();
        meshes
            .iter()
            .for_each(|mesh| _ = scene.add_occluder(mesh.mesh(), &stabvis::IDENTITY).unwrap());
        timed_bake(&scene, &one_thread()).0.scene().triangle_count()
    };
    (0..3)
        .map(|_| timed(bake))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap()
}

fn main() {
    for (name, round) in [("Boxes", false), ("Round columns", true)] {
        let [(few, quick), (many, slow)] = [3, 10].map(|cuts| furnished(cuts, round));
        println!(
            "{name}: {few} triangles take {quick:.2} s, and {many} take {slow:.2} s, {:.1} times as long.\n",
            slow / quick
        );
    }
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
