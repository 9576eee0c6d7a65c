//! Sampling any number of texts by a rule that needs no index.
//!
//! A position depends only on its context. So a long text is sampled in blocks that overlap by a
//! context, and short texts are joined into one block, which is faster than a call for each. Samples
//! whose context crosses from one text into the next are dropped.

use std::ops::Range;

use tausync::Bytes;
use tausync::canonical::{Seeds, Strand};
use tausync::cli::push;
use tausync::cli::seeds::Seeding;
use tausync::one_pass::{OnePass, with_rule};

use super::arrays::{extend, reserve_if_possible};
use super::failure::Result;
use super::interrupt::Interrupt;
use super::source::{LETTERS, Source};

/// The least positions that a block decides. It then stays in the processor's cache.
const BLOCK: usize = 1 << 17;

#[derive(Clone, Copy)]
pub struct Rule {
    pub tau: usize,
    pub choice: OnePass,
}

impl Rule {
    /// The symbols after a position that its context takes.
    fn overlap(self) -> usize {
        self.tau.saturating_mul(2) - 1
    }

    /// The positions that a block decides. They are many overlaps, and their offsets fit 32 bits.
    fn step(self) -> usize {
        self.overlap().saturating_mul(64).clamp(BLOCK, 1 << 30)
    }
}

/// The samples of all texts, one text after the other.
#[derive(Default)]
pub struct Samples {
    pub positions: Vec<i64>,
    /// For each text, the number of samples up to its end.
    pub ends: Vec<i64>,
    /// For each position, if keys were asked for.
    pub keys: Vec<u64>,
    pub strands: Vec<i8>,
}

impl Samples {
    /// Makes room for a guess of `more` samples.
    fn expect(&mut self, more: usize, wants_keys: bool) {
        reserve_if_possible(&mut self.positions, more);
        if wants_keys {
            reserve_if_possible(&mut self.keys, more);
        }
    }

    pub fn end_text(&mut self) -> Result<()> {
        Ok(push(&mut self.ends, self.positions.len() as i64)?)
    }

    /// Adds the keys and strands of some of the `seeds`.
    fn add_keys(&mut self, seeds: &Seeds, part: Range<usize>) -> Result<()> {
        extend(&mut self.keys, seeds.keys[part.clone()].iter().copied())?;
        extend(
            &mut self.strands,
            seeds.strands[part].iter().map(|strand| match strand {
                Strand::Forward => 1,
                Strand::Reverse => -1,
                Strand::Both => 0,
            }),
        )
    }

    /// Adds the seeds of `later` texts.
    pub fn append(&mut self, later: &Self) -> Result<()> {
        let count = self.positions.len() as i64;
        self.expect(later.positions.len(), true);
        extend(&mut self.ends, later.ends.iter().map(|end| count + end))?;
        extend(&mut self.positions, later.positions.iter().copied())?;
        extend(&mut self.keys, later.keys.iter().copied())?;
        extend(&mut self.strands, later.strands.iter().copied())
    }
}

pub struct Sampler {
    rule: Rule,
    /// `None` if only positions are wanted.
    seeding: Option<Seeding>,
    samples: Samples,
    /// The symbols that wait for a block to fill, and where texts end among them.
    pending: Vec<u8>,
    pending_ends: Vec<usize>,
    /// The position of the first pending symbol in its text.
    origin: usize,
    /// Memory that is used again: a block's samples, and its bases four to a byte.
    found: Seeds,
    packed: Vec<u8>,
}

