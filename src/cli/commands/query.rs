//! `tausync query`: rank, select, predecessor and successor on a stored set.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;

use crate::cli::io::input::{self, Lines, quoted};
use crate::cli::io::output::Output;
use crate::cli::io::stored;
use crate::set::{File, Record, Set};

#[derive(Clone, Copy, ValueEnum)]
enum Operation {
    /// The number of positions below X
    Rank,
    /// The position with X smaller ones
    Select,
    /// The greatest position that is at most X
    Pred,
    /// The least position that is at least X
    Succ,
}

#[derive(clap::Args)]
pub struct Args {
    /// A .tsy file
    file: PathBuf,

    /// What to answer for each X
    #[arg(value_enum)]
    operation: Operation,

    /// Whole numbers; without any, they are read from standard input, one a line
    #[arg(value_name = "X", allow_negative_numbers = true)]
    numbers: Vec<String>,

    /// The record to ask, if the file has several
    #[arg(long, value_name = "NAME")]
    record: Option<OsString>,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(
        !(input::is_stdin(&args.file) && args.numbers.is_empty()),
        "standard input cannot hold both the set and the numbers; give X as arguments"
    );
    let numbers: Vec<u64> =
        args.numbers.iter().map(|field| input::number(field.as_bytes())).collect::<Result<_>>()?;
    stored::with_file(&args.file, |file| {
        let (set, mut output) = (record(args, &file)?.set, Output::stdout());
        let outcome = if numbers.is_empty() {
            answer_lines(args.operation, &set, &mut output)
        } else {
            numbers.iter().try_for_each(|&x| answer(args.operation, &set, x, &mut output))
        };
        // The lines before a bad one keep their answers.
        output.commit()?;
        outcome
    })
}

fn record<'a>(args: &'a Args, file: &File<'a>) -> Result<Record<'a>> {
    let mut records = stored::records(file, args.record.as_deref())?;
    match (records.next(), records.next()) {
        (Some(record), None) => Ok(record),
        (Some(record), _) if args.record.is_some() => bail!(
            "several records are named {}; build the file from records with distinct names",
            quoted(record.name)
        ),
        (Some(_), _) => bail!("choose a record with --record NAME; {}", stored::names(file)),
        (None, _) => bail!("the file has no records to ask"),
    }
}

fn answer_lines(operation: Operation, set: &Set<'_>, output: &mut Output) -> Result<()> {
    let mut lines = Lines::stdin()?;
    while let Some((line, field)) = lines.next_question(|| output.flush())? {
        let x = input::number(field).with_context(|| format!("standard input: line {line}"))?;
        answer(operation, set, x, output)?;
    }
    Ok(())
}

fn answer(operation: Operation, set: &Set<'_>, x: u64, output: &mut Output) -> Result<()> {
    let answer = match operation {
        Operation::Rank => Some(set.rank(x)),
        Operation::Select => set.select(x),
        Operation::Pred => set.pred(x),
        Operation::Succ => set.succ(x),
    };
    match answer {
        Some(number) => output.number(number, b'\n')?,
        None => output.field(b"none", b'\n')?,
    }
    Ok(())
}
