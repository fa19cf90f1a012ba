//! `stabvis transversals`.

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::json;
use stabvis::Result;
use stabvis::formats::parse_segments;
use stabvis::internal::files;
use stabvis::transversal::{Enumeration, Line, lines_tangent_to_polytopes, lines_through_segments};

use crate::{console, output};

type Segment = [[f64; 3]; 2];

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("input").required(true))]
pub struct Args {
    /// A count, then a line "x1 y1 z1 x2 y2 z2" for each segment
    #[arg(value_name = "FILE.segs", group = "input")]
    segments: Option<PathBuf>,
    /// Find tangents instead: each object or group of this file stands for its convex hull
    #[arg(long, value_name = "FILE.obj", group = "input")]
    polytopes: Option<PathBuf>,
    /// Print the counts as JSON
    #[arg(long)]
    json: bool,
    /// Draw the lines, and samples of each family
    #[arg(short, long, value_name = "LINES.obj")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let input = args
        .segments
        .as_ref()
        .or(args.polytopes.as_ref())
        .expect("clap requires one");
    if let Some(path) = &args.output {
        output::check(path, [input.as_path()])?;
    }
    let (noun, (objects, found)) = match args.polytopes {
        Some(_) => ("polytopes", tangents(input)?),
        None => (
            "segments",
            transversals(&files::read(input)?).map_err(|e| e.at(input.display()))?,
        ),
    };
    if let Some(path) = &args.output {
        draw(path, &objects, &found)?;
    }
    let (count, pairs) = (objects.len(), found.pair_count());
    let (lines, families) = (found.lines.len(), found.families.len());
    if !args.json {
        return console::print(format_args!(
            "{noun}: {count}\n(quadruple, line) pairs: {pairs}\ndistinct lines: {lines}\ninfinite families: {families}"
        ));
    }
    let mut kinds = std::collections::BTreeMap::<_, usize>::new();
    found
        .families
        .iter()
        .for_each(|family| *kinds.entry(family.item.kind.name()).or_default() += 1);
    console::print(
        json!({ noun: count, "lines": pairs, "distinct_lines": lines, "families": families, "families_by_kind": kinds }),
    )
}

/// What a drawn line must reach of each object, and the lines.
type Outcome = (Vec<Vec<Segment>>, Enumeration);

fn transversals(bytes: &[u8]) -> Result<Outcome> {
    let segments = parse_segments(bytes)?;
    let found = lines_through_segments(&segments)?;
    Ok((
        segments.into_iter().map(|segment| vec![segment]).collect(),
        found,
    ))
}

fn tangents(path: &Path) -> Result<Outcome> {
    let objects = stabvis::internal::authoring::obj_points(path)?;
    let polytopes: Vec<&[[f64; 3]]> = objects.iter().map(Vec::as_slice).collect();
    let corners = polytopes
        .iter()
        .map(|points| points.iter().map(|&point| [point; 2]).collect());
    let found = lines_tangent_to_polytopes(&polytopes).map_err(|e| e.at(path.display()))?;
    Ok((corners.collect(), found))
}

fn draw(path: &Path, objects: &[Vec<Segment>], found: &Enumeration) -> Result<()> {
    let stretch = |line: &Line, members: &[u32]| {
        line.stretch(members.iter().flat_map(|&k| &objects[k as usize]).copied())
    };
    let lines: Vec<_> = found
        .lines
        .par_iter()
        .filter_map(|line| stretch(&line.item, &line.members()))
        .collect();
    output::write(path, |out| {
        let mut vertices = 0;
        let mut write = |name: &str, lines: &[Segment]| -> io::Result<()> {
            writeln!(out, "o {name}")?;
            for [[a, b, c], [d, e, f]] in lines {
                vertices += 2;
                writeln!(
                    out,
                    "v {a} {b} {c}\nv {d} {e} {f}\nl {} {vertices}",
                    vertices - 1
                )?;
            }
            Ok(())
        };
        write("lines", &lines)?;
        for (k, family) in found.families.iter().enumerate() {
            let samples = family
                .item
                .samples
                .iter()
                .filter_map(|line| stretch(line, &family.quadruples[0]));
            write(
                &format!("{}_{k}", family.item.kind.name()),
                &samples.collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    })
}
