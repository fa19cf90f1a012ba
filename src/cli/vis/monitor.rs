//! Radiant's build monitor. It starts a build's next step only once this one has connected and left.

use std::io::{self, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use crate::console;

const PATIENCE: Duration = Duration::from_secs(2);

/// The editor stops the build at an error.
#[derive(Clone, Copy)]
pub enum Level {
    Plain = 1,
    Error = 3,
}

pub struct Monitor(TcpStream);

impl Monitor {
    /// The map can be baked without the editor, so a failure is only a warning.
    pub fn connect(address: &str) -> Option<Self> {
        let open = || {
            let mut stream = Err(io::ErrorKind::NotFound.into());
            for address in address.to_socket_addrs()? {
                stream = stream.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
            }
            let mut monitor = Self(stream?);
            monitor.0.set_write_timeout(Some(PATIENCE))?;
            monitor.send(r#"<?xml version="1.0"?><q3map_feedback version="1">"#)?;
            Ok(monitor)
        };
        let warn = |error: &io::Error| {
            console::note(format_args!(
                "warning: no editor answers at {address}: {error}"
            ));
        };
        open().inspect_err(warn).ok()
    }

    /// An editor that has gone misses nothing: the text is printed too.
    pub fn report(mut self, level: Level, text: &str) {
        /// Even escaped, these fit the editor's buffer of 1024 bytes.
        const MOST_CHARACTERS: usize = 160;
        let _ = self.send(&format!(r#"<message level="{}">"#, level as u8));
        let characters: Vec<char> = text.chars().chain(['\n']).collect();
        for piece in characters.chunks(MOST_CHARACTERS) {
            let _ = self.send(&piece.iter().map(|&c| escaped(c)).collect::<String>());
        }
        let _ = self.send("</message>");
    }

    /// A frame is its length, then text that ends in a zero byte.
    fn send(&mut self, text: &str) -> io::Result<()> {
        let length = (text.len() as u32 + 1).to_le_bytes();
        self.0.write_all(&[&length, text.as_bytes(), &[0]].concat())
    }
}

fn escaped(character: char) -> String {
    match character {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        _ if character.is_control() && character != '\n' => " ".into(),
        _ => character.into(),
    }
}
