//! What the old tools write besides the PVS, and what limits or widens it.

use crate::compiler::{Flavour, Plan};
use crate::folder::{Folder, MAZE, exact, matrix, written};
use crate::lumps::{self, Matrix};

const HALL: &str = "..........";

fn ambient(bsp: &[u8]) -> Vec<[u8; 4]> {
    let leafs = lumps::leafs(bsp);
    leafs[1..]
        .iter()
        .map(|l| *l.last_chunk().unwrap())
        .collect()
}

#[test]
fn a_leaf_hears_what_it_sees_unless_that_is_silenced() {
    // Four rooms of two cells, shut off from each other.
    let plan = Plan::new("w.#m.#l.#s.#.");
    let [water, sky, lava, none] = [[255, 0, 0, 0], [0, 255, 0, 0], [0, 0, 0, 255], [0; 4]];
    let levels = |rooms: [[u8; 4]; 4]| [rooms.map(|r| [r; 2]).as_flattened(), &[none]].concat();
    for flavour in [Flavour::Quake, Flavour::Bsp2, Flavour::Psb2] {
        let folder = Folder::of(&plan, flavour);
        for (flags, rooms) in [
            ("", [water, water, lava, sky]),
            ("-noambient", [none; 4]),
            ("-noambient 0", [water, water, lava, sky]),
            ("-noambientwater", [none, water, lava, sky]),
            ("-noambientslime", [water, none, lava, sky]),
            ("-noambientlava -noambientsky 1", [water, water, none, none]),
        ] {
            let bsp = folder.baked(&format!("vis {flags} map"));
            assert_eq!(ambient(&bsp), levels(rooms), "{flags}");
        }
        let list = r#"{"3": {"noambient": true}, "4": {"noambient": false}}"#;
        folder.write("map.texinfo.json", list);
        let heard = || ambient(&folder.baked("vis map"));
        assert_eq!(heard(), levels([water, water, none, sky]));
        folder.write("map.texinfo.json", list.replace('4', "44"));
        assert_eq!(heard(), levels([water, water, lava, sky]));
        folder.write("map.texinfo.json", "{");
        folder.assert_refused("vis map", &["map.texinfo.json", "line 1", "qbsp"]);
    }
    let half_life = Folder::of(&plan, Flavour::HalfLife).baked("vis map");
    assert_eq!(ambient(&half_life), levels([none; 4]));
}

#[test]
fn source_flags_what_water_sees_and_measures_how_far_it_is() {
    for flavour in [Flavour::Source19, Flavour::Source20, Flavour::Left4Dead2] {
        let bsp = Folder::of(&Plan::new("w...#m.#."), flavour).baked("vis map");
        let fog: Vec<u8> = lumps::leafs(&bsp).iter().map(|l| l[1] & 1).collect();
        assert_eq!(fog, [0, 0, 1, 1, 1, 0, 0, 0]);
        let (distances, _) = lumps::lump(&bsp, 46).as_chunks();
        let distances: Vec<_> = distances.iter().map(|&d| u16::from_le_bytes(d)).collect();
        let far = u16::MAX;
        assert_eq!(distances, [far, far, 0, 64, 128, far, far, far]);
    }
}

/// The hall with views of at most `cells`. Its nearest portals are then 64 (cells - 1) apart.
fn hall_within(cells: usize) -> Matrix {
    matrix(HALL.len(), |a, b| a.abs_diff(b) <= cells)
}

#[test]
fn flags_limit_the_distance() {
    for (flavour, flags, cells) in [
        (Flavour::Quake, "-visdist 0", 9),
        (Flavour::Quake, "-visdist 128", 3),
        (Flavour::Quake2, "-fast -visdist 127", 2),
        (Flavour::HalfLife, "-maxdistance 128", 2),
        (Flavour::HalfLife, "-maxdistance 129", 3),
        // From a portal's centre, the corners of the third next are 197.3 away.
        (Flavour::Source20, "-radius_override 197", 3),
        (Flavour::Source20, "-radius_override 198", 4),
        (Flavour::Source20, "-radius_override 1", 1),
    ] {
        let rows = written(&Plan::new(HALL), flavour, flags);
        assert_eq!(rows, hall_within(cells), "{flags}");
    }
}

#[test]
fn a_limit_keeps_every_near_pair_and_no_far_one() {
    let plan = Plan::new(MAZE);
    let (cells, all) = (plan.cells(), exact(&plan));
    for flag in ["-visdist", "-maxdistance", "-radius_override"] {
        let rows = written(&plan, Flavour::Source20, &format!("{flag} 300"));
        assert_ne!(rows, all);
        for (a, b) in (0..cells.len()).flat_map(|a| (0..cells.len()).map(move |b| (a, b))) {
            let [x, y] = [0, 1].map(|k| cells[a][k].abs_diff(cells[b][k]));
            if x.max(y) <= 3 && x + y <= 4 {
                assert_eq!(rows[a][b], all[a][b], "{flag}");
            }
            // Far along a plane is not far from it.
            assert!(!rows[a][b] || x.max(y) <= 5 || flag == "-visdist", "{flag}");
        }
    }
}

