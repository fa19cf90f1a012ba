//! `stabvis bake`.

use std::path::PathBuf;
use std::time::Instant;

use stabvis::{Bake, Options, Result, Scene};

use crate::load::SceneArgs;
use crate::{console, output, progress};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The result [default: the scene's name with .pvs]
    #[arg(short, long, value_name = "OUT.pvs")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: OptionArgs,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

/// The flags of every subcommand that bakes.
#[derive(clap::Args)]
pub struct OptionArgs {
    /// Threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true,
          value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// A sightline counts for certain if it clears every edge by more than this, in world units
    #[arg(long, value_name = "X", default_value_t = Options::default().clearance,
          allow_negative_numbers = true, value_parser = distance)]
    clearance: f64,
    /// Steps that one pair may take among occluders before it is left visible
    #[arg(long, value_name = "STEPS", default_value_t = Options::default().budget)]
    budget: u32,
    /// Use no vector instructions; the result is the same
    #[arg(long)]
    no_simd: bool,
}

impl OptionArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.threads = self.threads.into();
        options.clearance = self.clearance;
        options.budget = self.budget;
        options.vectorize = !self.no_simd;
        options
    }
}

fn distance(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|x: &f64| x.is_finite() && *x >= 0.0);
    number.ok_or("give a distance of 0 or more, such as 0.001")
}

pub fn run(args: &Args) -> Result<()> {
    let start = Instant::now();
    let level = args.scene.load()?;
    let path = (args.output.clone()).unwrap_or_else(|| args.scene.path.with_extension("pvs"));
    output::check(&path, args.scene.inputs())?;
    let bake = progress::bake(&level.scene, &args.options.options())?;
    let bytes = level.named(bake.pvs())?.to_bytes();
    output::write(&path, |out| out.write_all(&bytes))?;
    let seconds = start.elapsed().as_secs_f64();
    let path = path.to_string_lossy();
    console::print(summary(&level.scene, &bake, seconds, &path, args.json))
}

fn summary(scene: &Scene, bake: &Bake, seconds: f64, output: &str, as_json: bool) -> String {
    let (cells, portals) = (scene.cell_count(), scene.portal_count());
    let (triangles, pairs) = (scene.triangle_count(), bake.pvs().pair_count());
    let stats = bake.stats();
    let mean_visible = pairs as f64 / cells.max(1) as f64;
    let exact_share = stats.exact_signs as f64 / stats.signs.max(1) as f64;
    if as_json {
        let summary = serde_json::json!({
            "cells": cells,
            "portals": portals,
            "triangles": triangles,
            "visible_pairs": pairs,
            "mean_visible": mean_visible,
            "pairs_in_doubt": stats.pairs_in_doubt,
            "pairs_over_budget": stats.pairs_over_budget,
            "signs": stats.signs,
            "exact_signs": stats.exact_signs,
            "exact_share": exact_share,
            "seconds": seconds,
            "output": output,
        });
        return summary.to_string();
    }
    let visible_percent = 100.0 * mean_visible / cells.max(1) as f64;
    let exact_percent = 100.0 * exact_share;
    format!(
        "cells              {cells}\n\
         portals            {portals}\n\
         triangles          {triangles}\n\
         mean visible       {mean_visible:.1} cells ({visible_percent:.1}%)\n\
         pairs in doubt     {}\n\
         pairs over budget  {}\n\
         exact fallback     {exact_percent:.6}% of {} signs\n\
         time               {seconds:.3} s\n\
         output             {output}",
        stats.pairs_in_doubt, stats.pairs_over_budget, stats.signs
    )
}
