//! The `.pvs` file. `docs/formats.md` gives its layout.

use std::path::Path;

use super::wire::{Reader, damaged, put_counted, put_varint};
use super::{Pvs, Row};
use crate::limits::{MAX_CELLS, check_count};
use crate::{Error, ErrorKind, Result, files};

const MAGIC: [u8; 8] = *b"\x89STABPVS";
const VERSION: u32 = 1;
const ROWS: [u8; 4] = *b"ROWS";
const NAMES: [u8; 4] = *b"name";
const HEADER_BYTES: usize = 24;
const CHECKSUM_BYTES: usize = 4;
/// Starting a new stretch takes two bytes, so a gap this short stays inside the old one.
const LONGEST_INNER_GAP: usize = 2;

impl Pvs {
    /// The contents of a `.pvs` file. Equal results with equal names give equal bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = MAGIC.to_vec();
        out.extend(VERSION.to_le_bytes());
        out.extend((self.cell_count() as u32).to_le_bytes());
        out.resize(HEADER_BYTES, 0);
        put_section(&mut out, ROWS, |out| {
            self.rows.iter().for_each(|row| put_row(out, row));
        });
        if !self.names.is_empty() {
            put_section(&mut out, NAMES, |out| {
                (self.names.iter()).for_each(|name| put_counted(out, name.as_bytes()));
            });
        }
        let length = (out.len() + CHECKSUM_BYTES) as u64;
        out[HEADER_BYTES - 8..HEADER_BYTES].copy_from_slice(&length.to_le_bytes());
        out.extend(crc32fast::hash(&out).to_le_bytes());
        out
    }

    /// Reads the contents of a `.pvs` file, and checks all of it. The memory that this takes grows
    /// with the bytes given, whatever they claim, but for a lookup table of at most 8 MB.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (cells, mut sections) = open(bytes)?;
        let (mut rows, mut names) = (None, None);
        while !sections.0.is_empty() {
            let (tag, length) = (sections.array()?, sections.u64()?);
            let contents = Reader(sections.bytes(length)?);
            let slot = match tag {
                ROWS => &mut rows,
                NAMES => &mut names,
                _ if tag[0].is_ascii_lowercase() => continue,
                _ => return Err(too_new(format!("a section \"{}\"", tag.escape_ascii()))),
            };
            if slot.replace(contents).is_some() {
                return Err(damaged("a section comes twice"));
            }
        }
        let pvs = read_rows(rows.ok_or_else(|| damaged("it has no rows"))?, cells)?;
        match names {
            Some(names) => pvs.with_names(read_names(names, cells)?),
            None => Ok(pvs),
        }
    }

    /// Writes a `.pvs` file. After a failure, a file that was there is as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, bytes) = (path.as_ref(), self.to_bytes());
        files::check_size(bytes.len() as u64).map_err(|e| e.at(path.display()))?;
        files::replace(path, |out| out.write_all(&bytes))
    }

    /// Reads a `.pvs` file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&files::read(path)?).map_err(|e| e.at(path.display()))
    }
}

fn put_section(out: &mut Vec<u8>, tag: [u8; 4], put_contents: impl FnOnce(&mut Vec<u8>)) {
    out.extend(tag);
    out.extend([0; 8]);
    let start = out.len();
    put_contents(out);
    let length = (out.len() - start) as u64;
    out[start - 8..start].copy_from_slice(&length.to_le_bytes());
}

/// Stretches of the row's bit array, each with the count of zero bytes that it skips. An empty one ends it.
fn put_row(out: &mut Vec<u8>, row: &Row) {
    let bytes = row
        .words()
        .flat_map(|(n, bits)| (8 * n..).zip(bits.to_le_bytes()));
    let (mut stretch, mut skipped, mut end) = (Vec::new(), 0, 0);
    let mut flush = |stretch: &mut Vec<u8>, skipped| {
        if !stretch.is_empty() {
            put_counted(out, stretch);
            put_varint(out, skipped);
            stretch.clear();
        }
    };
    for (at, byte) in bytes.filter(|&(_, byte)| byte != 0) {
        let gap = at - end;
        if stretch.is_empty() || gap > LONGEST_INNER_GAP {
            flush(&mut stretch, skipped);
            skipped = gap;
        } else {
            stretch.resize(stretch.len() + gap, 0);
        }
        stretch.push(byte);
        end = at + 1;
    }
    flush(&mut stretch, skipped);
    out.push(0);
}

