//! `tausync query`: rank, select, predecessor and successor on a stored set.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use crate::cli::io::input::{self, Lines, quoted};
use crate::cli::io::output::Output;
use crate::cli::io::stored;
use crate::cli::questions::{Operation, Questions};
use crate::set::{File, Record};

/// The most questions that are answered together.
const BATCH: usize = 1 << 12;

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
        let questions = Questions::default();
        let mut answer = |numbers: &[u64]| {
            let mut answers = Vec::with_capacity(numbers.len());
            questions.ask(&set, args.operation, numbers, |answer| answers.push(answer));
            answers.into_iter().try_for_each(|answer| match answer {
                Some(number) => output.number(number, b'\n'),
                None => output.field(b"none", b'\n'),
            })?;
            output.flush()
        };
        let outcome =
            if numbers.is_empty() { answer_lines(&mut answer) } else { Ok(answer(&numbers)?) };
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

/// Gives `answer` the numbers of standard input, in batches that end before any wait.
fn answer_lines(answer: &mut dyn FnMut(&[u64]) -> io::Result<()>) -> Result<()> {
    let (mut lines, mut batch) = (Lines::stdin()?, Vec::new());
    let mut send = |batch: &mut Vec<u64>| answer(batch.drain(..).as_slice());
    let mut read_all = || {
        while let Some((line, field)) = lines.next_question(|| send(&mut batch))? {
            batch.push(
                input::number(field).with_context(|| format!("standard input: line {line}"))?,
            );
            if batch.len() == BATCH {
                send(&mut batch)?;
            }
        }
        Ok(())
    };
    let outcome = read_all();
    // The lines before a bad one keep their answers.
    send(&mut batch)?;
    outcome
}
