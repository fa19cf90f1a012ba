//! Lists of segments: a count, then a line `x1 y1 z1 x2 y2 z2` for each.

use super::tokens::quoted;
use crate::files::decode_text;
use crate::transversal::MAX_SEGMENTS;
use crate::{Error, ErrorKind, Result};

/// Reads a `.segs` file, rounding each decimal to the nearest f64. Blank lines and all after a `#` are skipped.
///
/// # Errors
/// The text is not such a list, or has more than [`MAX_SEGMENTS`]. The message names the line.
pub fn parse_segments(bytes: &[u8]) -> Result<Vec<[[f64; 3]; 2]>> {
    let text = decode_text(bytes)?;
    let lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim());
    let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty());
    let (first, header) = lines.next().unwrap_or((1, ""));
    let count: usize = header.parse().map_err(|_| {
        fault(
            first,
            format!(
                "expected the number of segments, found {}; start the file with it",
                quoted(header)
            ),
        )
    })?;
    if count > MAX_SEGMENTS {
        let message = format!(
            "line {first}: {count} segments are more than the limit of {MAX_SEGMENTS}; split the input"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let segments = lines
        .by_ref()
        .take(count)
        .map(|(number, line)| segment(line).map_err(|cause| fault(number, cause)));
    let segments = segments.collect::<Result<Vec<_>>>()?;
    match segments.len() + lines.count() {
        found if found == count => Ok(segments),
        found => Err(fault(
            first,
            format!(
                "the count is {count} but {found} lines follow; correct the count, or restore the file if it was cut short"
            ),
        )),
    }
}

fn fault(line: usize, cause: String) -> Error {
    Error::new(ErrorKind::Format, cause).at(format_args!("line {line}"))
}

fn segment(line: &str) -> Result<[[f64; 3]; 2], String> {
    let number = |word: &str| {
        let finite = word.parse::<f64>().ok().filter(|x| x.is_finite());
        finite.ok_or_else(|| {
            format!(
                "{} is not a finite number; write numbers such as -12.5, with spaces between them",
                quoted(word)
            )
        })
    };
    match line
        .split_whitespace()
        .take(7)
        .map(number)
        .collect::<Result<Vec<_>, _>>()?[..]
    {
        [a, b, c, d, e, f] => Ok([[a, b, c], [d, e, f]]),
        _ => Err(format!(
            "a segment has 6 numbers, not {}; write x1 y1 z1 x2 y2 z2",
            line.split_whitespace().count()
        )),
    }
}
