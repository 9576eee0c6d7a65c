//! `tausync lce`: longest common extensions for pairs of positions.

use std::io::{self, Write};

use anyhow::{Context, Result, bail, ensure};

use super::options;
use crate::Bytes;
use crate::cli::io::input::{self, Input, Lines};
use crate::cli::io::output::Output;
use crate::cli::io::report::warn;
use crate::lce::Lce;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: options::Text,

    /// A query compares at most 3 T symbols, and the index takes about 60 / T bytes a symbol
    #[arg(long, value_name = "T", default_value_t = 512, value_parser = options::length)]
    tau: usize,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(
        !input::is_stdin(&args.text.path),
        "standard input carries the pairs of positions; give the text as a file"
    );
    let (mut input, label) = (args.text.open()?, input::label(&args.text.path));
    let sequence;
    let text = if input.is_sequences() {
        sequence = only_sequence(args, &mut input)?;
        &sequence
    } else {
        input.next_record()?.map_or(&[][..], |record| record.text)
    };
    let index = Lce::new(Bytes::new(text), args.tau).context(label)?;

    let mut output = Output::stdout();
    let outcome = answer(&index, text.len(), &mut output);
    // The answers before a bad line stand.
    outcome.and(output.commit())
}

/// The file's only record, or the first of the name that `--record` gives.
fn only_sequence(args: &Args, input: &mut Input) -> Result<Vec<u8>> {
    let label = input::label(&args.text.path);
    let Some(record) = input.next_record()? else { return Ok(Vec::new()) };
    ensure!(
        args.text.record.is_some() || record.is_last,
        "{label} has several records; choose one with --record NAME"
    );
    let (name, sequence) = (input::quoted(record.name), input.take_sequence());
    // The rest may hold the name again, and the checksum of a compressed file comes last.
    match input.advance() {
        Ok(false) => {}
        Ok(true) => warn(format_args!(
            "{label}: several records are named {name}, and the answers are for the first; give \
             each a name that differs before its first space"
        )),
        Err(error) if error.is::<io::Error>() => return Err(error),
        Err(error) => warn(format_args!("{error:#}; the record {name} comes before that")),
    }
    Ok(sequence)
}

fn answer(index: &Lce<8>, len: usize, output: &mut Output) -> Result<()> {
    let mut lines = Lines::stdin()?;
    while let Some((number, line)) = lines.next_question(|| output.flush())? {
        let (i, j) = pair(line, len).with_context(|| format!("standard input: line {number}"))?;
        output.number(index.lce(i, j), b'\n')?;
    }
    Ok(())
}

/// The two positions on `line`, in a text of `len` symbols.
fn pair(line: &[u8], len: usize) -> Result<(usize, usize)> {
    let position = |field| {
        let position = input::number(field)?;
        match len.checked_sub(1) {
            Some(last) if position <= last as u64 => Ok(position as usize),
            Some(last) => bail!("position {position} is out of range; expected 0 to {last}"),
            None => bail!("position {position} is out of range; the text is empty"),
        }
    };
    let mut fields = line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
    match [fields.next(), fields.next(), fields.next()] {
        [Some(i), Some(j), None] => Ok((position(i)?, position(j)?)),
        _ => bail!("expected two positions, as in '0 12', but found {}", input::quoted(line)),
    }
}
