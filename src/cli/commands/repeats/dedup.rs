//! `tausync dedup`: each file again, without its repeats.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueHint;

use super::search;
use crate::cli::io::output::Output;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{counted, note, warn};
use crate::cli::repeats::{self, Work};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    search: search::Args,

    /// Write each file into this folder, under its own name and compression
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: PathBuf,

    /// For JSONL: cut nothing, and add the ranges to each line as this field
    #[arg(long, value_name = "FIELD")]
    mark: Option<String>,

    /// Also print the summary as JSON, on standard output
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    repeats::keep_heap_tight();
    ensure!(args.output.as_os_str() != "-", "-o names a folder, and cannot be standard output");
    let mut request = args.search.request()?;
    (request.output, request.query.mark) = (Some(args.output.clone()), args.mark.clone());
    let (mut work, progress) = (Work::new(&request, &warn)?, Progress::new(false));
    let summary = repeats::dedup(&mut work, &request.means, &progress)?;
    progress.finish();

    let [cut, emptied] = summary.changes.expect("dedup counts them");
    let (words, cut) = (summary.words(), counted(cut, "byte"));
    note(match args.mark {
        Some(_) => format!("{words}; {cut} marked"),
        None => format!("{words}; {cut} cut, and all the text of {}", counted(emptied, "document")),
    });
    let mut out = Output::stdout();
    if args.json {
        writeln!(out, "{}", summary.json())?;
    }
    out.commit()
}
