//! The files that the program writes.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use stabvis::{Error, ErrorKind, Result, files};

use crate::interrupt::{CONTROL, WRITING};

/// Refuses, before any long work, an output that cannot be written or is one of the inputs.
pub fn check<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if let Ok(real) = output.canonicalize()
        && (inputs.into_iter()).any(|input| input.canonicalize().is_ok_and(|input| input == real))
    {
        let cause = "the output would overwrite an input; give another name with -o";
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
