//! `tausync dump`: a stored set in any format.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;

use crate::cli::io::format::{Ending, Format, Layout, Writer};
use crate::cli::io::input::Repeats;
use crate::cli::io::output::Output;
use crate::cli::io::{input, stored};
use crate::set::{File, Input};

#[derive(clap::Args)]
pub struct Args {
    /// A .tsy file; - is standard input
    file: PathBuf,

    /// Write only the record of this name
    #[arg(long, value_name = "NAME")]
    record: Option<OsString>,

    /// What to write [default: as the extension of -o says, else bed for sequences and list for raw]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write to this file, which is replaced only on success; .gz compresses it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    stored::with_file(&args.file, |file| dump(args, &file))
}

fn dump(args: &Args, file: &File<'_>) -> Result<()> {
    let records = stored::records(file, args.record.as_deref())?;
    let sequences = file.input() != Input::Raw;
    let format = Format::choose(args.format, args.output.as_deref(), sequences)?;
    if records.clone().nth(1).is_some() {
        format.allow_several_records()?;
    }
    let mut output = Output::create(args.output.as_deref(), &[&args.file])?;
    let layout = Layout { format, sequences, shared: false, start: 0 };
    let mut writer = Writer::new(&mut output, layout, file.tau())?;
    let mut repeats = (format == Format::Bed).then(|| Repeats::bounded(input::label(&args.file)));
    for record in records {
        repeats.iter_mut().for_each(|repeats| repeats.add(record.name));
        stored::check(&record, file.tau())?;
        writer.begin(record.name);
        record.set.iter().try_for_each(|position| writer.push(file.tau(), position, None))?;
        writer.end(Ending { len: record.text_len, digest: record.digest, rule: record.rule })?;
    }
    writer.finish()?;
    output.commit()
}
