//! Every flavour of BSP gets the PVS, and keeps the rest.

use stabvis::Scene;
use stabvis::formats::Bsp;

use crate::compiler::{FLAVOURS, Flavour, Plan};
use crate::folder::{Folder, MAZE, exact, written};
use crate::lumps::{self, Game, assert_rest_survives};

#[test]
fn each_flavour_gets_the_exact_pvs_and_loses_nothing() {
    let plan = Plan::new(MAZE);
    let expected = exact(&plan);
    assert!(expected.len() > 64 && expected[0].contains(&false));
    for flavour in FLAVOURS {
        println!("{flavour:?}");
        let (folder, old) = (Folder::of(&plan, flavour), plan.bsp(flavour));
        let new = folder.baked("vis map.bsp");
        assert_eq!(lumps::pvs(&new, expected.len()), expected);
        assert_eq!(lumps::inner_lumps(&new).len(), 1);
        assert_rest_survives(&old, &new);
        match flavour.game() {
            Game::Source => assert!(new.ends_with(b"PK: the pakfile.")),
            _ => assert!(new.ends_with(b"extra\0\0\0")),
        }
        if matches!(flavour.game(), Game::Quake2 | Game::Source) {
            assert_eq!(lumps::phs(&new), lumps::two_steps(&expected));
        }
        assert!(folder.baked("vis map") == new);
        assert_rest_survives(&old, &folder.baked("vis -fast map"));
        assert!(folder.baked("vis map") == new);
        assert_eq!(folder.read("map.prt"), plan.prt(flavour).as_bytes());
        assert_eq!(folder.contents().len(), 2);
        assert!(folder.run("verify map").status.success());
    }
}

#[test]
fn an_empty_lump_may_claim_any_place() {
    let plan = Plan::new("..# #.. ##.");
    for flavour in [Flavour::Quake, Flavour::Quake3, Flavour::Source20] {
        let mut old = plan.bsp(flavour);
        let entry = lumps::entry(&old, lumps::vis_number(&old));
        let inside_planes = lumps::int(&old, lumps::entry(&old, 1)) + 4;
        for offset in [0, inside_planes] {
            lumps::set_int(&mut old, entry, offset);
            let new = Folder::new(&old, plan.prt(flavour)).baked("vis map");
            assert_eq!(lumps::pvs(&new, 5), exact(&plan));
            assert_rest_survives(&old, &new);
        }
    }
}

#[test]
fn opaque_detail_hides_only_when_asked_and_fences_never() {
    use Flavour::*;
    for flavour in [Quake, Bsp2, Psb2, Hexen2, HalfLife, Quake2, Qbism] {
        let sees_through =
            |rows, flags| *written(&Plan::new(rows), flavour, flags)[0].last().unwrap();
        assert!(sees_through("..D..", ""), "{flavour:?}");
        assert!(!sees_through("..D..", "--occlude-detail"), "{flavour:?}");
        assert!(sees_through("..F..", "--occlude-detail"), "{flavour:?}");
        assert!(
            sees_through("..D.. .....", "--occlude-detail"),
            "{flavour:?}"
        );
    }
    for flavour in [Quake3, Source20] {
        Folder::of(&Plan::new("..D.."), flavour)
            .assert_refused("vis --occlude-detail map", &["map.bsp", "materials"]);
    }
}

#[test]
fn sky_liquids_and_faces_with_air_behind_do_not_occlude() {
    let triangles = |bsp: &[u8]| {
        let mut scene = Scene::new();
        let bsp = Bsp::parse(bsp, "map").unwrap();
        bsp.add_occluder_to(&mut scene).unwrap();
        scene.triangle_count()
    };
    for flavour in [Flavour::Quake, Flavour::Quake2] {
        assert_eq!(triangles(&Plan::new(".").bsp(flavour)), 12);
        for floor in ["w", "m", "l", "s"] {
            assert_eq!(triangles(&Plan::new(floor).bsp(flavour)), 10);
        }
    }
    let mut bsp = Plan::new(".").bsp(Flavour::Quake);
    let solid_leaf = lumps::int(&bsp, lumps::entry(&bsp, 10));
    lumps::set_int(&mut bsp, solid_leaf, u32::MAX as usize);
    assert_eq!(triangles(&bsp), 0);
}