impl Sampler {
    pub fn new(rule: Rule, seeding: Option<Seeding>) -> Self {
        Self {
            rule,
            seeding,
            samples: Samples::default(),
            pending: Vec::new(),
            pending_ends: Vec::new(),
            origin: 0,
            found: Seeds::default(),
            packed: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, text: &Source, interrupt: &Interrupt) -> Result<()> {
        if text.len() >= BLOCK {
            self.samples.expect(text.len() / self.rule.tau * 2, self.seeding.is_some());
        }
        let full = self.rule.step().saturating_add(self.rule.overlap());
        match text {
            Source::Letters(letters) => {
                for start in (0..letters.len()).step_by(LETTERS) {
                    letters.translate(
                        start,
                        LETTERS,
                        self.rule.choice.is_canonical(),
                        &mut self.pending,
                    )?;
                    if self.pending.len() >= full {
                        interrupt.check()?;
                        self.flush()?;
                    }
                }
            }
            Source::Raw(raw) if raw.bytes().len() >= LETTERS => {
                return self.sample_in_place(raw.bytes(), interrupt);
            }
            Source::Raw(raw) => {
                extend(&mut self.pending, raw.bytes().iter().copied())?;
                if self.pending.len() >= full {
                    interrupt.check()?;
                    self.flush()?;
                }
            }
        }
        Ok(push(&mut self.pending_ends, self.pending.len())?)
    }

    pub fn finish(&mut self) -> Result<Samples> {
        self.flush().map(|()| std::mem::take(&mut self.samples))
    }

    fn sample_in_place(&mut self, text: &[u8], interrupt: &Interrupt) -> Result<()> {
        self.flush()?;
        let (step, overlap) = (self.rule.step(), self.rule.overlap());
        for start in (0..text.len().saturating_sub(overlap)).step_by(step) {
            interrupt.check()?;
            self.sample_block(&text[start..text.len().min(start + step + overlap)], start, &[])?;
        }
        self.samples.end_text()
    }

    /// Samples the pending symbols. Of a text that has not ended, it keeps those that the next
    /// contexts need.
    fn flush(&mut self) -> Result<()> {
        let (mut pending, mut ends) =
            (std::mem::take(&mut self.pending), std::mem::take(&mut self.pending_ends));
        self.sample_block(&pending, self.origin, &ends)?;
        let (start, origin) = ends.last().map_or((0, self.origin), |&end| (end, 0));
        let done = (pending.len() - start).saturating_sub(self.rule.overlap());
        pending.drain(..start + done);
        ends.clear();
        (self.pending, self.pending_ends, self.origin) = (pending, ends, origin + done);
        Ok(())
    }

    /// Samples a `block` in which texts end at `ends`. It starts at `origin` in the first of them.
    fn sample_block(&mut self, block: &[u8], mut origin: usize, ends: &[usize]) -> Result<()> {
        let Self { rule, seeding, samples, found, packed, .. } = self;
        if let Some(seeding) = seeding {
            seeding.find(block, rule.tau, found, packed)?;
        } else {
            found.clear();
            with_rule!(rule.choice, module => module::append(Bytes::new(block), rule.tau, &mut found.positions))?;
        }
        samples.expect(found.positions.len(), seeding.is_some());

        let (mut rest, mut start) = (&found.positions[..], 0);
        for (number, &end) in ends.iter().chain([&block.len()]).enumerate() {
            let first = found.positions.len() - rest.len();
            let own = take_below(&mut rest, end.saturating_sub(rule.overlap()));
            take_below(&mut rest, end);
            let shift = origin as i64 - start as i64;
            extend(&mut samples.positions, own.iter().map(|&offset| i64::from(offset) + shift))?;
            if seeding.is_some() {
                samples.add_keys(found, first..first + own.len())?;
            }
            if number < ends.len() {
                samples.end_text()?;
            }
            (start, origin) = (end, 0);
        }
        Ok(())
    }
}

/// Splits those off the increasing `offsets` that are below `limit`.
#[inline]
fn take_below<'a>(offsets: &mut &'a [u32], limit: usize) -> &'a [u32] {
    let is_below = |offset: &u32| (*offset as usize) < limit;
    let count = match offsets.last() {
        Some(last) if is_below(last) => offsets.len(),
        _ => offsets.iter().copied().take_while(is_below).count(),
    };
    let below;
    (below, *offsets) = offsets.split_at(count);
    below
}
