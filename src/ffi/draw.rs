//! Debug drawing through the host's callback.

use std::ffi::c_void;

use glam::DVec3;

use super::bake::Bake;
use super::boundary::*;
use super::portals::witness;
use super::scene::Scene;
use crate::{Portal, Sight, Viewer};

pub const DRAW_OPEN_PORTAL: u32 = 1;
pub const DRAW_CLOSED_PORTAL: u32 = 2;
pub const DRAW_OCCLUDER: u32 = 4;
pub const DRAW_SIGHTLINE: u32 = 8;
pub const DRAW_ALL: u32 = 0xFFFFFFFF;

pub type LineFn = extern "C" fn(context: *mut c_void, from: &[f64; 3], to: &[f64; 3], kind: u32);

#[repr(C)]
pub struct Draw {
    size: u32,
    kinds: u32,
    context: *mut c_void,
    line: Option<LineFn>,
}

impl Draw {
    fn wants(&self, kind: u32) -> bool {
        self.kinds == DRAW_ALL || self.kinds & kind != 0
    }

    fn segment(&self, from: &[f64; 3], to: &[f64; 3], kind: u32) {
        if let Some(line) = self.line.filter(|_| self.wants(kind)) {
            line(self.context, from, to, kind);
        }
    }

    fn outline(&self, points: &[[f64; 3]], kind: u32) {
        for (from, to) in points.iter().zip(points.iter().cycle().skip(1)) {
            self.segment(from, to, kind);
        }
    }

    fn portal(&self, portal: &Portal, is_shut: bool) {
        let is_open = portal.is_open() && !is_shut;
        self.outline(
            portal.points(),
            if is_open {
                DRAW_OPEN_PORTAL
            } else {
                DRAW_CLOSED_PORTAL
            },
        );
    }
}

/// # Safety
/// `draw` is null, or starts with its size.
unsafe fn drawing(draw: *const Draw, body: impl FnOnce(&Draw) -> Result) -> Status {
    guard(|| {
        // SAFETY: the caller's promise.
        let draw = unsafe { sized(draw, "draw") }?;
        need(draw.line, "draw.line")?;
        body(draw)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_scene_draw(scene: Option<&Scene>, draw: *const Draw) -> Status {
    let body = |draw: &Draw| {
        let scene = &need(scene, "scene")?.inner;
        scene
            .portals()
            .for_each(|(_, portal)| draw.portal(portal, false));
        for (_, occluder) in scene.occluders().filter(|_| draw.wants(DRAW_OCCLUDER)) {
            occluder
                .triangles()
                .for_each(|triangle| draw.outline(&triangle, DRAW_OCCLUDER));
        }
        Ok(())
    };
    // SAFETY: the header asks for a struct that starts with its size.
    unsafe { drawing(draw, body) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_viewer_draw(viewer: Option<&Viewer>, draw: *const Draw) -> Status {
    let body = |draw: &Draw| {
        let viewer = need(viewer, "viewer")?;
        for (id, portal) in viewer.scene().portals() {
            if portal.cells().iter().any(|cell| viewer.sees(cell.index())) {
                draw.portal(portal, viewer.is_shut(id));
            }
        }
        Ok(())
    };
    // SAFETY: the header asks for a struct that starts with its size.
    unsafe { drawing(draw, body) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_bake_draw_witness(
    bake: Option<&Bake>,
    a: u32,
    b: u32,
    draw: *const Draw,
) -> Status {
    let body = |draw: &Draw| {
        let (Sight::Visible(line), portals, scene) = witness(bake, a, b)? else {
            return Ok(());
        };
        let (start, along) = (
            DVec3::from(line[0]),
            DVec3::from(line[1]) - DVec3::from(line[0]),
        );
        // The stretch of the line that lies abreast of its portals, and a little more.
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for id in portals {
            let portal = scene.portal(id)?;
            draw.portal(portal, false);
            for &point in portal.points() {
                let share = along.dot(DVec3::from(point) - start) / along.length_squared();
                let size = DVec3::from(point).distance(portal.points()[0].into()) / along.length();
                (low, high) = (low.min(share - size), high.max(share + size));
            }
        }
        let [from, to] = [low, high].map(|share| (start + along * share).into());
        draw.segment(&from, &to, DRAW_SIGHTLINE);
        Ok(())
    };
    // SAFETY: the header asks for a struct that starts with its size.
    unsafe { drawing(draw, body) }
}
