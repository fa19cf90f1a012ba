//! Doom 3 `.proc` files.

use glam::DVec3;
use stabvis::formats::ProcFile;
use stabvis::{Portal, Scene};

use crate::{assert_mentions, bake, shared};

const TWO_AREAS: &str = include_str!("two_areas.proc");

fn parse(text: &str) -> stabvis::Result<ProcFile> {
    ProcFile::parse(text.as_bytes(), "a.proc")
}

#[test]
fn areas_are_located_and_only_backed_surfaces_are_walls() {
    let file = parse(TWO_AREAS).unwrap();
    assert_eq!(
        (file.scene().cell_count(), file.scene().portal_count()),
        (2, 1)
    );
    assert_eq!(
        [-70.0, -10.0, 10.0].map(|x| file.locator().locate([x, 1.0, 1.0])),
        [None, Some(0), Some(1)]
    );
    assert_eq!(file.surfaces(0).len(), 2);
    assert_eq!(file.walls(0).collect::<Vec<_>>(), file.surfaces(0)[..1]);
}

#[test]
fn a_map_of_one_area_has_no_portals_or_nodes() {
    let file = parse("mapProcFile003\nmodel { \"_area0\" 0 }").unwrap();
    assert_eq!(
        (file.scene().cell_count(), file.locator().locate([5.0; 3])),
        (1, Some(0))
    );
}

#[test]
fn faults_are_located() {
    let cases = [
        (
            "mapProcFile003",
            "PROC 4",
            "does not start with mapProcFile003",
        ),
        (
            "4 0 1 (",
            "4 0 2 (",
            "line 23: portal's area 2 is out of range",
        ),
        (
            "-2 -1",
            "-3 -1",
            "line 28: expected a node, or one of the 2 areas",
        ),
        ("-2 -1", "1 -1", "node 1 "),
        ("0 1 2\n}\n/*", "0 1 3\n}\n/*", "line 10: vertex 3"),
        ("( -32 0 0", "( -32 x 0", "line 13: expected a number"),
        ("_area1", "_area2", "_area2, but only 2 areas"),
    ];
    for (old, new, expected) in cases {
        assert_mentions(
            parse(&TWO_AREAS.replace(old, new)).unwrap_err(),
            &["a.proc: ", expected],
        );
    }
    for length in 0..TWO_AREAS.trim_end().len() {
        assert!(
            parse(&TWO_AREAS[..length]).is_err()
                || !TWO_AREAS[..length].contains("interAreaPortals")
                    && length < TWO_AREAS.find("_area1").unwrap(),
            "{length}"
        );
    }
}

fn corners(portal: &Portal) -> Vec<DVec3> {
    portal.points().iter().map(|&p| p.into()).collect()
}

fn normal(corners: &[DVec3]) -> DVec3 {
    let fan = corners
        .windows(2)
        .map(|pair| (pair[0] - corners[0]).cross(pair[1] - corners[0]));
    fan.sum::<DVec3>().normalize()
}

/// The cells that a line leaves and enters at each portal that it crosses, in order.
fn crossed(scene: &Scene, from: DVec3, along: DVec3) -> Vec<(f64, [usize; 2])> {
    let crossing = |(_, portal): (_, &Portal)| {
        let corners = corners(portal);
        let (normal, [back, front]) = (normal(&corners), portal.cells().map(|cell| cell.index()));
        let at = normal.dot(corners[0] - from) / normal.dot(along);
        let mut edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let is_inside = edges
            .all(|(&a, &b)| (b - a).normalize().cross(from + along * at - a).dot(normal) > 0.01);
        (is_inside && normal.dot(along.normalize()).abs() > 1e-6).then_some((
            at,
            if normal.dot(along) > 0.0 {
                [back, front]
            } else {
                [front, back]
            },
        ))
    };
    let mut all: Vec<_> = scene.portals().flat_map(crossing).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all
}

#[test]
fn no_sampled_line_through_real_portals_joins_a_hidden_pair() {
    let Some(folder) = shared::folder("no_sampled_line_through_real_portals_joins_a_hidden_pair")
    else {
        return;
    };
    for (name, areas, portals) in [("canal", 33, 48), ("canal_early", 15, 25)] {
        let file = ProcFile::parse(
            &shared::read(&folder.join(format!("foreign/doom3/{name}.proc"))),
            name,
        )
        .unwrap();
        let (scene, pvs) = (file.scene(), bake(file.scene()));
        assert_eq!((scene.cell_count(), scene.portal_count()), (areas, portals));
        let polygons: Vec<_> = scene.portals().map(|(_, portal)| corners(portal)).collect();
        let random = &mut fastrand::Rng::with_seed(3);
        let mut point = || point_in(&polygons[random.usize(..portals)], random);
        let mut joined = std::collections::BTreeSet::new();
        for _ in 0..40_000 {
            let (from, to) = (point(), point());
            // Each area, with those that the line can have come from.
            let mut sources: Vec<_> = (0..areas).map(|area| 1u64 << area).collect();
            for (_, [left, entered]) in crossed(scene, from, to - from) {
                sources[entered] |= sources[left];
            }
            for (b, seen) in sources.into_iter().enumerate() {
                joined.extend((0..areas).filter(|a| seen >> a & 1 != 0).map(|a| (a, b)));
            }
        }
        assert!(joined.iter().all(|&(a, b)| pvs.sees(a, b)), "{name}");
        // The sample is worth something only if it finds nearly all that is visible, and much is hidden.
        assert!(
            joined.len() as u64 * 100 >= pvs.pair_count() * 95,
            "{name}: {} of {}",
            joined.len(),
            pvs.pair_count()
        );
        assert!(pvs.pair_count() < (areas * areas * 2 / 3) as u64);
        assert_nodes_agree_with_portals(&file);
    }
}

/// A portal's polygon may reach into walls and other areas, but somewhere it parts its own two.
fn assert_nodes_agree_with_portals(file: &ProcFile) {
    let random = &mut fastrand::Rng::with_seed(4);
    for (id, portal) in file.scene().portals() {
        let (corners, expected) = (
            corners(portal),
            portal.cells().map(|cell| Some(cell.index())),
        );
        let sides = |point: DVec3| {
            [-0.5, 0.5].map(|far| {
                file.locator()
                    .locate((point + normal(&corners) * far).into())
            })
        };
        assert!(
            (0..1000).any(|_| sides(point_in(&corners, random)) == expected),
            "{id}"
        );
    }
}

fn point_in(corners: &[DVec3], random: &mut fastrand::Rng) -> DVec3 {
    let weights: Vec<_> = corners.iter().map(|_| random.f64().powi(4)).collect();
    let sum: DVec3 = corners.iter().zip(&weights).map(|(p, w)| p * w).sum();
    sum / weights.iter().sum::<f64>()
}
