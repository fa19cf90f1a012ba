//! Reading and replacing whole files. Public only for the `stabvis` program: not a stable API.

mod replace;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use replace::{check_writable, replace};
pub use text::decode_text;

use crate::limits::MAX_FILE_BYTES;
use crate::{Error, ErrorKind, Result};

/// The bytes of a file of at most [`MAX_FILE_BYTES`].
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let refused = |error| {
        let message = format!("cannot be read: {error}; check the path and its permissions");
        Error::new(ErrorKind::Io, message).at(path.display())
    };
    let check = |size| check_size(size).map_err(|e| e.at(path.display()));
    let file = File::open(path).map_err(refused)?;
    let size = file.metadata().map_err(refused)?.len();
    check(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    // A pipe does not tell its size beforehand.
    let mut limited = file.take(MAX_FILE_BYTES + 1);
    limited.read_to_end(&mut bytes).map_err(refused)?;
    check(bytes.len() as u64)?;
    Ok(bytes)
}

pub(crate) fn check_size(size: u64) -> Result<()> {
    if size <= MAX_FILE_BYTES {
        return Ok(());
    }
    let message = format!(
        "the file is larger than the limit of {MAX_FILE_BYTES} bytes; split or simplify the level"
    );
    Err(Error::new(ErrorKind::TooLarge, message))
}
