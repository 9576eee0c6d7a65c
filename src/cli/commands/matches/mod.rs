//! `tausync match`: the maximal exact matches between two files.

mod args;
mod flood;
mod reader;
mod row;
mod search;
mod side;
mod table;
mod unique;

use anyhow::{Result, ensure};

use args::Alphabet;
pub use args::Args;
use reader::Reader;
use search::Matcher;
use side::Side;
pub use unique::uncovered;

use crate::cli::io::input::{self, Input};
use crate::cli::io::output::Output;
use crate::cli::io::plot;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::note;
use crate::cli::threads;

/// The query's records are taken until they fill this many bytes, so that short ones share threads.
const BATCH: usize = 1 << 20;

/// Where the results go.
struct Sinks<'a> {
    output: &'a mut Output,
    picture: Option<&'a mut Output>,
    progress: &'a Progress,
}

pub fn run(args: &Args) -> Result<()> {
    let paths = [&*args.reference, args.query()];
    ensure!(
        args.against_itself || !paths.iter().all(|path| input::is_stdin(path)),
        "standard input can be read only once; give REF or QUERY as a file"
    );
    let mut reference = Input::open(&args.reference, args.input)?;
    let mut query = args.query.as_ref().map(|path| Input::open(path, args.input)).transpose()?;
    if args.both_strands {
        [&mut reference].into_iter().chain(&mut query).try_for_each(Input::prefer_sequences)?;
    }
    args.plot.as_deref().map(plot::check_name).transpose()?;
    let targets = [args.output.as_deref()].into_iter().chain(args.plot.as_deref().map(Some));
    let mut outputs = Output::create_all(targets, &paths)?;
    let (mut output, mut picture) = (outputs.remove(0), outputs.pop());
    let progress = Progress::new(output.is_terminal());
    progress.step("reading");

    let sinks = Sinks { output: &mut output, picture: picture.as_mut(), progress: &progress };
    let summary = if !reference.is_sequences() && !query.iter().any(Input::is_sequences) {
        of_raw(args, &mut reference, query.as_mut(), sinks)?
    } else if args.letters == Alphabet::All {
        of_sequences::<8>(args, &mut reference, query.as_mut(), sinks)?
    } else {
        [&mut reference].into_iter().chain(&mut query).for_each(Input::read_u_as_t);
        of_sequences::<2>(args, &mut reference, query.as_mut(), sinks)?
    };
    Output::commit_all([output].into_iter().chain(picture))?;
    drop(progress);
    let query = query.map_or(String::new(), |query| format!("; query: {}", query.description()));
    note(format_args!("{summary} (reference: {}{query})", reference.description()));
    Ok(())
}

fn of_raw(
    args: &Args,
    reference: &mut Input,
    query: Option<&mut Input>,
    sinks: Sinks,
) -> Result<String> {
    ensure!(!args.both_strands, "raw bytes have no second strand; leave out --both-strands");
    let reference = Side::raw(reference, &args.reference)?;
    let query = query.map(|query| Side::raw(query, args.query())).transpose()?;
    let mut search = Matcher::new(args, &reference, sinks.progress)?;
    search.run(query.as_ref().unwrap_or(&reference), sinks.output)?;
    search.finish(sinks.picture)
}

fn of_sequences<const BITS: u32>(
    args: &Args,
    input: &mut Input,
    query: Option<&mut Input>,
    sinks: Sinks,
) -> Result<String> {
    input.watch_all_names();
    let (mut reference, mut batch) = (Side::<BITS>::new(args.min_len()), Side::new(args.min_len()));
    let mut reader = Reader::new(input, &args.reference);
    let Some(query) = query else {
        reader.read(&mut reference, usize::MAX)?;
        if args.both_strands {
            reference.symbols.add_reverse_strands()?;
        }
        let mut search = Matcher::new(args, &reference, sinks.progress)?;
        search.run(&reference, sinks.output)?;
        return search.finish(sinks.picture);
    };
    query.watch_names();
    let mut query = Reader::new(query, args.query());
    let bytes = if args.longest || args.plot.is_some() { usize::MAX } else { BATCH };
    let first = [(&mut query, &mut batch)];
    let read_query = |(query, batch): (&mut Reader, &mut _)| query.read(batch, bytes);
    threads::share(first, args.threads.get(), read_query, || {
        reader.read(&mut reference, usize::MAX)
    })?;

    let mut search = Matcher::new(args, &reference, sinks.progress)?;
    loop {
        if args.both_strands {
            batch.symbols.add_reverse_strands()?;
        }
        search.run(&batch, sinks.output)?;
        if query.has_ended {
            return search.finish(sinks.picture);
        }
        query.read(&mut batch, bytes)?;
    }
}
