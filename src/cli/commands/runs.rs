//! `tausync runs`: the periodic stretches of a text.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use super::options;
use crate::Bytes;
use crate::cli::io::input::{self, Record, UNNAMED};
use crate::cli::io::output::Output;
use crate::cli::io::report::{counted, note};
use crate::runs::Run;

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// Start, end and period, after the name for sequences, with spaces between them
    #[default]
    List,
    /// Name, start, end, period and motif, tab-separated
    Bed,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: options::Text,

    /// The least length of a run
    #[arg(long, value_name = "L", value_parser = options::size)]
    min_len: usize,

    /// The greatest period of a run
    #[arg(long, value_name = "P", value_parser = options::size)]
    max_period: usize,

    /// How to write the runs
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Write to this file, which is replaced only on success; .gz compresses it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut input = args.text.open()?;
    let mut output = Output::create(args.output.as_deref(), &[&args.text.path])?;
    input.watch_names();
    let (mut symbols, mut count) = (0, 0);
    while let Some(record) = input.next_record()? {
        for run in Run::try_all(Bytes::new(record.text), args.min_len, args.max_period)? {
            match args.format {
                Format::List => write_list(&record, run, &mut output)?,
                Format::Bed => write_bed(&record, run, &mut output)?,
            }
            count += 1;
        }
        symbols += record.text.len() as u64;
    }
    output.commit()?;
    let (symbols, count) = (counted(symbols, "symbol"), counted(count, "run"));
    note(format_args!("{symbols} ({}); {count}", input.description()));
    Ok(())
}

fn write_list(record: &Record<'_>, run: Run, output: &mut Output) -> io::Result<()> {
    if !record.name.is_empty() {
        output.field(record.name, b' ')?;
    }
    output.number(run.start, b' ')?;
    output.number(run.end, b' ')?;
    output.number(run.period, b'\n')
}

fn write_bed(record: &Record<'_>, run: Run, output: &mut Output) -> io::Result<()> {
    let is_raw = record.name.is_empty();
    output.field(if is_raw { UNNAMED } else { record.name }, b'\t')?;
    [run.start, run.end, run.period].into_iter().try_for_each(|at| output.number(at, b'\t'))?;
    for &symbol in &record.text[run.start..][..run.period] {
        match if is_raw { symbol } else { input::letter(symbol) } {
            byte if byte.is_ascii_graphic() && byte != b'\\' => output.write_all(&[byte])?,
            byte => write!(output, "\\x{byte:02x}")?,
        }
    }
    output.write_all(b"\n")
}
