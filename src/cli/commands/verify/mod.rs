//! `tausync verify`: check positions against the definition, record by record.

pub mod claims;
mod verdict;

use std::collections::HashSet;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::options;
use super::status::{INVALID, SUCCESS};
use claims::Claims;
use verdict::Verdict;

use crate::cli::io::compression::Compression;
use crate::cli::io::format::Format;
use crate::cli::io::input::{self, Contents, Input, Record, UNNAMED, quoted};
use crate::cli::io::output::Output;
use crate::cli::io::report::{counted, note};
use crate::cli::io::stored;
use crate::cli::memory;
use crate::one_pass::OnePass;
use crate::set::{self, Digest, File};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: options::Text,

    /// The positions, in any format that build writes; - is standard input
    positions: PathBuf,

    /// The tau of the positions; not needed where they state it, as bed and tsy do
    #[arg(long, value_name = "T[,T...]", value_delimiter = ',', value_parser = options::length)]
    tau: Vec<usize>,

    /// The format of POSITIONS [default: told from their contents]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Check too that both strands are sampled alike, with U as T; tsy states this itself
    #[arg(long)]
    canonical: bool,

    /// Expect the contexts that hold anything but A, C, G and T to be left out
    #[arg(long)]
    skip_ambiguous: bool,
}

impl Args {
    /// Prepares `input`, and gives a verdict with no findings yet.
    fn start(&self, input: &mut Input, is_canonical: bool) -> Result<Verdict> {
        let is_canonical = is_canonical || self.canonical;
        input.expect_bases(is_canonical, self.skip_ambiguous)?;
        Ok(Verdict::new(is_canonical, self.skip_ambiguous))
    }
}

pub fn run(args: &Args) -> Result<u8> {
    ensure!(
        !(input::is_stdin(&args.text.path) && input::is_stdin(&args.positions)),
        "standard input cannot hold both INPUT and POSITIONS; name a file for one"
    );
    let label = || input::label(&args.positions);
    let (mut contents, format) = open(args).with_context(label)?;
    let mut input;
    let verdict = match format {
        Some(Format::Tsy) => {
            let file = stored::open(&mut contents).with_context(label)?;
            input = open_as_built(&args.text, &file)?;
            check_stored(args, &mut input, &file)?
        }
        Some(Format::List | Format::Bed) => {
            input = args.text.open()?;
            let claims = Claims::read(contents.lines()?, args.format, &args.tau);
            check_lines(args, &mut input, claims.with_context(label)?)?
        }
        _ => {
            input = args.text.open()?;
            check_binary(args, &mut input, contents.bytes().with_context(label)?)?
        }
    };

    let (positions, symbols) =
        (counted(verdict.positions, "position"), counted(verdict.symbols, "symbol"));
    let mut output = Output::stdout();
    match verdict.fault {
        None => {
            let marker = if verdict.has_marker { ", and the end marker of gen_sss" } else { "" };
            writeln!(output, "valid: {positions} in {symbols} ({}){marker}", input.description())?;
            output.commit().map(|()| SUCCESS)
        }
        Some(fault) => {
            writeln!(output, "invalid: {fault}")?;
            // A closed pipe must not turn this into success.
            let _ = output.commit();
            let text = input::label(&args.text.path);
            note(format_args!("{text} was read as {}", input.description()));
            Ok(INVALID)
        }
    }
}

/// The positions and their format: `List` for any text, and `None` for u40 or a bitmask.
fn open(args: &Args) -> Result<(Contents, Option<Format>)> {
    let mut contents = Contents::open(&args.positions)?;
    // Bare numbers may start like compressed data by chance.
    let is_bare = matches!(args.format, Some(Format::U40 | Format::Bitmask));
    if !is_bare || Compression::named(&args.positions).is_some() {
        contents = contents.decompress()?;
    }
    let format = match args.format {
        None if contents.head()?.starts_with(&File::MAGIC) => Some(Format::Tsy),
        None if args.positions.extension().is_some_and(|end| end == "tsy") => Some(Format::Tsy),
        None if contents.is_text()? => Some(Format::List),
        format => format,
    };
    Ok((contents, format))
}

/// Opens the text, as raw bytes if `file` was built from just those, whatever they look like.
fn open_as_built(text: &options::Text, file: &File<'_>) -> Result<Input> {
    let may_reopen = input::can_reopen(&text.path);
    if may_reopen && text.input == input::Format::Auto && file.input() == set::Input::Raw {
        let raw = || Input::open(&text.path, input::Format::Raw);
        if let (Some(record), Some(stored)) = (raw()?.next_record()?, file.records().next())
            && difference(&record, &stored).is_none()
        {
            return raw();
        }
    }
    text.open()
}

