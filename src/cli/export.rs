//! `stabvis export`. Each format is written a row at a time.

use std::io::{self, Write};
use std::path::PathBuf;

use stabvis::{Pvs, Result};

use crate::output;

/// The longest side of a picture, in pixels.
const MOST_PIXELS: usize = 4096;
/// The grey of a pixel that stands for many pairs of which few are visible.
const FAINTEST: usize = 64;

#[derive(clap::Args)]
pub struct Args {
    /// A file that `stabvis bake` wrote
    #[arg(value_name = "BAKED.pvs")]
    input: PathBuf,
    /// What to write
    #[arg(long)]
    format: Format,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One row of ceil(cells / 8) bytes for each cell, least significant bit first
    Bits,
    /// The numbers of the cells that each cell sees, and the cells' names
    Json,
    /// The matrix as a picture, white where visible
    Png,
}

pub fn run(args: &Args) -> Result<()> {
    let pvs = Pvs::load(&args.input)?;
    output::check(&args.output, [args.input.as_path()])?;
    output::write(&args.output, |out| match args.format {
        Format::Bits => write_bits(&pvs, out),
        Format::Json => write_json(&pvs, out),
        Format::Png => write_png(&pvs, out),
    })
}

fn write_bits(pvs: &Pvs, out: &mut dyn Write) -> io::Result<()> {
    let mut row = vec![0; pvs.cell_count().div_ceil(8)];
    (0..pvs.cell_count()).try_for_each(|cell| {
        row.fill(0);
        pvs.row(cell)
            .for_each(|seen| row[seen / 8] |= 1 << (seen % 8));
        out.write_all(&row)
    })
}

fn write_json(pvs: &Pvs, out: &mut dyn Write) -> io::Result<()> {
    let cells = pvs.cell_count();
    write!(out, "{{\n\"cells\": {cells},\n")?;
    let names: Vec<_> = (0..cells).map_while(|cell| pvs.name(cell)).collect();
    if !names.is_empty() {
        writeln!(out, "\"names\": {},", serde_json::to_string(&names)?)?;
    }
    write!(out, "\"visible\": [")?;
    for cell in 0..cells {
        let row = serde_json::to_string(&pvs.row(cell).collect::<Vec<_>>())?;
        write!(out, "{}\n{row}", if cell == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]\n}}")
}

fn write_png(pvs: &Pvs, out: &mut dyn Write) -> io::Result<()> {
    let cells = pvs.cell_count().max(1);
    let scale = cells.div_ceil(MOST_PIXELS);
    let side = cells.div_ceil(scale);
    let cells_of = |pixel: usize| pixel * scale..cells.min((pixel + 1) * scale);
    let mut encoder = png::Encoder::new(out, side as u32, side as u32);
    encoder.set_color(png::ColorType::Grayscale);
    let mut picture = encoder.write_header()?;
    let mut lines = picture.stream_writer()?;
    for y in 0..side {
        let mut counts = vec![0; side];
        let seen = cells_of(y).flat_map(|cell| pvs.row(cell));
        seen.for_each(|cell| counts[cell / scale] += 1);
        let grey = |x: usize| match counts[x] {
            0 => 0,
            n => (FAINTEST + (255 - FAINTEST) * n / (cells_of(x).len() * cells_of(y).len())) as u8,
        };
        lines.write_all(&(0..side).map(grey).collect::<Vec<_>>())?;
    }
    lines.finish()?;
    Ok(picture.finish()?)
}
