//! Waiting for files to be saved.
//!
//! It polls, which works alike on network shares and with editors that save by renaming.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

const POLL: Duration = Duration::from_millis(50);

/// The size and time of each file, as last seen.
pub struct Watch {
    paths: Vec<PathBuf>,
    stamps: Vec<Stamp>,
}

type Stamp = Option<(u64, SystemTime)>;

fn stamp(path: &PathBuf) -> Stamp {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl Watch {
    /// Make it before reading the files, so that a save during the bake is not missed.
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let stamps = paths.iter().map(stamp).collect();
        Self { paths, stamps }
    }

    pub fn has_changed(&self) -> bool {
        !self.paths.iter().map(stamp).eq(self.stamps.iter().copied())
    }

    /// Returns once a file has changed and all have then been still for a moment.
    pub fn wait(mut self) {
        while !self.has_changed() {
            std::thread::sleep(POLL);
        }
        while self.has_changed() {
            self = Self::new(self.paths);
            std::thread::sleep(2 * POLL);
        }
    }
}
