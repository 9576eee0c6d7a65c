//! The scan method. A position depends only on its context, so a record can be sampled in parts
//! that overlap by a context: in windows, each with a piece for each thread, and those in blocks.

use std::ops::Range;

use anyhow::Result;
use tausync::set::Digest;
use tausync::{Bytes, Rule, scan};

use super::{Args, Progress, Sets, threads};
use crate::format::{Ending, Format};
use crate::input::{Input, Window};
use crate::memory;

/// A block of this size stays in the processor's cache.
const BLOCK: usize = 1 << 18;

/// The largest piece and the most threads for a stream, whose whole window is held in memory.
const STREAM: (usize, usize) = (1 << 21, 4);

/// The largest piece of a raw file.
const FILE_PIECE: usize = 1 << 23;

/// One thread's memory.
#[derive(Default)]
struct Worker {
    buffer: Vec<u8>,
    /// Offsets in the window, each with the number of its set, in increasing order.
    found: Vec<(usize, usize)>,
}

struct Plan<'a> {
    taus: &'a [usize],
    /// The symbols after a position that its longest context takes.
    overlap: usize,
    /// The positions that a block, a piece and a window decide.
    block: usize,
    piece: usize,
    step: usize,
}

impl<'a> Plan<'a> {
    fn new(taus: &'a [usize], threads: usize, is_file: bool) -> Self {
        let (largest, threads) =
            if is_file { (FILE_PIECE, threads) } else { (STREAM.0, STREAM.1.min(threads)) };
        let least = taus.iter().copied().min().unwrap_or(1);
        let overlap = taus.iter().copied().max().unwrap_or(1).saturating_mul(2) - 1;
        let worthwhile = overlap.saturating_mul(8);
        // A piece yields about 100,000 positions at most.
        let piece = (least.saturating_mul(1 << 16) / taus.len()).clamp(1 << 16, largest);
        let (block, piece) = (BLOCK.max(worthwhile), piece.max(worthwhile));
        Self { taus, overlap, block, piece, step: piece.saturating_mul(threads) }
    }

    /// Lists the members among the offsets `piece` of `window`.
    fn sample_piece(
        &self,
        window: &Window<'_>,
        piece: Range<usize>,
        worker: &mut Worker,
    ) -> Result<()> {
        worker.found.clear();
        for block in split(piece, self.block) {
            let end = block.end.saturating_add(self.overlap).min(window.len());
            let symbols = window.get(block.start..end, &mut worker.buffer)?;
            for (set, &tau) in self.taus.iter().enumerate() {
                let len = block.len().saturating_add(tau.saturating_mul(2) - 1).min(symbols.len());
                for offset in scan::positions(Bytes::new(&symbols[..len]), tau)? {
                    memory::push(&mut worker.found, (block.start + offset, set))?;
                }
            }
        }
        if self.taus.len() > 1 {
            // Only this order is the same for all windows, pieces and ranges.
            worker.found.sort();
        }
        Ok(())
    }

    /// Lists the members among the first `count` offsets of `window`, by a worker for each piece.
    fn sample_window(
        &self,
        window: &Window<'_>,
        count: usize,
        workers: &mut Vec<Worker>,
    ) -> Result<()> {
        workers.resize_with(count.div_ceil(self.piece).max(1), Worker::default);
        let piece = count.div_ceil(workers.len());
        threads::for_each(workers, |number, worker| {
            self.sample_piece(window, number * piece..count.min((number + 1) * piece), worker)
        })
    }
}

/// `range` in parts of `len`, and the rest.
fn split(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range.step_by(len).map(move |start| start..end.min(start.saturating_add(len)))
}

pub fn sample(args: &Args, input: &mut Input, sets: &mut Sets, progress: &Progress) -> Result<()> {
    let range = args.range.clone().unwrap_or(0..u64::MAX);
    if let Some(len) = input.known_len() {
        progress.expect(len.min(range.end).saturating_sub(range.start));
    }
    progress.make_way();
    let plan = Plan::new(&args.tau, args.threads.get(), input.known_len().is_some());
    let (mut workers, mut buffer) = (Vec::new(), Vec::new());

    while input.advance()? {
        sets.begin(input.name())?;
        let (mut start, mut digest) = (range.start, Digest::new());
        while start < range.end {
            let step = (range.end - start).min(plan.step as u64) as usize;
            let window = input.window(start, step.saturating_add(plan.overlap))?;
            let (count, is_last) = (step.min(window.len()), window.len() <= step);
            plan.sample_window(&window, count, &mut workers)?;
            for &(offset, set) in workers.iter().flat_map(|worker| &worker.found) {
                sets.push(set, start + offset as u64)?;
            }
            if sets.format() == Format::Tsy {
                for block in split(0..count, BLOCK) {
                    digest.update(window.get(block, &mut buffer)?);
                }
            }
            start += count as u64;
            progress.advance(count);
            if is_last {
                break;
            }
            sets.flush(start)?;
        }
        let ending = Ending { len: start, digest: digest.finish(), rule: Rule::Scan };
        (0..args.tau.len()).try_for_each(|set| sets.end(set, ending))?;
    }
    Ok(())
}
