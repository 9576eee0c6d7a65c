//! The options of `match`.

use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use super::table::Format;
use super::unique::Unique;
use crate::cli::commands::options;
use crate::cli::io::{input, plot};

/// The values of `--letters`.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Alphabet {
    /// A, C, G and T, with U as T
    #[default]
    Acgt,
    /// Every letter matches itself, as for proteins
    All,
}

#[derive(clap::Args)]
pub struct Args {
    /// The reference: any file, FASTA or FASTQ, plain or compressed; - is standard input
    #[arg(value_name = "REF", value_hint = ValueHint::FilePath)]
    pub(super) reference: PathBuf,

    /// The query, of the same kind
    #[arg(value_name = "QUERY", value_hint = ValueHint::FilePath)]
    #[arg(required_unless_present = "against_itself")]
    pub(super) query: Option<PathBuf>,

    /// The least length of a match
    #[arg(long, value_name = "L", value_parser = options::length)]
    #[arg(required_unless_present = "longest")]
    pub(super) min_len: Option<usize>,

    /// Match the query's reverse complement too
    #[arg(long)]
    pub(super) both_strands: bool,

    /// Give one longest match only
    #[arg(long)]
    pub(super) longest: bool,

    /// Give only the matches whose string occurs once
    #[arg(long, value_enum, value_name = "WHERE", conflicts_with = "longest")]
    pub(super) unique: Option<Unique>,

    /// Find the repeats of REF, each once; there is no QUERY
    #[arg(long = "self", conflicts_with_all = ["query", "unique"])]
    pub(super) against_itself: bool,

    /// Which letters of a sequence match
    #[arg(long, value_enum, default_value_t)]
    pub(super) letters: Alphabet,

    /// How to read REF and QUERY
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    pub(super) input: input::Format,

    /// How to write the matches
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,

    /// Also draw a dot plot
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,

    /// The plot's title, which may be empty [default: a summary]
    #[arg(long, value_name = "TEXT", requires = "plot", value_parser = options::title)]
    pub(super) plot_title: Option<String>,

    /// Plot only this part of REF: NAME, NAME:START..END, or START..END of the only record
    #[arg(long, value_name = "REGION", requires = "plot", value_parser = options::region)]
    pub(super) plot_region: Option<plot::Region>,

    /// The same for QUERY [default: all of it; with --self, as --plot-region]
    #[arg(long, value_name = "REGION", requires = "plot", value_parser = options::region)]
    pub(super) plot_query_region: Option<plot::Region>,

    #[command(flatten)]
    pub(super) threads: options::Threads,

    /// Write to this file, which is replaced only on success; .gz compresses it
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
}

impl Args {
    pub(super) fn min_len(&self) -> usize {
        self.min_len.unwrap_or(1)
    }

    pub(super) fn query(&self) -> &Path {
        self.query.as_ref().unwrap_or(&self.reference)
    }

    /// What would let this run do with less memory.
    pub fn memory_advice(&self) -> &'static str {
        if self.longest {
            "both inputs and the reference's tables must fit, so give the smaller input as REF"
        } else {
            "the reference, its tables and a record of the query must fit, so try a greater \
             --min-len, or the smaller input as REF"
        }
    }
}
