//! A BSP with its portal file: from a PVS to the new BSP, and back.

use super::ambient::{self, Silenced};
use super::cells::{Cells, stale};
use super::distance::{Distances, Graph, Limit, limits};
use super::entities::{Entity, entities};
use super::layout::{Family, Lump};
use super::records::put_index;
use super::rows::Rows;
use super::tree::Tree;
use super::{Bsp, half_life, visibility, water};
use crate::formats::PortalFile;
use crate::formats::prt::Dialect;
use crate::{Error, Pvs, Result, Scene};

/// A BSP and the portal file of the same compile.
pub struct Map {
    bsp: Bsp,
    portals: PortalFile,
    entities: Vec<Entity>,
    pub(super) tree: Tree,
    pub(super) cells: Cells,
    pub(super) graph: Graph,
    pub(super) limits: Vec<Limit>,
}

impl Map {
    /// Refuses files whose counts differ. [`Self::check_geometry`] looks closer.
    pub fn new(bsp: Bsp, portals: PortalFile, distances: Distances) -> Result<Self> {
        let read = || {
            Ok((
                Tree::new(&bsp)?,
                Cells::new(&bsp, &portals)?,
                entities(&bsp)?,
            ))
        };
        let (tree, cells, entities) = read().map_err(|e: Error| e.at(&bsp.name))?;
        Ok(Self {
            limits: limits(bsp.family(), &entities, distances),
            graph: Graph::new(&portals),
            bsp,
            portals,
            entities,
            tree,
            cells,
        })
    }

    /// Refuses portals that do not lie where the BSP's tree has them.
    pub fn check_geometry(&self) -> Result<()> {
        self.named(self.cells.check_geometry(&self.tree, &self.portals))
    }

    fn named<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|e| e.at(&self.bsp.name))
    }

    /// The family of games.
    pub fn family(&self) -> &'static str {
        self.bsp.family().name()
    }

    /// Whether the BSP is Half-Life's.
    pub fn is_half_life(&self) -> bool {
        self.bsp.family() == Family::HalfLife
    }

    /// The BSP as it was read.
    pub fn bytes(&self) -> &[u8] {
        self.bsp.file.bytes()
    }

    /// The scene to bake, with the world's opaque faces if they are to occlude.
    pub fn scene(&self, with_faces: bool) -> Result<Scene> {
        let mut scene = self.portals.scene().clone();
        if with_faces {
            self.bsp.add_occluder_to(&mut scene)?;
        }
        Ok(scene)
    }

    /// Whether the map itself asks for a fast vis or a full one, whatever the command line says.
    pub fn wants_fast(&self) -> Result<Option<bool>> {
        match self.is_half_life() {
            true => self.named(half_life::wants_fast(&self.entities)),
            false => Ok(None),
        }
    }

    fn check_fit(&self, cells: usize) -> Result<()> {
        let count = self.cells.count();
        match cells == count {
            true => Ok(()),
            false => self.named(Err(stale(format_args!(
                "it has {count} cells and the visibility has {cells}"
            )))),
        }
    }

    pub(super) fn limited(&self, pvs: &Pvs) -> Result<Rows> {
        self.check_fit(pvs.cell_count())?;
        let apply = |rows, limit: &Limit| limit.apply(&self.graph, &rows);
        self.limits.iter().try_fold(Rows::from_pvs(pvs)?, apply)
    }

    /// `pvs` within the distance limits, and with what the map's entities add.
    pub fn rows(&self, pvs: &Pvs) -> Result<Rows> {
        let mut rows = self.limited(pvs)?;
        if self.is_half_life() {
            let cell_of = |e: &Entity| self.cells.of_leaf(self.tree.leaf_at(e.origin()));
            half_life::add_views(&self.entities, cell_of, &self.graph, &mut rows);
        }
        Ok(rows)
    }

    /// The visibility that the BSP has now.
    pub fn stored_rows(&self) -> Result<Rows> {
        let rows = self.named(match self.bsp.family().has_leaf_rows() {
            true => visibility::read_leaf_rows(&self.bsp, &self.cells),
            false => visibility::read_cluster_rows(&self.bsp),
        })?;
        self.check_fit(rows.cell_count())?;
        Ok(rows)
    }

    /// The BSP with `rows` as its visibility, and with all that its family derives from them.
    pub fn to_bytes(&self, rows: &Rows, silenced: &Silenced) -> Result<Vec<u8>> {
        self.check_fit(rows.cell_count())?;
        let lumps = self.lumps(rows, silenced);
        self.named(lumps.and_then(|lumps| self.bsp.with_lumps(&lumps)))
    }

    fn lumps(&self, rows: &Rows, silenced: &Silenced) -> Result<Vec<(Lump, Vec<u8>)>> {
        let Self { bsp, cells, .. } = self;
        Ok(match bsp.family() {
            Family::Quake | Family::HalfLife => {
                let (lump, offsets) = visibility::leaf_lump(rows, cells)?;
                // Half-Life's own tools leave the ambient levels alone.
                let levels = match self.portals.dialect {
                    Dialect::HalfLife | Dialect::HalfLifeStripped => None,
                    _ => Some(ambient::levels(bsp, cells, rows, silenced)?),
                };
                let leafs = bsp.table(Lump::Leafs)?.edited(|number, leaf| {
                    let Some(cell) = cells.of_leaf(number) else {
                        return;
                    };
                    put_index(leaf, 4, offsets[cell]);
                    if let (Some(levels), Some(end)) = (&levels, leaf.last_chunk_mut()) {
                        *end = levels[cell];
                    }
                });
                vec![(Lump::Leafs, leafs), (Lump::Visibility, lump)]
            }
            Family::Quake2 => vec![(Lump::Visibility, visibility::cluster_lump(rows)?)],
            Family::Quake3 => vec![(Lump::Visibility, visibility::plain_lump(rows)?)],
            Family::Source => {
                let is_radial = self.limits.iter().any(|limit| limit.is_radius());
                let mut lumps = vec![(Lump::Visibility, visibility::cluster_lump(rows)?)];
                lumps.extend(water::lumps(bsp, cells, rows, is_radial)?);
                lumps
            }
        })
    }
}

/// A Quake 2 or Source BSP with its PHS made anew from its own PVS.
pub fn rebuild_hearing(bsp: &Bsp) -> Result<Vec<u8>> {
    let rebuild = || match bsp.family() {
        Family::Quake2 | Family::Source => {
            let lump = visibility::cluster_lump(&visibility::read_cluster_rows(bsp)?)?;
            bsp.with_lumps(&[(Lump::Visibility, lump)])
        }
        family => Err(Error::invalid(format!(
            "a {} BSP has no PHS; leave out -phsonly",
            family.name()
        ))),
    };
    rebuild().map_err(|e| e.at(&bsp.name))
}
