//! Printing that survives a closed pipe, where `println!` panics.

use std::fmt::Display;
use std::io::{self, Write};

use stabvis::{Error, ErrorKind, Result};

/// Prints a result on standard output. A reader that has seen enough is no error.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let message = format!("standard output cannot be written: {error}; send it elsewhere");
            Err(Error::new(ErrorKind::Io, message))
        }
        _ => Ok(()),
    }
}

/// Prints progress or an error on standard error. If that fails there is nowhere left to say so.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}
