//! `stabvis explain`.

use glam::DVec3;
use stabvis::formats::PortalFile;
use stabvis::internal::explain::{Stop, nearest_routes};

use crate::model::Model;
use crate::{assert_mentions, bake, shared};

#[test]
fn a_visible_pair_gets_its_line_and_a_pointfile() {
    let folder = Model::corridor(&[1.0, 2.0, 3.5]).folder();
    let text = folder.run("explain level.obj a d-room --pointfile line.pts");
    assert!(text.starts_with("visible\n"));
    assert_mentions(
        &text,
        &[
            "portal 0 \"a-portal\" at (4 ",
            "portal 2 \"c-portal\" at (12 ",
            "into cell 3 \"d-room\"",
        ],
    );
    let point = |line: &str| {
        DVec3::from_slice(
            &line
                .split(' ')
                .map(|x| x.parse().unwrap())
                .collect::<Vec<_>>(),
        )
    };
    let points: Vec<_> = std::fs::read_to_string(folder.path("line.pts"))
        .unwrap()
        .lines()
        .map(point)
        .collect();
    let (from, to) = (points[0], points[points.len() - 1]);
    assert!(from.x < 4.0 && to.x > 12.0);
    for (x, z) in [(4.0, 1.0), (8.0, 2.0), (12.0, 3.5)] {
        let crossing = from.lerp(to, (x - from.x) / (to.x - from.x));
        assert!(
            (0.0..2.0).contains(&crossing.y) && (z..z + 1.0).contains(&crossing.z),
            "{crossing}"
        );
    }
}

#[test]
fn cells_go_by_number_name_or_position() {
    let mut model = Model::corridor(&[1.0, 1.0]);
    model.0[0].faces = crate::model::block([-4.0, 0.0, 0.0], [4.0, 3.0, 8.0]);
    let folder = model.folder();
    for pair in ["0 2", "a-room C", "-2,1,1 (10,1,7.5)"] {
        assert_mentions(
            folder.run(&format!("explain level.obj {pair}")),
            &["from cell 0 \"a-room\" to cell 2 \"c-room\""],
        );
    }
    assert_mentions(folder.run("explain level.obj 1 b"), &["visible", "itself"]);
    folder.assert_refused("explain level.obj 0 3", &["there is no cell 3"]);
    folder.assert_refused("explain level.obj 0 attic", &["\"attic\"", "\"a-room\""]);
    folder.assert_refused("explain level.obj 0 1,50,1", &["no cell holds (1 50 1)"]);
}

#[test]
fn a_hidden_pair_gets_the_edges_and_by_how_much() {
    // The outer doors end at z = 2 and the middle one starts at z = 5: a line at 3.5 misses each by 1.5.
    let folder = Model::corridor(&[1.0, 5.0, 1.0]).folder();
    let text = folder.run("explain level.obj a d --pointfile line.pts");
    assert!(text.starts_with("hidden\n") && !folder.path("line.pts").exists());
    assert_mentions(
        &text,
        &["misses by 1.5,", "\"d-room\", the first that is hidden"],
    );
    for (name, x, z) in [("a", 4, 2), ("b", 8, 5), ("c", 12, 2)] {
        let line = text
            .lines()
            .find(|line| line.contains(&format!("\"{name}-portal\" from")))
            .unwrap();
        assert_mentions(line, &[&format!("({x} 0 {z})"), &format!("({x} 2 {z})")]);
    }
    assert_mentions(
        Model::corridor(&[1.0, 2.0, 1.0])
            .folder()
            .run("explain level.obj a d"),
        &["hidden", "only grazes"],
    );
}

#[test]
fn a_hidden_pair_gets_the_occluders_that_stop_its_lines() {
    let mut model = Model::corridor(&[1.0, 1.0]);
    model
        .sheet("low-occluder", [5.0, -1.0, 0.0], [5.0, 1.5, 3.0])
        .sheet("high-occluder", [7.0, 0.25, 0.0], [7.0, 3.0, 3.0])
        .sheet("aside-occluder", [6.0, 0.0, 5.0], [6.0, 3.0, 8.0]);
    let text = model.folder().run("explain level.obj a c");
    assert_mentions(
        &text,
        &[
            "hidden",
            "\"low-occluder\" stops",
            "at (5 ",
            "\"high-occluder\" stops",
            "at (7 ",
        ],
    );
    let counts = text.lines().flat_map(|line| {
        line.split_once(" stops ")?
            .1
            .split_once(',')?
            .0
            .parse::<u32>()
            .ok()
    });
    assert_eq!(counts.sum::<u32>(), 200, "{text}");
}

#[test]
fn a_turn_and_a_missing_link_are_told_apart() {
    let mut model = Model::default();
    model
        .block("hall-room", [0.0, 0.0, 0.0], [4.0, 3.0, 8.0])
        .block("left-room", [4.0, 0.0, 0.0], [8.0, 3.0, 4.0])
        .block("right-room", [4.0, 0.0, 4.0], [8.0, 3.0, 8.0])
        .block("vault-room", [20.0; 3], [22.0; 3])
        .sheet("left-portal", [4.0, 0.0, 1.0], [4.0, 2.0, 2.0])
        .sheet("right-portal", [4.0, 0.0, 5.0], [4.0, 2.0, 6.0]);
    let folder = model.folder();
    assert_mentions(
        folder.run("explain level.obj left right"),
        &[
            "turns back",
            "passed portal 0 \"left-portal\" can pass portal 1",
        ],
    );
    assert_mentions(
        folder.run("explain level.obj left vault"),
        &["hidden", "no chain of portals"],
    );
}

/// The search knows nothing of the bake, so it must find no line where the bake has none.
#[test]
fn on_a_real_map_no_route_of_a_hidden_pair_has_a_line() {
    let Some(folder) = shared::folder("on_a_real_map_no_route_of_a_hidden_pair_has_a_line") else {
        return;
    };
    let scene = PortalFile::parse(&shared::read(&folder.join("maps/dm4.prt")), "dm4")
        .unwrap()
        .into_scene();
    let pvs = bake(&scene);
    let mut near_misses = 0;
    for a in (0..scene.cell_count()).step_by(12) {
        // Just past the rim of what it sees.
        let mut portals = scene
            .portals()
            .map(|(_, portal)| portal.cells().map(|cell| cell.index()));
        let Some([_, b]) = portals.find(|&[near, far]| pvs.sees(a, near) && !pvs.sees(a, far))
        else {
            continue;
        };
        let routes = nearest_routes(&scene, a, b);
        assert!(!routes.is_empty());
        for route in routes {
            assert_eq!((route.cells[0], route.cells[route.portals.len()]), (a, b));
            if let Stop::Edges { miss, edges } = route.stop {
                assert!(miss > -0.001 && !edges.is_empty(), "{a} {b}: {miss}");
                near_misses += 1;
            }
        }
    }
    assert!(near_misses > 5, "{near_misses}");
}
