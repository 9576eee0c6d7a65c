//! How the methods with no index cut their work into windows, pieces and blocks, and sample those.

use std::ops::Range;

use anyhow::Result;

use super::args::Args;
use super::found::{Found, Printer};
use super::sampler::keeper;
use super::sets::Sets;
use crate::canonical::Key;
use crate::cli::io::input::Window;
use crate::cli::seeds::Seeding;
use crate::cli::{memory, threads};
use crate::one_pass::{OnePass, with_rule};
use crate::{Bytes, Rule};

/// A block of this size stays in the processor's cache.
pub const BLOCK: usize = 1 << 18;

/// The largest piece and the most threads for a stream, whose whole window is held in memory.
const STREAM: (usize, usize) = (1 << 21, 4);

/// The largest piece of a raw file.
const FILE_PIECE: usize = 1 << 23;

/// The largest batch of short records.
const BATCH: usize = 1 << 18;

/// One thread's memory.
#[derive(Default)]
pub struct Worker {
    buffer: Vec<u8>,
    pub found: Found,
}

pub struct Plan<'a> {
    taus: &'a [usize],
    choice: OnePass,
    /// The rule that it gives for each tau.
    pub rules: Vec<Rule>,
    skips_ambiguous: bool,
    /// `None` unless keys are written, or choose the positions.
    seeding: Option<Seeding>,
    writes_keys: bool,
    pub printer: Option<Printer<'a>>,
    pub threads: usize,
    /// The symbols after a position that its longest context takes.
    pub overlap: usize,
    /// The positions that a block, a piece, a window and a batch decide.
    block: usize,
    piece: usize,
    pub step: usize,
    pub batch: usize,
}

impl<'a> Plan<'a> {
    pub fn new(args: &'a Args, choice: OnePass, sets: &Sets, is_file: bool) -> Self {
        let (taus, threads) = (&args.tau[..], args.threads.get());
        let (largest, pieces) =
            if is_file { (FILE_PIECE, threads) } else { (STREAM.0, STREAM.1.min(threads)) };
        let least = taus.iter().copied().min().unwrap_or(1);
        let overlap = taus.iter().copied().max().unwrap_or(1).saturating_mul(2) - 1;
        let worthwhile = overlap.saturating_mul(8);
        // A piece yields about 50,000 positions at most.
        let piece = (least.saturating_mul(1 << 15) / taus.len()).clamp(1 << 15, largest);
        let (block, piece) = (BLOCK.max(worthwhile), piece.max(worthwhile));
        Self {
            taus,
            choice,
            rules: taus.iter().map(|&tau| choice.rule(tau)).collect(),
            skips_ambiguous: args.skip_ambiguous,
            seeding: (args.keys || args.fraction.is_some())
                .then(|| Seeding::new(choice, args.skip_ambiguous, args.fraction.unwrap_or(1.0))),
            writes_keys: args.keys,
            printer: sets.layout_of_lines().map(|layout| Printer { layout, taus }),
            threads,
            overlap,
            block,
            piece,
            step: piece.saturating_mul(pieces),
            batch: BATCH.min(piece / 4),
        }
    }

    /// Adds the members among the offsets `block`, at whose start `symbols` start, each with the
    /// number of its set.
    pub fn sample_block(
        &self,
        symbols: &[u8],
        block: Range<usize>,
        Found { offsets: found, keys, seeds, packed, .. }: &mut Found,
    ) -> Result<()> {
        let before = found.len();
        for (set, &tau) in self.taus.iter().enumerate() {
            let len = block.len().saturating_add(tau.saturating_mul(2) - 1).min(symbols.len());
            if let Some(seeding) = self.seeding {
                seeding.find(&symbols[..len], tau, seeds, packed)?;
                found.try_reserve(seeds.positions.len())?;
                found.extend(seeds.positions.iter().map(|&at| (block.start + at as usize, set)));
                if self.writes_keys {
                    keys.try_reserve(seeds.keys.len())?;
                    keys.extend(
                        seeds
                            .keys
                            .iter()
                            .zip(&seeds.strands)
                            .map(|(&hash, &strand)| Key { hash, strand }),
                    );
                }
                continue;
            }
            let (text, mut keeps) =
                (Bytes::new(&symbols[..len]), keeper(symbols, tau, self.skips_ambiguous));
            let add =
                |at| if keeps(at) { memory::push(found, (block.start + at, set)) } else { Ok(()) };
            with_rule!(self.choice, rule => rule::positions(text, tau)?.try_for_each(add)?);
        }
        if self.taus.len() > 1 {
            // Only this order is the same for all windows, pieces and ranges.
            found[before..].sort();
        }
        Ok(())
    }

    /// Lists the members among the first `count` offsets of `window`, by a worker for each piece.
    /// The window is at `start` in the record `name`.
    pub fn sample_window(
        &self,
        window: &Window<'_>,
        count: usize,
        (name, start): (&[u8], u64),
        workers: &mut Vec<Worker>,
    ) -> Result<()> {
        workers.resize_with(count.div_ceil(self.piece).max(1), Worker::default);
        let piece = count.div_ceil(workers.len());
        let printer = self.printer.filter(|printer| printer.takes(name));
        threads::for_each(workers, |number, Worker { buffer, found }| {
            for block in split(number * piece..count.min((number + 1) * piece), self.block) {
                let end = block.end.saturating_add(self.overlap).min(window.len());
                self.sample_block(window.get(block.start..end, buffer)?, block, found)?;
                printer.iter().try_for_each(|printer| found.print(printer, name, start))?;
            }
            Ok(())
        })
    }
}

/// `range` in parts of `len`, and the rest.
pub fn split(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range.step_by(len).map(move |start| start..end.min(start.saturating_add(len)))
}