#[test]
fn the_first_fog_controller_sets_the_radius() {
    let fog = |farz| [("classname", "env_fog_controller"), ("farz", farz)];
    for (farz, flags, cells) in [
        ("198", "", 4),
        ("198", "-radius_override 1", 1),
        ("-1", "", 9),
    ] {
        let plan = Plan::new(HALL).with_entities(&[&[], &fog(farz), &fog("1")]);
        let folder = Folder::of(&plan, Flavour::Source20);
        let bsp = folder.baked(&format!("vis {flags} map"));
        assert_eq!(lumps::pvs(&bsp, HALL.len()), hall_within(cells));
        let is_radial = |leaf: &&[u8]| leaf[7] == 4;
        assert!(
            lumps::leafs(&bsp)
                .iter()
                .all(|l| is_radial(l) == (cells < 9))
        );
        assert!(folder.run(&format!("verify {flags} map")).status.success());
    }
}

#[test]
fn quake3_worldspawn_sets_a_far_plane_that_sky_ignores() {
    // Two portals' radii add up to 90.5.
    for (keys, cells) in [
        (&[("_farplanedist", "102"), ("fogclip", "1")][..], 4),
        (&[("_farplanedist", ""), ("fogclip", "101")], 3),
        (&[("distancecull", "130o")], 3),
        (&[("distancecull", "110e")], 3),
        (&[("distancecull", "90r")], 1),
        (&[("distancecull", "91r")], 9),
        (&[("_farplanedist", "0"), ("fogclip", "1")], 9),
    ] {
        let plan = Plan::new(HALL).with_entities(&[keys]);
        let rows = written(&plan, Flavour::Quake3, "");
        assert_eq!(rows, hall_within(cells), "{keys:?}");
    }
    let plan = Plan::new(".........s").with_entities(&[&[("fogclip", "101")]]);
    let expected = matrix(10, |a, b| a.abs_diff(b) <= 3 || b == 9);
    assert_eq!(written(&plan, Flavour::Quake3, ""), expected);
}

#[test]
fn half_life_entities_add_views() {
    let at = |class, origin, key, value| [("classname", class), ("origin", origin), (key, value)];
    let portal = at("info_portal", "32 32 32", "target", "far");
    let plan = Plan::new("....#.#.#.").with_entities(&[
        &[],
        &at("info_overview_point", "352 32 32", "reverse", "0"),
        &at("info_overview_point", "480 32 32", "reverse", "1"),
        &at("info_overview_point", "288 32 32", "reverse", "1"),
        &[&portal[..], &[("neighbor", "2")]].concat(),
        &at("info_leaf", "608 32 32", "targetname", "far"),
    ]);
    let geometry = exact(&plan);
    let added = |a, b| a == 4 || b == 5 || (a <= 2 && b == 6);
    for flags in ["", "-maxdistance 500"] {
        let expected = matrix(7, |a, b| geometry[a][b] || added(a, b));
        assert_eq!(written(&plan, Flavour::HalfLife, flags), expected);
    }
    assert_eq!(written(&plan, Flavour::Quake, ""), geometry);
}

#[test]
fn half_life_compile_parameters_overrule_the_command_line() {
    let plan = |mode| {
        let parameters = [("classname", "info_compile_parameters"), ("hlvis", mode)];
        Plan::new(MAZE).with_entities(&[&[], &parameters])
    };
    let fast = written(&Plan::new(MAZE), Flavour::HalfLife, "-fast");
    assert_ne!(fast, exact(&plan("")));
    assert_eq!(written(&plan("1"), Flavour::HalfLife, "-full"), fast);
    assert_eq!(
        written(&plan("3"), Flavour::HalfLife, "-fast"),
        exact(&plan(""))
    );
    Folder::of(&plan("0"), Flavour::HalfLife)
        .assert_refused("vis map", &["hlvis", "turns vis off"]);
}

#[test]
fn phsonly_mends_the_phs_without_a_portal_file() {
    let folder = Folder::of(&Plan::new(MAZE), Flavour::Quake2);
    let good = folder.baked("vis map");
    let (mut bad, vis) = (good.clone(), lumps::int(&good, lumps::entry(&good, 3)));
    lumps::set_int(&mut bad, vis + 8, lumps::int(&good, vis + 4));
    assert_ne!(lumps::phs(&bad), lumps::phs(&good));
    folder.write("map.bsp", bad);
    std::fs::remove_file(folder.path("map.prt")).unwrap();
    assert!(folder.baked("vis -phsonly map") == good);
    Folder::of(&Plan::new("."), Flavour::Quake).assert_refused("vis -phsonly map", &["no PHS"]);
}
