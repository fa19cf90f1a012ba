//! What the benchmarks share: their arguments, their maps and their clocks.
#![allow(dead_code, reason = "each benchmark uses a part")]

#[path = "../../tests/common/shared.rs"]
pub mod shared;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use stabvis::formats::PortalFile;
use stabvis::{Bake, Control, Options, Scene};
use wait4::Wait4;

#[derive(clap::Args)]
pub struct MapArgs {
    /// Holds NAME.prt or NAME.prt.xz for each map
    #[arg(default_value = "../shared/maps")]
    pub folder: PathBuf,
    /// The maps to take from it
    #[arg(long, value_delimiter = ',')]
    pub maps: Vec<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

pub struct Map {
    pub name: String,
    path: PathBuf,
}

impl MapArgs {
    /// The maps that were named; else those of `usual` that the folder has; else all that it has.
    pub fn maps(&self, usual: &[&str]) -> Vec<Map> {
        if !self.folder.is_dir() {
            println!(
                "Skipped the real maps: there is no folder {}.",
                self.folder.display()
            );
            return Vec::new();
        }
        let map = |path: PathBuf| Map {
            name: path.file_stem().unwrap().to_string_lossy().into(),
            path,
        };
        let named = |name: &str| map(self.folder.join(name).with_added_extension("prt"));
        if !self.maps.is_empty() {
            return self.maps.iter().map(|name| named(name)).collect();
        }
        let all = shared::find(&self.folder, ".prt");
        let usual: Vec<Map> = usual
            .iter()
            .map(|name| named(name))
            .filter(|map| all.contains(&map.path))
            .collect();
        if usual.is_empty() {
            all.into_iter().map(map).collect()
        } else {
            usual
        }
    }
}

impl Map {
    pub fn file(&self, extension: &str) -> Option<Vec<u8>> {
        shared::try_read(&self.path.with_extension(extension))
    }

    pub fn scene(&self) -> Scene {
        PortalFile::parse(&shared::read(&self.path), &self.name)
            .unwrap()
            .into_scene()
    }

    /// Writes the portal file, and the BSP if there is one, into `folder`. Returns the former's path.
    pub fn unpack(&self, folder: &Path) -> PathBuf {
        let prt = folder.join(&self.name).with_added_extension("prt");
        std::fs::write(&prt, shared::read(&self.path)).unwrap();
        if let Some(bsp) = self.file("bsp") {
            std::fs::write(prt.with_extension("bsp"), bsp).unwrap();
        }
        prt
    }
}

pub const STANDARD: &[&str] = &[
    "lqdm3",
    "lqdm5",
    "lq_e0m2",
    "lq_e0m3",
    "lq_e1m1",
    "lq_e1m5",
    "lq_e1m7",
    "lq_e2m3",
    "lq_e3m3",
    "e1m1",
    "lqdm3_q2",
    "spirit3t2",
];
pub const HEAVY: &[&str] = &[
    "lqdm9",
    "lqdm13",
    "lq_e1m8",
    "lq_e3m6",
    "lq_e4m4",
    "lq_e1m2_nodetail",
    "spirit3t1",
];

pub fn one_thread() -> Options {
    let mut options = Options::default();
    options.threads = 1;
    options
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

pub fn timed_bake(scene: &Scene, options: &Options) -> (Bake, f64) {
    timed(|| Bake::new(scene, options, &Control::new()).unwrap())
}

pub fn geometric_mean(numbers: impl Iterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = numbers.map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// A whole process: its wall time and its peak memory.
pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
}

#[allow(clippy::zombie_processes, reason = "`wait4` waits")]
pub fn run(command: &mut Command) -> Run {
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let (used, seconds) = timed(|| {
        command
            .spawn()
            .unwrap_or_else(|e| panic!("{command:?}: {e}"))
            .wait4()
            .unwrap()
    });
    assert!(used.status.success(), "{command:?} failed");
    Run {
        seconds,
        megabytes: used.rusage.maxrss as f64 / 1e6,
    }
}

/// `stabvis bake`, which writes beside `scene`.
pub fn bake_command(scene: &Path, threads: usize) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stabvis"));
    command
        .arg("bake")
        .arg(scene)
        .arg(format!("--threads={threads}"));
    command
}
