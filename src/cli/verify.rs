//! `stabvis verify`.

use std::process::ExitCode;

use stabvis::Result;
use stabvis::internal::vis::{Hole, Verdict};

use crate::interrupt::CONTROL;
use crate::vis::input::MapArgs;
use crate::{console, progress};

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Args {
    #[command(flatten)]
    map: MapArgs,
}

/// As with `cmp`, 1 means a finding and 2 that the check could not be made.
pub fn run(args: &Args) -> Result<ExitCode> {
    match verify(&args.map) {
        Ok(verdict) => Ok(ExitCode::from(u8::from(!verdict.holes.is_empty()))),
        Err(error) if CONTROL.is_cancelled() => Err(error),
        Err(error) => {
            console::note(format_args!("error: {error}"));
            Ok(ExitCode::from(2))
        }
    }
}

fn verify(args: &MapArgs) -> Result<Verdict> {
    let (map, scene) = args.load()?;
    let stored = map.stored_rows()?;
    let verdict = map.verify(&stored, &progress::bake(&scene, &args.options.options())?)?;
    match args.json {
        true => console::print(as_json(&verdict))?,
        false => console::print(as_text(&verdict))?,
    }
    Ok(verdict)
}

/// In degrees as these games' consoles take them: pitch is positive downward.
fn pitch_and_yaw(hole: &Hole) -> [f64; 2] {
    let [x, y, z] = hole.direction;
    [(-z).atan2(x.hypot(y)), y.atan2(x)].map(f64::to_degrees)
}

fn as_json(verdict: &Verdict) -> serde_json::Value {
    let hole = |hole: &Hole| {
        let [pitch, yaw] = pitch_and_yaw(hole);
        serde_json::json!({
            "from": hole.cells[0],
            "to": hole.cells[1],
            "stand": hole.stand,
            "direction": hole.direction,
            "pitch": pitch,
            "yaw": yaw,
            "target": hole.target,
        })
    };
    serde_json::json!({
        "holes": verdict.holes.iter().map(hole).collect::<Vec<_>>(),
        "stored_pairs": verdict.stored_pairs,
        "needless_pairs": verdict.needless_pairs,
        "unsettled_pairs": verdict.unsettled_pairs,
    })
}

fn as_text(verdict: &Verdict) -> String {
    let line = |hole: &Hole| {
        let ([from, to], [pitch, yaw]) = (hole.cells, pitch_and_yaw(hole));
        let ([x, y, z], [dx, dy, dz]) = (hole.stand, hole.direction);
        format!(
            "hole: cell {from} sees cell {to}: stand at ({x:.5} {y:.5} {z:.5}), \
             look along ({dx:.9} {dy:.9} {dz:.9}), pitch {pitch:.3} yaw {yaw:.3}\n"
        )
    };
    let mut text: String = verdict.holes.iter().map(line).collect();
    text += &match verdict.holes.len() {
        0 => "no holes".to_owned(),
        1 => "1 hole".to_owned(),
        count => format!("{count} holes"),
    };
    let (needless, stored) = (verdict.needless_pairs, verdict.stored_pairs);
    text += &format!("; {needless} of the BSP's {stored} visible pairs are needless");
    if verdict.unsettled_pairs > 0 {
        text += &format!("; {} hidden pairs are in doubt", verdict.unsettled_pairs);
    }
    text
}
