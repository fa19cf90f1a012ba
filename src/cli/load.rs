//! From a SCENE path and its flags to a scene, for every subcommand that takes one.

use std::path::{Path, PathBuf};

pub use stabvis::internal::authoring::Level;
use stabvis::internal::authoring::{Severity, companions};
use stabvis::{Error, ErrorKind, Result};

use crate::{console, output};

/// A bake prints this many faults, and leaves the rest to `stabvis check`.
const MOST_NOTES: usize = 10;

#[derive(clap::Args)]
pub struct SceneArgs {
    /// The level: a portal file (.prt), a marked model (.gltf, .glb, .obj) or a Doom 3 .proc file
    #[arg(value_name = "SCENE")]
    pub path: PathBuf,
    /// Opaque triangles (.obj, .gltf, .glb, .proc) in the scene's coordinates; may be given several times
    #[arg(long, value_name = "WALLS.obj")]
    pub occluders: Vec<PathBuf>,
    /// Also occlude with a model's unmarked opaque meshes, or with the walls of a .proc file
    #[arg(long)]
    scene_occluders: bool,
}

impl SceneArgs {
    /// Every file that [`Self::load`] reads, a model's buffers and materials included.
    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        let paths = std::iter::once(&self.path).chain(&self.occluders);
        paths.flat_map(|path| std::iter::once(path.clone()).chain(companions(path)))
    }

    /// Refuses an output that cannot be written or is one of the inputs.
    pub fn check_output(&self, path: &Path) -> Result<()> {
        let inputs: Vec<_> = self.inputs().collect();
        output::check(path, inputs.iter().map(PathBuf::as_path))
    }

    /// The level with whatever faults it has.
    pub fn read(&self) -> Result<Level> {
        let mut level = Level::read(&self.path, self.scene_occluders)?;
        (self.occluders.iter()).try_for_each(|path| level.add_occluders(path))?;
        Ok(level)
    }

    /// A level that is safe to bake.
    pub fn load(&self) -> Result<Level> {
        let level = self.read()?;
        let faults = level.faults_in_reading();
        let errors = faults.iter().filter(|f| f.severity == Severity::Error);
        let errors: Vec<_> = errors
            .map(|fault| format!("{}: {fault}", self.path.display()))
            .collect();
        if !errors.is_empty() {
            return Err(Error::new(ErrorKind::Invalid, errors.join("\nerror: ")));
        }
        for fault in faults.iter().take(MOST_NOTES) {
            console::note(format_args!("{}: {fault}", fault.severity));
        }
        if faults.len() > MOST_NOTES {
            console::note("there are more faults; `stabvis check` lists them all");
        }
        Ok(level)
    }
}
