//! One run of the command, from its arguments to its exit status.

use std::ffi::OsString;
use std::io::ErrorKind;

use clap::{CommandFactory, Parser};

use crate::cli::commands::Command;
use crate::cli::commands::status::{FAILURE, SUCCESS};
use crate::cli::io::{input, report};
use crate::cli::memory;

const EXAMPLES: &str = "\
Examples:
  tausync build genome.fa.gz --tau 512 -o genome.tsy
  tausync verify genome.fa.gz genome.tsy
  tausync query genome.tsy succ 1000000 --record chr1

Sizes and lengths may end in K, M or G, which are powers of 1024.

Exit status: 0 on success, 1 if verify finds the positions invalid, 2 on any error.";

/// String synchronizing sets: samples of a text that agree wherever the text repeats
#[derive(Parser)]
#[command(name = "tausync", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Runs the command with these `arguments`, of which the first is its own name. It takes over the
/// process's handling of panics and signals.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    memory::exit_on_abort(FAILURE);
    memory::exit_on_starved_panic(FAILURE);
    input::exit_if_cut(FAILURE);
    let command = Cli::parse_from(arguments).command;
    command.run(Cli::command).unwrap_or_else(|error| {
        // Whatever was read from a file that has been cut is no cause to report.
        let error = input::check_uncut().err().unwrap_or(error);
        let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<std::io::Error>());
        if causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe) {
            return SUCCESS;
        }
        if let Some(depth) = error.chain().position(memory::is_exhausted) {
            let place: String = error.chain().take(depth).map(|step| format!("{step}: ")).collect();
            report::note(format_args!("error: {place}out of memory; {}", command.memory_advice()));
        } else {
            report::note(format_args!("error: {error:#}"));
        }
        FAILURE
    })
}
