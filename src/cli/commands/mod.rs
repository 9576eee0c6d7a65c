//! A module for each subcommand, with its `Args` and its `run`.

mod build;
mod chunk;
pub mod delta;
mod dump;
mod info;
mod lce;
mod manual;
pub mod matches;
mod options;
mod query;
pub mod repeats;
mod runs;
pub mod status;
pub mod verify;

use anyhow::Result;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    /// Sample a text: write its synchronizing set for each tau
    Build(build::Args),
    /// Check positions against the definition: exit 0 if they are valid, 1 with a witness if not
    Verify(verify::Args),
    /// List the periodic stretches of a text: start, end and period, a line each
    Runs(runs::Args),
    /// Describe stored sets, .tsp patches and images
    Info(info::Args),
    /// Write a stored set as build would
    Dump(dump::Args),
    /// Ask a stored set for rank, select, predecessor or successor: one answer a line, or 'none'
    Query(query::Args),
    /// Answer longest common extensions: 'i j' a line on standard input, one length a line
    Lce(lce::Args),
    /// List all maximal exact matches between two genomes, or any two files
    Match(matches::Args),
    /// List the passages of a corpus that have occurred before: file, document, start and end, a line each
    Repeats(repeats::Args),
    /// Write a corpus again, without the passages that have occurred before
    Dedup(repeats::dedup::Args),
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

impl Command {
    /// Runs it, and gives the exit status. `cli` gives the definition of the whole command line.
    pub fn run(&self, cli: fn() -> clap::Command) -> Result<u8> {
        match self {
            Self::Build(args) => build::run(args)?,
            Self::Verify(args) => return verify::run(args),
            Self::Runs(args) => runs::run(args)?,
            Self::Info(args) => info::run(args)?,
            Self::Dump(args) => dump::run(args)?,
            Self::Query(args) => query::run(args)?,
            Self::Lce(args) => lce::run(args)?,
            Self::Match(args) => matches::run(args)?,
            Self::Repeats(args) => repeats::run(args)?,
            Self::Dedup(args) => repeats::dedup::run(args)?,
            Self::Diff(args) => delta::diff(args)?,
            Self::Patch(args) => delta::patch(args)?,
            Self::Chunk(args) => chunk::run(args)?,
            Self::Completions(args) => manual::completions(args, cli())?,
            Self::Man(args) => manual::man(args, cli())?,
        }
        Ok(status::SUCCESS)
    }

    /// What would let it do with less memory.
    pub fn memory_advice(&self) -> &'static str {
        match self {
            Self::Build(args) => args.memory_advice(),
            Self::Verify(_) => "the longest record and all positions must fit",
            Self::Runs(_) => "a record and its runs must fit, and a greater --min-len gives fewer",
            Self::Info(_) | Self::Dump(_) | Self::Query(_) => "the whole set must fit",
            Self::Lce(_) => {
                "the text and its index must fit, and a greater --tau shrinks the index"
            }
            Self::Match(args) => args.memory_advice(),
            Self::Repeats(_) | Self::Dedup(_) => "give a --memory that the system can spare",
            Self::Diff(_) => {
                "both files must fit in the address space, and a smaller --memory takes less beside them"
            }
            Self::Patch(_) => "OLD and the patch must fit",
            Self::Chunk(_) => "try fewer --threads, or a smaller --max",
            Self::Completions(_) | Self::Man(_) => "allow a few megabytes more",
        }
    }
}
