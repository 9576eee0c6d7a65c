//! The `tausync` command. `docs/command.md` is its manual.

mod args;
mod bgzf;
mod build;
mod chunk;
mod compression;
mod decoding;
mod delta;
mod dump;
mod format;
mod info;
mod input;
mod lce;
mod manual;
mod matches;
mod memory;
mod names;
mod output;
mod plot;
mod progress;
mod query;
mod report;
mod runs;
mod stored;
mod threads;
mod verify;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  tausync build genome.fa.gz --tau 512 -o genome.tsy
  tausync verify genome.fa.gz genome.tsy
  tausync query genome.tsy succ 1000000 --record chr1

Sizes and lengths may end in K, M or G, which are powers of 1024.

Exit status: 0 on success, 1 if verify finds the positions invalid, 2 on any error.";

/// The exit status after any error.
const FAILURE: u8 = 2;

/// String synchronizing sets: samples of a text that agree wherever the text repeats
#[derive(Parser)]
#[command(name = "tausync", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Sample a text: write its synchronizing set for each tau
    Build(build::Args),
    /// Check positions against the definition: exit 0 if they are valid, 1 with a witness if not
    Verify(verify::Args),
    /// List the periodic stretches of a text: start, end and period, a line each
    Runs(runs::Args),
    /// Show the parameters and sizes of a stored set
    Info(info::Args),
    /// Write a stored set as build would
    Dump(dump::Args),
    /// Ask a stored set for rank, select, predecessor or successor: one answer a line, or 'none'
    Query(query::Args),
    /// Answer longest common extensions: 'i j' a line on standard input, one length a line
    Lce(lce::Args),
    /// List all maximal exact matches between two genomes, or any two files
    Match(matches::Args),
    /// Write a patch that turns OLD into NEW, for bspatch, detools or an ESP32
    Diff(delta::DiffArgs),
    /// Apply a patch of diff, or one in the format of bsdiff
    Patch(delta::PatchArgs),
    /// Cut a file into chunks for deduplication: offset and length, a line each
    Chunk(chunk::Args),
    /// Print a script that completes this command in a shell
    Completions(manual::CompletionArgs),
    /// Print a man page
    Man(manual::ManArgs),
}

fn run(command: &Command) -> Result<ExitCode> {
    match command {
        Command::Build(args) => build::run(args)?,
        Command::Verify(args) => return verify::run(args),
        Command::Runs(args) => runs::run(args)?,
        Command::Info(args) => info::run(args)?,
        Command::Dump(args) => dump::run(args)?,
        Command::Query(args) => query::run(args)?,
        Command::Lce(args) => lce::run(args)?,
        Command::Match(args) => matches::run(args)?,
        Command::Diff(args) => delta::diff(args)?,
        Command::Patch(args) => delta::patch(args)?,
        Command::Chunk(args) => chunk::run(args)?,
        Command::Completions(args) => manual::completions(args, Cli::command())?,
        Command::Man(args) => manual::man(args, Cli::command())?,
    }
    Ok(ExitCode::SUCCESS)
}

/// What would let `command` do with less memory.
fn memory_advice(command: &Command) -> &'static str {
    match command {
        Command::Build(args) => args.memory_advice(),
        Command::Verify(_) => "the longest record and all positions must fit",
        Command::Runs(_) => "a record and its runs must fit, and a greater --min-len gives fewer",
        Command::Info(_) | Command::Dump(_) | Command::Query(_) => "the whole set must fit",
        Command::Lce(_) => "the text and its index must fit, and a greater --tau shrinks the index",
        Command::Match(args) => args.memory_advice(),
        Command::Diff(_) => "both files must fit, and twice the size of OLD beside them",
        Command::Patch(_) => "OLD and the patch must fit",
        Command::Chunk(_) => "try fewer --threads, or a smaller --max",
        Command::Completions(_) | Command::Man(_) => "allow a few megabytes more",
    }
}

fn main() -> ExitCode {
    memory::exit_on_abort(FAILURE);
    memory::exit_on_starved_panic(FAILURE);
    let command = Cli::parse().command;
    run(&command).unwrap_or_else(|error| {
        let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
        if causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        if let Some(depth) = error.chain().position(memory::is_exhausted) {
            let place: String = error.chain().take(depth).map(|step| format!("{step}: ")).collect();
            report::note(format_args!("error: {place}out of memory; {}", memory_advice(&command)));
        } else {
            report::note(format_args!("error: {error:#}"));
        }
        ExitCode::from(FAILURE)
    })
}
