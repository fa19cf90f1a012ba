//! Portals whose two cells a compiler may have written the wrong way round.
//!
//! Compilers order a portal's cells by a normal from three of its points. Where those are nearly in
//! a line, the order is noise. The thresholds here only choose which portals let lines pass in both
//! senses, which can add visible pairs but never removes one.

use glam::DVec3;

use crate::{Portal, Result, Scene};

/// How far off its plane a compiler may hold a point: f32 rounding in a level of ordinary size.
const NOISE: f64 = 0.01;
/// Compilers swap from a tilt of 1 in 7, and the noise at two corners adds up.
const HEIGHT_PER_NOISE: f64 = 16.0;
/// Compilers count a point this near to a plane as on it.
const ON_PLANE: f64 = 0.1;
/// A cell with more portals confirms nothing, which keeps the work linear.
const MOST_NEIGHBOURS: usize = 1024;

/// Makes a portal two-sided if its order of cells may be noise, unless its neighbours confirm it.
///
/// The result depends on the geometry alone, not on the order of the portals.
pub(crate) fn repair_slivers(scene: &mut Scene) -> Result<()> {
    let suspects = scene.portals().filter(|(_, portal)| is_suspect(portal));
    let suspects: Vec<_> = suspects.collect();
    if suspects.is_empty() {
        return Ok(());
    }
    let mut neighbours = vec![Vec::new(); scene.cell_count()];
    for (_, portal) in scene.portals() {
        for cell in portal.cells() {
            neighbours[cell.index()].push(portal);
        }
    }
    let doubtful: Vec<_> = (suspects.into_iter())
        .filter(|(_, portal)| sides(portal, &neighbours) != [Side::Behind, Side::InFront])
        .map(|(id, _)| id)
        .collect();
    for id in doubtful {
        scene.portal_mut(id)?.two_sided = true;
    }
    Ok(())
}

/// `None` for a portal without area, which no line passes either way.
fn noise(portal: &Portal) -> Option<f64> {
    Some(NOISE + portal.shape.outline.as_ref()?.bend)
}

/// Most compilers take the normal from points 0, 1 and 2; vbsp takes it from 0, 1 and 3.
fn is_suspect(portal: &Portal) -> bool {
    let Some(noise) = noise(portal) else {
        return false;
    };
    let points = portal.points();
    points[2..].iter().take(2).any(|&third| {
        let [a, b, c] = [points[0], points[1], third].map(DVec3::from);
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        (b - a).cross(c - a).length() <= HEIGHT_PER_NOISE * noise * longest
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    Behind,
    InFront,
    /// On the plane, or on both sides of it.
    Unclear,
}

/// Where the other portals of each of its two cells lie, beyond what noise could explain.
fn sides(portal: &Portal, neighbours: &[Vec<&Portal>]) -> [Side; 2] {
    let origin = DVec3::from(portal.points()[0]);
    let offset = |point: &[f64; 3]| DVec3::from(*point) - origin;
    let corners = || portal.points().iter().map(offset);
    let fan = corners().zip(corners().skip(1)).map(|(a, b)| a.cross(b));
    let normal: DVec3 = fan.sum();
    let reach = corners().map(DVec3::length).fold(0.0, f64::max);
    // The thinner the polygon, the further noise can tilt its plane.
    let tilt = 2.0 * noise(portal).unwrap_or(NOISE) * reach / normal.length();
    let normal = normal.normalize_or_zero();
    portal.cells().map(|cell| {
        let others = &neighbours[cell.index()];
        if others.len() > MOST_NEIGHBOURS {
            return Side::Unclear;
        }
        let reaches = |direction: DVec3| {
            let mut points = others.iter().flat_map(|other| other.points()).map(offset);
            points.any(|point| direction.dot(point) > ON_PLANE + tilt * point.length())
        };
        match (reaches(-normal), reaches(normal)) {
            (true, false) => Side::Behind,
            (false, true) => Side::InFront,
            _ => Side::Unclear,
        }
    })
}

#[cfg(test)]
mod tests {
    use crate::formats::PortalFile;

    const SQUARE: &str = "4 @ (0 0 0) (0 64 0) (0 64 64) (0 0 64)";
    const STRAIGHT_CORNER: &str = "5 @ (0 0 0) (0 32 0) (0 64 0) (0 64 64) (0 0 64)";
    const STRAIGHT_FOR_VBSP: &str = "4 @ (0 0 0) (0 64 0) (0 32 64) (0 0 0.01)";
    const NEEDLE: &str = "3 @ (0 0 0) (0 64 0) (0 64 0.001)";

    /// Whether the middle portal of a corridor of four cells is two-sided, in any order of portals.
    fn is_two_sided(middle: &str, cells: &str, last_x: i32) -> bool {
        let door = |cells, x: i32| SQUARE.replace('@', cells).replace("(0", &format!("({x}"));
        let mut lines = [
            middle.replace('@', cells),
            door("0 1", -64),
            door("2 3", last_x),
        ];
        let answers = [0, 1, 2].map(|place| {
            let text = format!("PRT1\n4\n3\n{}", lines.join("\n"));
            lines.rotate_right(1);
            let scene = PortalFile::parse(text.as_bytes(), "corridor")
                .unwrap()
                .into_scene();
            let marks: Vec<_> = scene.portals().map(|(_, p)| p.two_sided).collect();
            assert!(!marks[(place + 1) % 3] && !marks[(place + 2) % 3]);
            marks[place]
        });
        assert_eq!(answers, [answers[0]; 3]);
        answers[0]
    }

    #[test]
    fn a_sound_corner_is_believed() {
        assert!(!is_two_sided(SQUARE, "1 2", 64));
        assert!(!is_two_sided(SQUARE, "2 1", 64));
    }

    #[test]
    fn a_straight_corner_needs_both_cells_to_confirm_it() {
        for middle in [STRAIGHT_CORNER, STRAIGHT_FOR_VBSP] {
            assert!(!is_two_sided(middle, "1 2", 64));
            assert!(is_two_sided(middle, "2 1", 64));
            assert!(is_two_sided(middle, "1 2", -32));
        }
    }

    #[test]
    fn a_needle_has_no_plane_to_confirm() {
        assert!(is_two_sided(NEEDLE, "1 2", 64));
    }
}
