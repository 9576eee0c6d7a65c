//! The scan method. A position depends only on its context, so a record is sampled in windows that
//! overlap by a context, and a window in pieces on several threads.

use std::ops::Range;

use anyhow::Result;
use tausync::set::Digest;
use tausync::{Bytes, Rule, scan};

use super::{Args, Progress, Sets, threads};
use crate::format::{Ending, Format};
use crate::input::Input;

/// One reader cannot keep more threads busy, and each holds a piece in memory.
const STREAM_THREADS: usize = 4;

/// Offsets in a window, each with the number of its set, in increasing order.
type Found = Vec<(usize, usize)>;

struct Plan<'a> {
    taus: &'a [usize],
    /// The symbols after a position that its longest context takes.
    overlap: usize,
    /// The positions that a thread decides at a time.
    piece: usize,
    /// The positions that a window decides.
    step: usize,
}

impl<'a> Plan<'a> {
    fn new(taus: &'a [usize], threads: usize) -> Self {
        let least = taus.iter().copied().min().unwrap_or(1);
        let overlap = taus.iter().copied().max().unwrap_or(1).saturating_mul(2) - 1;
        // A piece's positions take no more memory than the largest piece's symbols.
        let piece = (least.saturating_mul(1 << 16) / taus.len()).clamp(1 << 16, 1 << 21);
        let piece = piece.max(overlap.saturating_mul(4));
        Self { taus, overlap, piece, step: piece.saturating_mul(threads) }
    }

    /// Lists the members among the offsets `part` of `window`.
    fn sample_piece(&self, window: &[u8], part: Range<usize>, found: &mut Found) -> Result<()> {
        found.clear();
        for (set, &tau) in self.taus.iter().enumerate() {
            let end = part.end.saturating_add(tau.saturating_mul(2) - 1).min(window.len());
            let offsets = scan::positions(Bytes::new(&window[part.start..end]), tau)?;
            found.extend(offsets.map(|offset| (part.start + offset, set)));
        }
        if self.taus.len() > 1 {
            // Only this order is the same for all windows, pieces and ranges.
            found.sort();
        }
        Ok(())
    }

    /// Lists the members among the first `count` offsets of `window`, a list for each piece.
    fn sample_window(&self, window: &[u8], count: usize, lists: &mut Vec<Found>) -> Result<()> {
        lists.resize_with(count.div_ceil(self.piece).max(1), Vec::new);
        threads::for_each(lists, |number, found| {
            let start = number * self.piece;
            self.sample_piece(window, start..start + self.piece.min(count - start), found)
        })
    }
}

pub fn sample(args: &Args, input: &mut Input, sets: &mut Sets, progress: &Progress) -> Result<()> {
    let range = args.range.clone().unwrap_or(0..u64::MAX);
    let mut threads = args.threads.get();
    match input.known_len() {
        Some(len) => progress.expect(len.min(range.end).saturating_sub(range.start)),
        None => threads = threads.min(STREAM_THREADS),
    }
    progress.make_way();
    let (plan, mut lists) = (Plan::new(&args.tau, threads), Vec::new());

    while input.advance()? {
        sets.begin(input.name())?;
        let (mut start, mut digest) = (range.start, Digest::new());
        while start < range.end {
            let step = (range.end - start).min(plan.step as u64) as usize;
            let window = input.window(start, step.saturating_add(plan.overlap))?;
            let (count, is_last) = (step.min(window.len()), window.len() <= step);
            plan.sample_window(window, count, &mut lists)?;
            for &(offset, set) in lists.iter().flatten() {
                sets.push(set, start + offset as u64)?;
            }
            if sets.format() == Format::Tsy {
                digest.update(&window[..count]);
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
