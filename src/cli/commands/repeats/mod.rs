//! `tausync repeats` and `tausync dedup`: the passages of a corpus that have occurred before.

pub mod cuts;
pub mod dedup;
mod names;
mod search;
mod summary;
mod top;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use search::InFile;
use summary::Summary;

use super::options;
use crate::cli::io::corpus::printable;
use crate::cli::io::json::list;
use crate::cli::io::output::Output;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::note;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    search: search::Args,

    /// Write the rows to this file, which is replaced only on success; .gz compresses it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Print the summary as JSON, with a histogram of lengths. The rows then go only to -o
    #[arg(long)]
    json: bool,

    /// Also show the N passages that repeat most
    #[arg(long, value_name = "N", value_parser = options::length)]
    top: Option<usize>,
}

pub fn run(args: &Args) -> Result<()> {
    let (inputs, path) = (args.search.inputs()?, args.output.as_deref());
    ensure!(
        !(args.json && path.is_some_and(Output::is_stdout)),
        "--json takes standard output; write the rows to a file"
    );
    let rows = (path.is_some() || !args.json)
        .then(|| Output::create(path, &inputs.paths()))
        .transpose()?;
    let progress = Progress::new(rows.as_ref().is_some_and(Output::is_terminal));
    args.search.search(&inputs, args.search.reading(), &progress, |found| {
        let (files, summary) = (found.by_file(), Summary::of(&found));
        let top = args
            .top
            .map(|wanted| top::passages(&files, args.search.min_len, wanted))
            .transpose()?;
        if let Some(mut rows) = rows {
            progress.make_way();
            files.iter().try_for_each(|file| write_rows(file, &mut rows))?;
            rows.commit()?;
        }
        progress.finish();
        note(summary.words());
        if !args.json {
            top.iter().flatten().for_each(|passage| note(passage.words(&files)));
            return Ok(());
        }
        let (mut json, mut out) = (summary.json(args.search.min_len), Output::stdout());
        if let Some(top) = top {
            json.set("top", list(top.iter().map(|passage| passage.json(&files))));
        }
        writeln!(out, "{json}")?;
        out.commit()
    })
}

fn write_rows(file: &InFile<'_>, rows: &mut Output) -> Result<()> {
    let name = printable(&file.file.path);
    for repeat in file.repeats {
        rows.field(name.as_bytes(), b'\t')?;
        rows.number(repeat.document - file.first, b'\t')?;
        rows.number(repeat.start, b'\t')?;
        rows.number(repeat.end, b'\n')?;
    }
    Ok(())
}