fn too_new(what: String) -> Error {
    let message = format!(
        "the file has {what}, which this stabvis does not know; use a newer one, or bake the level again"
    );
    Error::new(ErrorKind::Format, message)
}

/// Checks the header and the checksum. Gives the number of cells, and the sections.
fn open(bytes: &[u8]) -> Result<(usize, Reader<'_>)> {
    if !bytes.starts_with(&MAGIC[..bytes.len().min(MAGIC.len())]) {
        let message = "this is not a .pvs file; give one that `stabvis bake` wrote";
        return Err(Error::new(ErrorKind::Format, message));
    }
    let mut reader = Reader(bytes);
    reader.bytes(MAGIC.len() as u64)?;
    let version = reader.u32()?;
    if version != VERSION {
        return Err(too_new(format!("format version {version}")));
    }
    let (cells, length) = (reader.u32()? as usize, reader.u64()?);
    let found = bytes.len() as u64;
    if found != length {
        let fault = if found < length {
            "cut short"
        } else {
            "too long"
        };
        let cause = format!("it is {fault}, with {found} bytes where its header counts {length}");
        return Err(damaged(cause));
    }
    let sections = reader.bytes(reader.0.len().saturating_sub(CHECKSUM_BYTES) as u64)?;
    if reader.u32()? != crc32fast::hash(&bytes[..bytes.len() - CHECKSUM_BYTES]) {
        return Err(damaged("its checksum does not match"));
    }
    check_count(cells, MAX_CELLS, "cells")?;
    Ok((cells, Reader(sections)))
}

fn read_rows(mut reader: Reader, cells: usize) -> Result<Pvs> {
    let mut words = Vec::new();
    let rows = (0..cells).map(|_| read_row(&mut reader, cells, &mut words));
    let pvs = Pvs::from_rows(rows.collect::<Result<_>>()?);
    reader.finish()?;
    let mut mirrored = 0;
    for cell in 0..cells {
        let earlier = pvs.row(cell).take_while(|&other| other < cell);
        mirrored += earlier.filter(|&other| pvs.sees(other, cell)).count() as u64;
        if !pvs.sees(cell, cell) {
            return Err(damaged(format_args!("cell {cell} does not see itself")));
        }
    }
    if pvs.pair_count() != 2 * mirrored + cells as u64 {
        return Err(damaged("a cell sees another that does not see it"));
    }
    Ok(pvs.flattened())
}

fn read_row(reader: &mut Reader, cells: usize, words: &mut Vec<[u64; 2]>) -> Result<Row> {
    words.clear();
    let mut end = 0;
    while let stretch @ [.., last] = reader.counted()? {
        let start = end + reader.varint()?;
        end = start + stretch.len() as u64;
        if 8 * end - u64::from(last.leading_zeros()) > cells as u64 {
            return Err(damaged("a row goes past the last cell"));
        }
        for (at, &byte) in (start..).zip(stretch).filter(|&(_, &byte)| byte != 0) {
            let bits = u64::from(byte) << (at % 8 * 8);
            match words.last_mut() {
                Some([number, word]) if *number == at / 8 => *word |= bits,
                _ => words.push([at / 8, bits]),
            }
        }
    }
    Ok(Row::from_words(words))
}

fn read_names(mut reader: Reader<'_>, cells: usize) -> Result<Vec<&str>> {
    let name = |_| str::from_utf8(reader.counted()?).map_err(|_| damaged("a name is not UTF-8"));
    let names = (0..cells).map(name).collect::<Result<_>>()?;
    reader.finish()?;
    Ok(names)
}
