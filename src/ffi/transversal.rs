//! Lines through lines, segments, polygons and polytopes.

use std::ffi::c_char;

use super::boundary::*;
use crate::transversal::{self, Count, Enumeration, FamilyKind, Transversals};

pub const INFINITELY_MANY: u32 = 0xFFFFFFFF;
pub const THROUGH_POINT: u32 = 0xFFFFFFFF;
pub const FAMILY_PENCIL: u32 = 1;
pub const FAMILY_REGULUS: u32 = 2;
pub const FAMILY_PLANE: u32 = 3;
pub const FAMILY_STAR: u32 = 4;
pub const FAMILY_CONGRUENCE: u32 = 5;
pub const FAMILY_SHEAF: u32 = 6;

#[repr(C)]
pub struct PointSet {
    points: *const f64,
    count: usize,
}

#[repr(C)]
pub struct PlaneThrough {
    points: *const f64,
    index: u32,
}

#[repr(C)]
pub struct Line {
    plucker: [f64; 6],
    point: [f64; 3],
    direction: [f64; 3],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Family {
    kind: u32,
    dimension: u32,
    first_sample: usize,
    sample_count: usize,
    point: [f64; 4],
    plane: [f64; 4],
}

/// Each line and family comes with the numbers of the input that gives it.
#[derive(Default)]
pub struct Lines {
    /// The isolated lines, then the samples of the families.
    lines: Vec<(transversal::Line, Vec<u32>)>,
    isolated: usize,
    families: Vec<(Family, Vec<u32>)>,
    is_infinite: bool,
}

impl Lines {
    fn new(
        lines: impl IntoIterator<Item = (transversal::Line, Vec<u32>)>,
        families: impl IntoIterator<Item = (transversal::Family, Vec<u32>)>,
    ) -> Self {
        let mut lines: Vec<_> = lines.into_iter().collect();
        let isolated = lines.len();
        let describe = |(family, sources): (transversal::Family, _)| {
            let described = Family {
                kind: match family.kind {
                    FamilyKind::Pencil => FAMILY_PENCIL,
                    FamilyKind::Regulus => FAMILY_REGULUS,
                    FamilyKind::Plane => FAMILY_PLANE,
                    FamilyKind::Star => FAMILY_STAR,
                    FamilyKind::Congruence => FAMILY_CONGRUENCE,
                    FamilyKind::Sheaf => FAMILY_SHEAF,
                },
                dimension: family.kind.dimension(),
                first_sample: lines.len(),
                sample_count: family.samples.len(),
                point: family.point.unwrap_or_default(),
                plane: family.plane.unwrap_or_default(),
            };
            lines.extend(unsourced(family.samples));
            (described, sources)
        };
        let families: Vec<_> = families.into_iter().map(describe).collect();
        Self {
            lines,
            isolated,
            is_infinite: !families.is_empty(),
            families,
        }
    }
}

fn unsourced<T>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = (T, Vec<u32>)> {
    items.into_iter().map(|item| (item, Vec::new()))
}

impl From<Enumeration> for Lines {
    fn from(Enumeration { lines, families }: Enumeration) -> Self {
        Self::new(
            lines
                .into_iter()
                .map(|found| (found.item, found.quadruples.into_flattened())),
            families
                .into_iter()
                .map(|found| (found.item, found.quadruples.into_flattened())),
        )
    }
}

fn number(count: Count) -> u32 {
    match count {
        Count::Finite(count) => count,
        Count::Infinite => INFINITELY_MANY,
    }
}

fn item<T>(items: &[T], index: usize) -> Result<&T> {
    items.get(index).ok_or_else(|| {
        let count = items.len();
        refusal(
            ERROR_INVALID,
            format!("the index {index} is out of range; give one below {count}"),
        )
    })
}

/// # Safety
/// Unless null, `sets` has `count` items, each with its points, which all last for `'a`.
unsafe fn point_sets<'a>(sets: *const PointSet, count: usize) -> Result<Vec<&'a [[f64; 3]]>> {
    // SAFETY: the caller's promise.
    unsafe {
        let sets = array(sets, count, "sets")?.iter();
        sets.map(|set| array(set.points.cast(), set.count, "set.points"))
            .collect()
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_count_line_transversals(
    lines: *const [[f64; 4]; 2],
    line_count: usize,
    out: Out<u32>,
) -> Status {
    answer(out, || {
        // SAFETY: the header asks for `line_count` pairs of points.
        let lines = unsafe { array(lines, line_count, "lines") }?;
        Ok(number(transversal::count_line_transversals(lines)?))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_count_segment_transversals(
    segments: *const [[f64; 4]; 2],
    segment_count: usize,
    out: Out<u32>,
) -> Status {
    answer(out, || {
        // SAFETY: the header asks for `segment_count` pairs of points.
        let segments = unsafe { array(segments, segment_count, "segments") }?;
        Ok(number(transversal::count_segment_transversals(segments)?))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_has_transversal(
    segments: *const [[f64; 4]; 2],
    segment_count: usize,
    out: Out<bool>,
) -> Status {
    answer(out, || {
        // SAFETY: the header asks for `segment_count` pairs of points.
        let segments = unsafe { array(segments, segment_count, "segments") }?;
        Ok(transversal::has_transversal(segments)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn stabvis_transversal_is_blocked(
    segments: Option<&[[[f64; 4]; 2]; 4]>,
    index: u32,
    triangle: Option<&[[f64; 4]; 3]>,
    out: Out<bool>,
) -> Status {
    answer(out, || {
        let (segments, triangle) = (need(segments, "segments")?, need(triangle, "triangle")?);
        Ok(transversal::is_blocked(segments, index as usize, triangle)?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_compare_planes(
    axis: Option<&[[f64; 4]; 2]>,
    reference: Option<&[f64; 4]>,
    first: PlaneThrough,
    second: PlaneThrough,
    out: Out<i32>,
) -> Status {
    let plane = |PlaneThrough { points, index }| -> Result<_> {
        // SAFETY: the header asks for one point, or for three lines.
        Ok(unsafe {
            match index {
                THROUGH_POINT => {
                    transversal::PlaneThrough::Point(array(points.cast(), 1, "points")?[0])
                }
                _ => transversal::PlaneThrough::Transversal {
                    lines: array(points.cast(), 1, "points")?[0],
                    index: index as usize,
                },
            }
        })
    };
    answer(out, || {
        let (axis, &reference) = (need(axis, "axis")?, need(reference, "reference")?);
        Ok(transversal::compare_planes(axis, reference, &plane(first)?, &plane(second)?)? as i32)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_line_transversals(
    lines: *const [[f64; 4]; 2],
    line_count: usize,
    out: New<Lines>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for `line_count` pairs of points.
        let lines = unsafe { array(lines, line_count, "lines") }?;
        Ok(match transversal::line_transversals(lines)? {
            Some(found) => Lines::new(unsourced(found), []),
            None => Lines {
                is_infinite: true,
                ..Lines::default()
            },
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_segment_transversals(
    segments: *const [[f64; 4]; 2],
    segment_count: usize,
    out: New<Lines>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for `segment_count` pairs of points.
        let segments = unsafe { array(segments, segment_count, "segments") }?;
        let Transversals { lines, families } = transversal::segment_transversals(segments)?;
        Ok(Lines::new(unsourced(lines), unsourced(families)))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_lines_through_segments(
    segments: *const [[f64; 3]; 2],
    segment_count: usize,
    out: New<Lines>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for `segment_count` pairs of points.
        let segments = unsafe { array(segments, segment_count, "segments") }?;
        Ok(transversal::lines_through_segments(segments)?.into())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_lines_tangent_to_polytopes(
    sets: *const PointSet,
    set_count: usize,
    out: New<Lines>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for `set_count` sets.
        let polytopes = unsafe { point_sets(sets, set_count) }?;
        Ok(transversal::lines_tangent_to_polytopes(&polytopes)?.into())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_stab_polygons(
    sets: *const PointSet,
    set_count: usize,
    out: New<Lines>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for `set_count` sets.
        let stabbing = transversal::stab_polygons(&unsafe { point_sets(sets, set_count) }?)?;
        let extremal = stabbing.extremal.into_iter().map(|found| {
            let edges = found.edges.iter().flat_map(|at| [at.polygon, at.edge]);
            (found.line, edges.collect())
        });
        Ok(Lines::new(unsourced(stabbing.line).chain(extremal), []))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn stabvis_lines_destroy(_lines: Option<Box<Lines>>) {}

#[unsafe(no_mangle)]
pub extern "C" fn stabvis_lines_count(
    lines: Option<&Lines>,
    line_count: Out<usize>,
    family_count: Out<usize>,
    infinite: Out<bool>,
) -> Status {
    guard(|| {
        let lines = need(lines, "lines")?;
        offer(line_count, lines.isolated);
        offer(family_count, lines.families.len());
        offer(infinite, lines.is_infinite);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn stabvis_lines_get(lines: Option<&Lines>, index: usize, out: Out<Line>) -> Status {
    answer(out, || {
        let (line, _) = item(&need(lines, "lines")?.lines, index)?;
        let (point, direction) = line.point_and_direction().unwrap_or_default();
        Ok(Line {
            plucker: line.plucker(),
            point,
            direction,
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_lines_exact(
    lines: Option<&Lines>,
    index: usize,
    text: *mut c_char,
    capacity: usize,
    count: Out<usize>,
) -> Status {
    guard(|| {
        // SAFETY: the header asks for room for `capacity` characters.
        let buffer = unsafe { Buffer::<u8>::new(text.cast(), capacity, count) }?;
        let exact = item(&need(lines, "lines")?.lines, index)?.0.exact();
        buffer
            .fill(format!("{} {} {}\0", exact.a.join(" "), exact.b.join(" "), exact.c).into_bytes())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_lines_sources(
    lines: Option<&Lines>,
    index: usize,
    sources: *mut u32,
    capacity: usize,
    count: Out<usize>,
) -> Status {
    guard(|| {
        // SAFETY: the header asks for room for `capacity` items.
        let buffer = unsafe { Buffer::new(sources, capacity, count) }?;
        buffer.fill(item(&need(lines, "lines")?.lines, index)?.1.iter().copied())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn stabvis_lines_family(
    lines: Option<&Lines>,
    index: usize,
    out: Out<Family>,
    sources: *mut u32,
    capacity: usize,
    count: Out<usize>,
) -> Status {
    answer(out, || {
        // SAFETY: the header asks for room for `capacity` items.
        let buffer = unsafe { Buffer::new(sources, capacity, count) }?;
        let (family, numbers) = item(&need(lines, "lines")?.families, index)?;
        buffer.fill(numbers.iter().copied()).map(|()| *family)
    })
}
