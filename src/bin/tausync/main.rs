//! The `tausync` command. `docs/command.md` is its manual.

mod args;
mod input;
mod output;
mod report;
mod runs;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// String synchronizing sets: samples of a text that agree wherever the text repeats
#[derive(Parser)]
#[command(name = "tausync", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List the periodic stretches of a text: start, end and period, a line each
    Runs(runs::Args),
}

fn run(command: &Command) -> Result<ExitCode> {
    match command {
        Command::Runs(args) => runs::run(args)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    run(&Cli::parse().command).unwrap_or_else(|error| {
        let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
        if causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        report::note(format_args!("error: {error:#}"));
        ExitCode::from(2)
    })
}
