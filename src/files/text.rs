//! Text as editors save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, ErrorKind, Result};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n` alone.
///
/// Bytes that are not UTF-8 are read as Windows-1252: in our formats only names and comments have them.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    super::check_size(bytes.len() as u64)?;
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling(bytes) {
        (_, true) if encoding == UTF_8 => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        (text, _) => text,
    };
    let text = match text.contains('\r') {
        true => Cow::Owned(unix_lines(&text)),
        false => text,
    };
    if let Some(at) = text.find('\0') {
        let line = text[..at].matches('\n').count() + 1;
        let message = format!(
            "line {line}: a zero byte shows that this is not text; \
             check that it is the right file, unpacked, and saved as UTF-8 or UTF-16"
        );
        return Err(Error::new(ErrorKind::Format, message));
    }
    Ok(text)
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let (units, _) = bytes[..bytes.len().min(1024)].as_chunks::<2>();
    let mostly_zero = |half: usize| {
        let ascii = |unit: &&[u8; 2]| unit[half] == 0 && unit[1 - half] != 0;
        2 * units.iter().filter(ascii).count() > units.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else {
        UTF_8
    }
}

fn unix_lines(text: &str) -> String {
    let mut pieces = text.split('\r');
    let mut joined = String::with_capacity(text.len());
    joined.extend(pieces.next());
    for piece in pieces {
        if !piece.starts_with('\n') {
            joined.push('\n');
        }
        joined.push_str(piece);
    }
    joined
}
