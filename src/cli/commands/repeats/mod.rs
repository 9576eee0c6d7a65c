//! `tausync repeats` and `tausync dedup`: the passages of a corpus that have occurred before.

pub mod dedup;
mod search;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::options;
use crate::cli::io::output::Output;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{note, warn};
use crate::cli::repeats::{self, Work, top};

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
    repeats::keep_heap_tight();
    let (request, path) = (args.search.request()?, args.output.as_deref());
    ensure!(
        !(args.json && path.is_some_and(Output::is_stdout)),
        "--json takes standard output; write the rows to a file"
    );
    let mut work = Work::new(&request, &warn)?;
    let rows =
        (path.is_some() || !args.json).then(|| Output::create(path, &work.paths())).transpose()?;
    let progress = Progress::new(rows.as_ref().is_some_and(Output::is_terminal));
    repeats::search(&mut work, &request.means, &progress, |found| {
        let top = args.top.map(|wanted| top::passages(found, wanted)).transpose()?;
        let summary = match rows {
            Some(mut rows) => {
                progress.make_way();
                found.write_rows(&mut rows).and_then(|summary| rows.commit().map(|()| summary))?
            }
            None => found.rows(|_, _| Ok(()))?,
        };
        progress.finish();
        note(summary.words());
        if !args.json {
            top.iter().flatten().for_each(|passage| note(passage.words()));
            return Ok(());
        }
        let mut out = Output::stdout();
        writeln!(out, "{}", top::with_passages(summary.json(), top.as_deref()))?;
        out.commit()
    })
}
