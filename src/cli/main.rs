//! The `stabvis` program. Each subcommand is a module with `Args` and `run`.

mod bake;
mod cache;
mod console;
mod export;
mod interrupt;
mod load;
mod obj;
mod output;
mod progress;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Works out exactly which cells of a level see which.
#[derive(Parser)]
#[command(name = "stabvis", version)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Bake a scene into a .pvs file
    Bake(bake::Args),
    /// Write a .pvs file as a bit matrix, JSON or a picture
    Export(export::Args),
}

fn main() -> ExitCode {
    let command = Program::parse().command;
    interrupt::install();
    let result = match command {
        Command::Bake(args) => bake::run(&args),
        Command::Export(args) => export::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(_) if interrupt::CONTROL.is_cancelled() => interrupt::exit(),
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}
