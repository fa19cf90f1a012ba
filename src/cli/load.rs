//! From a SCENE path and its flags to a scene, for every subcommand that takes one.

use std::path::{Path, PathBuf};

use stabvis::formats::PortalFile;
use stabvis::{Error, ErrorKind, Pvs, Result, Scene};

use crate::obj;

#[derive(clap::Args)]
pub struct SceneArgs {
    /// The level: a portal file (.prt) of Quake, Quake 2, Quake 3, Half-Life or Source
    #[arg(value_name = "SCENE")]
    pub path: PathBuf,
    /// Opaque triangles in the scene's coordinates; may be given several times
    #[arg(long, value_name = "WALLS.obj")]
    pub occluders: Vec<PathBuf>,
}

/// A scene, and the names of its cells if its format has them.
pub struct Level {
    pub scene: Scene,
    pub names: Option<Vec<String>>,
}

impl SceneArgs {
    /// Every file that [`Self::load`] reads.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let paths = std::iter::once(&self.path).chain(&self.occluders);
        paths.map(PathBuf::as_path)
    }

    pub fn load(&self) -> Result<Level> {
        let mut level = read_level(&self.path)?;
        for path in &self.occluders {
            obj::add_occluders(&mut level.scene, path)?;
        }
        Ok(level)
    }
}

impl Level {
    /// `pvs` with this level's cell names.
    pub fn named(&self, pvs: &Pvs) -> Result<Pvs> {
        match &self.names {
            Some(names) => pvs.clone().with_names(names),
            None => Ok(pvs.clone()),
        }
    }
}

/// Chooses the reader by the extension.
fn read_level(path: &Path) -> Result<Level> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("bsp" | "map" | "vmf") => {
            let message = format!(
                "this holds no portals; give {}, which the BSP compiler writes",
                path.with_extension("prt").display()
            );
            Err(Error::new(ErrorKind::Format, message).at(path.display()))
        }
        _ => Ok(Level {
            scene: PortalFile::read(path)?.into_scene(),
            names: None,
        }),
    }
}