fn check_binary(args: &Args, input: &mut Input, bytes: &[u8]) -> Result<Verdict> {
    let label = || input::label(&args.positions);
    let (mut verdict, tau) =
        (args.start(input, false)?, claims::only(&args.tau).with_context(label)?);
    let empty = Record { name: b"", text: b"", is_last: true };
    let record = input.next_record()?.unwrap_or(empty);
    if !record.is_last && args.text.record.is_none() {
        Format::U40.allow_several_records()?;
    }
    let (format, mut positions) =
        claims::binary(bytes, args.format, record.text.len()).with_context(label)?;
    // Where it meets runs, `gen_sss` ends its list with the first position that has no context.
    let marker = record.text.len().checked_sub(tau.saturating_mul(2)).map(|last| last + 1);
    verdict.has_marker =
        format == Format::U40 && positions.pop_if(|last| Some(*last) == marker).is_some();
    verdict.symbols = record.text.len() as u64;
    verdict.check(&record, tau, &positions)?;
    if input.advance()? {
        Format::U40.allow_several_records()?;
    }
    Ok(verdict)
}

fn check_lines(args: &Args, input: &mut Input, mut claims: Claims) -> Result<Verdict> {
    let (mut verdict, mut used) = (args.start(input, false)?, HashSet::new());
    // Reading goes on after a fault, which a later record of the same name would explain.
    while let Some(record) = input.next_record()? {
        let name = match (claims.format, record.name) {
            (Format::List, _) => b"",
            (_, []) => UNNAMED,
            (_, name) => name,
        };
        if !record.is_last && args.text.record.is_none() {
            claims.format.allow_several_records()?;
        }
        ensure!(
            !used.contains(name),
            "several records are named {}, and only the tsy format tells them apart",
            quoted(record.name)
        );
        let (name, lists) = claims.records.remove_entry(name).unzip();
        used.try_reserve(1)?;
        used.extend(name);
        verdict.symbols += record.text.len() as u64;
        for &tau in &claims.taus {
            let positions = lists.as_ref().and_then(|lists| lists.get(&tau));
            verdict.check(&record, tau, positions.map_or(&[], Vec::as_slice))?;
        }
    }
    Ok(match claims.records.keys().next().filter(|_| args.text.record.is_none()) {
        Some(name) => verdict.foreign(&format!("the input has no record {}", quoted(name))),
        None => verdict,
    })
}

fn check_stored(args: &Args, input: &mut Input, file: &File<'_>) -> Result<Verdict> {
    let tau = usize::try_from(file.tau()).unwrap_or(usize::MAX);
    ensure!(
        args.tau.iter().all(|&asked| asked == tau),
        "{} is for tau {tau}; give that, or leave --tau out",
        input::label(&args.positions)
    );
    if (file.input() != set::Input::Raw) != input.is_sequences() {
        let built = if input.is_sequences() { "raw bytes" } else { "sequences" };
        let kind = input.description();
        return Ok(Verdict::default().foreign(&format!(
            "they were built from {built}, and the input is read as {kind}; see --input"
        )));
    }
    let is_canonical =
        file.records().any(|record| OnePass::of(record.rule).is_some_and(OnePass::is_canonical));
    let mut verdict = args.start(input, is_canonical)?;
    let mut records = stored::records(file, args.text.record.as_deref())?;
    while verdict.fault.is_none() {
        let (record, stored) = match (input.next_record()?, records.next()) {
            (None, None) => break,
            (Some(record), Some(stored)) => (record, stored),
            (Some(_), None) => return Ok(verdict.foreign("the input has more records")),
            (None, Some(_)) => return Ok(verdict.foreign("the input has fewer records")),
        };
        if let Some(reason) = difference(&record, &stored) {
            return Ok(verdict.foreign(&reason));
        }
        stored::check(&stored, file.tau())?;
        let positions = memory::collect(stored.set.iter().map(|position| position as usize))?;
        verdict.symbols += stored.text_len;
        verdict.check(&record, tau, &positions)?;
    }
    Ok(verdict)
}

/// Why `stored` is not for the text of `record`.
fn difference(record: &Record<'_>, stored: &set::Record<'_>) -> Option<String> {
    let subject = || match record.name {
        [] => "the input".into(),
        name => format!("the record {}", quoted(name)),
    };
    if record.name != stored.name {
        Some(format!("{} stands where they have {}", subject(), quoted(stored.name)))
    } else if record.text.len() as u64 != stored.text_len {
        Some(format!("{} has {} symbols, not {}", subject(), record.text.len(), stored.text_len))
    } else if Digest::of(record.text) != stored.digest {
        Some(format!("{} has the right length, but another digest", subject()))
    } else {
        None
    }
}
