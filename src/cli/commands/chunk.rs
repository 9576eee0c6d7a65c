//! `tausync chunk`: cut a file into chunks for deduplication.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueHint;

use super::options;
use crate::chunk::{self, Bounds};
use crate::cli::io::input::{Format, Input};
use crate::cli::io::output::Output;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{counted, note};
use crate::cli::{memory, threads};

/// The least bytes that a thread takes at a time.
const PIECE: usize = 1 << 21;

#[derive(clap::Args)]
pub struct Args {
    /// Any file, taken as raw bytes; - is standard input
    #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
    path: PathBuf,

    /// The average length of a chunk, at least 64; K, M and G are powers of 1024, as in 8K
    #[arg(long, value_name = "SIZE", value_parser = options::size)]
    avg: usize,

    /// The least length, up to half the average [default: a quarter of the average]
    #[arg(long, value_name = "SIZE", value_parser = options::size)]
    min: Option<usize>,

    /// The greatest length, from one and a half averages [default: four averages]
    #[arg(long, value_name = "SIZE", value_parser = options::size)]
    max: Option<usize>,

    /// Add each chunk's BLAKE3 digest
    #[arg(long)]
    digest: bool,

    #[command(flatten)]
    threads: options::Threads,

    /// Write to this file, which is replaced only on success; .gz compresses it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The cuts of `data` from the one at `start` to the first from `stop` on.
///
/// Each thread pretends that a cut lies at the start of its piece. Its cuts are right from the first
/// that the true ones share, which is nearly always its second.
fn cuts(
    data: &[u8],
    start: usize,
    stop: usize,
    piece: usize,
    bounds: Bounds,
) -> Result<Vec<usize>> {
    let mut pieces: Vec<_> = (start..stop).step_by(piece).map(|start| vec![start]).collect();
    let end_of = |cuts: &[usize]| stop.min(cuts[0] + piece);
    let ends =
        |from, end: usize| chunk::ends(&data[..data.len().min(end + bounds.reach())], from, bounds);
    threads::for_each(&mut pieces, |_, cuts| {
        let end = end_of(cuts);
        let mut ends = ends(cuts[0], end);
        while let Some(cut) = cuts.last().filter(|&&last| last < end).and_then(|_| ends.next()) {
            memory::push(cuts, cut)?;
        }
        Ok(())
    })?;
    let (mut cuts, mut last) = (vec![start], start);
    for guessed in pieces {
        let end = end_of(&guessed);
        let mut ends = ends(last, end);
        while last < end {
            if let Ok(shared) = guessed.binary_search(&last) {
                cuts.try_reserve(guessed.len())?;
                cuts.extend_from_slice(&guessed[shared + 1..]);
            } else {
                memory::push(&mut cuts, ends.next().unwrap_or(data.len()))?;
            }
            last = cuts[cuts.len() - 1];
        }
    }
    Ok(cuts)
}

/// The lines for the chunks between `cuts` in `data`, which lies at `origin` in the input.
fn print(
    data: &[u8],
    origin: u64,
    cuts: &[usize],
    digest: bool,
    lines: &mut Vec<u8>,
) -> Result<()> {
    const LONGEST_LINE: usize = 100;
    lines.try_reserve(LONGEST_LINE * cuts.len())?;
    for &[start, end] in cuts.array_windows() {
        write!(lines, "{}\t{}", origin + start as u64, end - start)?;
        if digest {
            write!(lines, "\t{}", blake3::hash(&data[start..end]).to_hex())?;
        }
        lines.push(b'\n');
    }
    Ok(())
}

pub fn run(args: &Args) -> Result<()> {
    let (min, max) =
        (args.min.unwrap_or(args.avg / 4), args.max.unwrap_or(args.avg.saturating_mul(4)));
    let bounds = Bounds::new(min, args.avg, max)
        .with_context(|| format!("cannot cut with --min {min} --avg {} --max {max}", args.avg))?;
    let mut input = Input::open(&args.path, Format::Raw)?;
    let mut output = Output::create(args.output.as_deref(), &[&args.path])?;
    let progress = Progress::new(output.is_terminal());
    input.known_len().into_iter().for_each(|len| progress.expect(len));
    progress.make_way();
    input.advance()?;

    let (reach, threads) = (bounds.reach(), args.threads.get());
    let piece = PIECE.max(2 * reach);
    let (mut done, mut count, mut buffer) = (0u64, 0, Vec::new());
    loop {
        let origin = done.saturating_sub(reach as u64);
        let (start, step) = ((done - origin) as usize, piece.saturating_mul(threads));
        let window = input.window(origin, step.saturating_add(start + reach))?;
        let data = window.get(0..window.len(), &mut buffer)?;
        let cuts = cuts(data, start, data.len().min(step.saturating_add(start)), piece, bounds)?;
        let (chunks, end) = (cuts.len() - 1, cuts[cuts.len() - 1]);
        if chunks == 0 {
            break;
        }
        let mut lines = vec![Vec::new(); threads.min(chunks)];
        let first = |share: usize| chunks * share / threads.min(chunks);
        threads::for_each(&mut lines, |share, lines| {
            print(data, origin, &cuts[first(share)..=first(share + 1)], args.digest, lines)
        })?;
        lines.iter().try_for_each(|lines| output.write_all(lines))?;
        output.flush()?;
        progress.advance(end - start);
        (done, count) = (origin + end as u64, count + chunks as u64);
    }
    output.commit()?;
    drop(progress);
    let (bytes, chunks) = (counted(done, "byte"), counted(count, "chunk"));
    note(format_args!("{bytes} (raw); {chunks}, of {} on average", done / count.max(1)));
    Ok(())
}
