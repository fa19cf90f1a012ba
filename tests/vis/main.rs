//! `stabvis vis` and `stabvis verify`.
#![cfg(feature = "cli")]

mod coarse;
mod command_lines;
mod compiler;
mod derived;
#[cfg(target_os = "linux")]
mod engine;
mod families;
mod folder;
mod lumps;
mod real_maps;
mod refusals;
#[path = "../common/shared.rs"]
mod shared;
mod verify;
