//! The files that the program writes.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use stabvis::internal::files;
use stabvis::{Error, ErrorKind, Result};

use crate::interrupt::{CONTROL, WRITING};

/// Refuses, before any long work, an output that cannot be written or is one of the inputs.
pub fn check<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let real = |path: &Path| {
        path.canonicalize()
            .or_else(|_| std::path::absolute(path))
            .ok()
    };
    if let Some(place) = real(output)
        && inputs
            .into_iter()
            .any(|input| real(input).is_some_and(|input| input == place))
    {
        let cause = "writing this would overwrite an input or another output; give it another name";
        return Err(Error::new(ErrorKind::Invalid, cause).at(output.display()));
    }
    let _writing = WRITING.lock();
    files::check_writable(output)
}

/// Replaces a file atomically. Ctrl-C abandons the new one.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let _writing = WRITING.lock();
    files::replace(path, |file| {
        let mut out = BufWriter::new(Interruptible(file));
        fill(&mut out)?;
        out.flush()
    })
}

struct Interruptible<'a>(&'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const MOST_AT_ONCE: usize = 1 << 20;
        if CONTROL.is_cancelled() {
            return Err(io::Error::other("interrupted"));
        }
        self.0.write(&bytes[..bytes.len().min(MOST_AT_ONCE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
