//! From a MAP argument to its files, for `vis` and `verify`.

use std::path::{Path, PathBuf};

use stabvis::formats::{Bsp, PortalFile};
use stabvis::internal::files;
use stabvis::internal::vis::{Distances, Map};
use stabvis::{Error, ErrorKind, Result, Scene};

use crate::bake::{OptionArgs, distance};

#[derive(clap::Args)]
pub struct MapArgs {
    /// The compiled map, with MAP.prt beside it
    #[arg(value_name = "MAP[.bsp]")]
    map: PathBuf,
    /// Let the world's opaque faces hide what is behind them (Quake, Hexen II, Half-Life, Quake 2)
    #[arg(long)]
    pub occlude_detail: bool,
    #[command(flatten)]
    pub options: OptionArgs,
    /// Limit the view as ericw-tools' vis does
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_negative_numbers = true)]
    visdist: Option<f64>,
    /// Limit the view as vvis does, whatever the map's env_fog_controller says
    #[arg(long = "radius_override", value_name = "DISTANCE", value_parser = distance,
          allow_negative_numbers = true)]
    radius_override: Option<f64>,
    /// Limit the view as hlvis does
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_negative_numbers = true)]
    maxdistance: Option<f64>,
    /// Go on although the portals do not lie where the BSP has them
    #[arg(long)]
    force: bool,
    /// Read the portal file from the same path under /tmp
    #[arg(long, hide = true)]
    tmpin: bool,
    /// Print the summary as JSON
    #[arg(long)]
    pub json: bool,
}

impl MapArgs {
    pub fn bsp_path(&self) -> PathBuf {
        let extension = self.map.extension().unwrap_or_default();
        let is_one_of = |list: &[&str]| list.iter().any(|e| extension.eq_ignore_ascii_case(e));
        let (added, replaced) = (
            self.map.with_added_extension("bsp"),
            self.map.with_extension("bsp"),
        );
        if is_one_of(&["bsp"]) {
            self.map.clone()
        } else if is_one_of(&["map", "vmf", "rmf", "jmf", "prt", "reg"]) {
            replaced
        } else {
            // The dot of a name such as arena.v2 starts no extension.
            added
        }
    }

    pub fn beside(&self, extension: &str) -> PathBuf {
        self.bsp_path().with_extension(extension)
    }

    pub fn portal_path(&self) -> PathBuf {
        let path = self.beside("prt");
        match self.tmpin {
            true => Path::new("/tmp").join(path.strip_prefix("/").unwrap_or(&path)),
            false => path,
        }
    }

    pub fn load(&self) -> Result<(Map, Scene)> {
        let bsp = Bsp::read(self.bsp_path())?;
        let portal_path = self.portal_path();
        let portals = PortalFile::read(&portal_path).map_err(|e| match portal_path.exists() {
            true => e,
            false => with_advice(&e, "q3map2 -vis deletes it unless given -saveprt"),
        })?;
        let distances = Distances {
            from_plane: self.visdist,
            radius: self.radius_override,
            between_cells: self.maxdistance,
        };
        let map = Map::new(bsp, portals, distances)?;
        if !self.force {
            let advice = "If the files do belong together, --force skips this check";
            map.check_geometry().map_err(|e| with_advice(&e, advice))?;
        }
        let scene = map.scene(self.occlude_detail)?;
        Ok((map, scene))
    }

    /// The texinfos that qbsp lists in a file of their own, and whether the map key `_noambient` silences each.
    pub fn silent_texinfos(&self) -> Result<Vec<(usize, bool)>> {
        let path = self.beside("texinfo.json");
        if !path.exists() {
            return Ok(Vec::new());
        }
        let refused = |cause: &dyn std::fmt::Display| {
            let message = format!("{cause}; run qbsp again, or delete this file");
            Error::new(ErrorKind::Format, message).at(path.display())
        };
        let bytes = files::read(&path)?;
        let text = files::decode_text(&bytes).map_err(|e| e.at(path.display()))?;
        let entries: Option<serde_json::Map<_, _>> =
            serde_json::from_str(&text).map_err(|e| refused(&e))?;
        let read = |(key, entry): (String, serde_json::Value)| match key.parse() {
            Ok(number) => Ok((number, entry["noambient"] == true)),
            Err(_) => Err(refused(&format_args!("{key:?} is no texinfo number"))),
        };
        entries.into_iter().flatten().map(read).collect()
    }
}

fn with_advice(error: &Error, advice: &str) -> Error {
    Error::new(error.kind(), format!("{error}. {advice}"))
}
