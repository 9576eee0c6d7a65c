//! `tausync match`: the maximal exact matches between two files.

mod rows;
mod side;

use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueHint;
use tausync::matches::{self, Match};

use rows::{Format, Rows};
use side::{Row, Side};

use crate::args;
use crate::input::{self, Input};
use crate::output::Output;
use crate::plot::Dots;
use crate::report::note;

#[derive(clap::Args)]
pub struct Args {
    /// The reference: any file, FASTA or FASTQ, plain or compressed; - is standard input
    #[arg(value_name = "REF", value_hint = ValueHint::FilePath)]
    reference: PathBuf,

    /// The query, of the same kind. In sequences only A, C, G and T match, and U as T
    #[arg(value_name = "QUERY", value_hint = ValueHint::FilePath)]
    query: PathBuf,

    /// The least length of a match
    #[arg(long, value_name = "L", value_parser = args::positive)]
    #[arg(required_unless_present = "longest")]
    min_len: Option<usize>,

    /// Match the query's reverse complement too
    #[arg(long)]
    both_strands: bool,

    /// Give one longest match only
    #[arg(long)]
    longest: bool,

    /// How to read REF and QUERY
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    input: input::Format,

    /// How to write the matches
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Also draw a dot plot
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    threads: args::Threads,

    /// Write to this file, which is replaced only on success; .gz compresses it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Args {
    /// What would let this run do with less memory.
    pub fn memory_advice(&self) -> &'static str {
        if self.longest {
            "both inputs and the reference's tables must fit, so give the smaller input as REF"
        } else {
            "both inputs and the reference's tables must fit, so try a greater --min-len, or the \
             smaller input as REF"
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let paths = [&*args.reference, &*args.query];
    ensure!(
        !paths.iter().all(|path| input::is_stdin(path)),
        "standard input can be read only once; give REF or QUERY as a file"
    );
    let mut reference = Input::open(&args.reference, args.input)?;
    let mut query = Input::open(&args.query, args.input)?;
    let targets = [args.output.as_deref()].into_iter().chain(args.plot.as_deref().map(Some));
    let mut outputs = Output::create_all(targets, &paths)?;
    let (mut output, mut picture) = (outputs.remove(0), outputs.pop());

    let (min_len, picture_ref) = (args.min_len.unwrap_or(1), picture.as_mut());
    let summary = if reference.is_sequences() || query.is_sequences() {
        let reference = Side::dna(&mut reference, &args.reference, min_len, false)?;
        let query = Side::dna(&mut query, &args.query, min_len, args.both_strands)?;
        report::<2>(args, &reference, &query, &mut output, picture_ref)?
    } else {
        ensure!(!args.both_strands, "raw bytes have no second strand; leave out --both-strands");
        let reference = Side::raw(&mut reference, &args.reference)?;
        let query = Side::raw(&mut query, &args.query)?;
        report::<8>(args, &reference, &query, &mut output, picture_ref)?
    };
    Output::commit_all([output].into_iter().chain(picture))?;
    let (reference, query) = (reference.description(), query.description());
    note(format_args!("{summary} (reference: {reference}; query: {query})"));
    Ok(())
}

/// Writes the matches and their plot, and gives a summary.
fn report<const BITS: u32>(
    args: &Args,
    reference: &Side<BITS>,
    query: &Side<BITS>,
    output: &mut Output,
    picture: Option<&mut Output>,
) -> Result<String> {
    let mut rows = Rows::new(args.format, &query.records, args.both_strands, output);
    let mut plot = picture.map(|picture| (Dots::new(reference.axis(), query.axis()), picture));
    let (mut count, mut longest) = (0u64, 0);
    let mut take = |found: Match| {
        let row = Row::new(found, reference, query);
        if let Some((dots, _)) = &mut plot {
            let (x, y) = (row.reference.offset + row.start as u64, row.query.offset);
            dots.add(x, y + row.query_start as u64, row.len as u64, row.is_reverse);
        }
        (count, longest) = (count + 1, row.len.max(longest));
        rows.write(&row)
    };

    let (min_len, threads) = (args.min_len.unwrap_or(1), args.threads.get());
    let (references, queries) = (reference.texts()?, query.texts()?);
    if args.longest {
        let found = matches::longest(&references, &queries, threads)?;
        found.filter(|found| found.len >= min_len).map(take).transpose()?;
    } else {
        let until_error =
            |found| take(found).map_or_else(ControlFlow::Break, ControlFlow::Continue);
        matches::maximal(&references, &queries, min_len, threads, until_error)?
            .map_or(Ok(()), Err)?;
    }
    rows.finish()?;

    let summary = match count {
        0 => format!("no match of length {min_len} or more"),
        _ if args.longest => format!("a longest match has length {longest}"),
        1 => format!("1 match of length {min_len} or more; it has {longest}"),
        _ => format!("{count} matches of length {min_len} or more; the longest has {longest}"),
    };
    if let Some((dots, picture)) = plot {
        dots.write(&summary, args.both_strands, picture)?;
    }
    Ok(summary)
}
