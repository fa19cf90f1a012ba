//! What Source derives from the PVS: which leafs are seen from under water, and how near water is.

use glam::Vec3;

use super::Bsp;
use super::cells::Cells;
use super::faces::Faces;
use super::layout::Lump;
use super::records::Record;
use super::rows::Rows;
use crate::Result;

const SOLID: i32 = 0x1;
const SLIME: i32 = 0x10;
const TEST_FOG_VOLUME: i32 = 0x100;
const WARP: i32 = 0x8;
/// In byte 7 of a leaf. It tells the light tool that a radius may have hidden the sky.
const RADIAL: u8 = 0x04;

/// The lowest corner and the highest, in single precision as the game's tools have them.
type Extent = [Vec3; 2];

fn has_water(leaf: Record) -> bool {
    leaf.i16(28) != -1
}

/// The new leaf lump and the lump of distances.
pub(super) fn lumps(
    bsp: &Bsp,
    cells: &Cells,
    rows: &Rows,
    is_radial: bool,
) -> Result<[(Lump, Vec<u8>); 2]> {
    let table = bsp.table(Lump::Leafs)?;
    let leafs: Vec<Record> = table.iter().collect();
    let others_seen = |cell: usize| rows.row(cell).filter(move |&seen| seen != cell);

    let mut is_seen_from_water = vec![false; cells.count()];
    let is_clear_water = |&n: &usize| has_water(leafs[n]) && leafs[n].i32(0) & (SOLID | SLIME) == 0;
    for cell in (0..cells.count()).filter(|&c| cells.leafs_of(c).iter().any(is_clear_water)) {
        others_seen(cell).for_each(|seen| is_seen_from_water[seen] = true);
    }
    let tests_fog = |n: usize| {
        let is_dry_and_open = !has_water(leafs[n]) && leafs[n].i32(0) & SOLID == 0;
        is_dry_and_open && cells.of_leaf(n).is_some_and(|c| is_seen_from_water[c])
    };
    let wet_leafs = |cell: usize| {
        let all = cells.leafs_of(cell).iter().copied();
        all.filter(|&n| has_water(leafs[n]) || tests_fog(n))
    };

    let surfaces = (0..cells.count()).map(|c| water_surfaces(bsp, wet_leafs(c).map(|n| leafs[n])));
    let surfaces = surfaces.collect::<Result<Vec<_>>>()?;
    let mut distances = vec![u16::MAX; leafs.len()];
    for cell in 0..cells.count() {
        for n in wet_leafs(cell) {
            let corner = |at: usize| Vec3::from([0, 2, 4].map(|k| f32::from(leafs[n].i16(at + k))));
            let (low, high) = (corner(8), corner(14));
            let gap = |[from, to]: &Extent| (low - to).max(from - high).max(Vec3::ZERO).length();
            let gaps = others_seen(cell).flat_map(|seen| &surfaces[seen]).map(gap);
            distances[n] = gaps.fold(f32::from(u16::MAX), f32::min) as u16;
        }
    }

    let flagged = table.edited(|n, leaf| {
        let flag = if tests_fog(n) { TEST_FOG_VOLUME } else { 0 };
        let contents = leafs[n].i32(0) & !TEST_FOG_VOLUME | flag;
        leaf[..4].copy_from_slice(&contents.to_le_bytes());
        leaf[7] |= if is_radial { RADIAL } else { 0 };
    });
    let distances = distances.into_iter().flat_map(u16::to_le_bytes).collect();
    Ok([(Lump::Leafs, flagged), (Lump::WaterDistances, distances)])
}

fn water_surfaces<'a>(bsp: &Bsp, leafs: impl Iterator<Item = Record<'a>>) -> Result<Vec<Extent>> {
    const NO_TEXINFO: usize = 0xffff;
    let (faces, leaf_faces) = (Faces::new(bsp)?, bsp.table(Lump::LeafFaces)?);
    let mut extents = Vec::new();
    for leaf in leafs {
        for listed in (leaf_faces.range(leaf.short_index(20), leaf.short_index(22))?).iter() {
            let face = faces.records.get(listed.short_index(0))?;
            let texinfo = faces.texinfo_number(face);
            if texinfo != NO_TEXINFO && faces.texinfos.get(texinfo)?.i32(64) & WARP != 0 {
                let corners = faces.corners(face)?.into_iter().map(|p| [p.as_vec3(); 2]);
                extents.extend(corners.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]));
            }
        }
    }
    Ok(extents)
}
