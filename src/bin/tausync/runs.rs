//! `tausync runs`: the periodic stretches of a text.

use std::path::PathBuf;

use anyhow::Result;
use tausync::{Bytes, runs};

use crate::args;
use crate::output::Output;
use crate::report::{counted, note};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: args::Text,

    /// The least length of a run
    #[arg(long, value_name = "L")]
    min_len: usize,

    /// The greatest period of a run
    #[arg(long, value_name = "P")]
    max_period: usize,

    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut input = args.text.open()?;
    let mut output = Output::create(args.output.as_deref(), &[&args.text.path])?;
    let (mut symbols, mut count) = (0, 0);
    while let Some(record) = input.next_record()? {
        for run in runs::all(Bytes::new(record.text), args.min_len, args.max_period) {
            if !record.name.is_empty() {
                output.field(record.name, b' ')?;
            }
            output.number(run.start, b' ')?;
            output.number(run.end, b' ')?;
            output.number(run.period, b'\n')?;
            count += 1;
        }
        symbols += record.text.len() as u64;
    }
    output.commit()?;
    let (symbols, count) = (counted(symbols, "symbol"), counted(count, "run"));
    note(format_args!("{symbols} ({}); {count}", input.description()));
    Ok(())
}
