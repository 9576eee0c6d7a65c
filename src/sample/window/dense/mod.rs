//! Sampling for a small tau: every window is decided, a vector of them at a time.
//!
//! A window is three places with two stretches between them. Its position is sampled if the least
//! priority is at a place. That takes only minima and comparisons, so no step has to find out *where*
//! a minimum is:
//!
//! ```text
//! | first | left stretch | centre | right stretch | last |
//!
//! sampled = min(first, centre, last) < min(left stretch, right stretch), or a tie that a place wins
//! ```
//!
//! The text is taken in blocks that stay in the first-level cache. For each:
//!
//! 1. The rule gives each anchor a 16-bit key, in the order of the priorities ([`keys`] helps).
//! 2. [`windows`] takes the least key of every stretch, and compares it with those of the places.
//! 3. [`repeats`] finds the long runs, whose edges override that choice.
//! 4. [`ties`] settles the windows in which a place and a stretch have the same least key.
//!
//! The result is a bit for each position, which [`list`] can turn into a list.

pub(crate) mod keys;
mod list;
pub(crate) mod repeats;
mod ties;
mod windows;

use core::ops::Range;

pub(crate) use ties::equal_to;

use super::contexts::{Edges, contexts, least_run};
use super::rule::Priorities;
use super::{DENSE_MAX_TAU, LEAST_TAU};
use crate::base::arch::Vectors;
use crate::base::bits::{NoRoom, OrBug};
use crate::base::text::Text;
use crate::base::text::rank::REACH;
use crate::base::text::view::{Aligned, SLACK};

/// The keys of a block. Without `std`, the stack may have only 16 KiB.
const KEYS: usize = if cfg!(feature = "std") { 2048 } else { 1536 };

/// The keys of a block for short texts, such as reads, where clearing a full one would take longer
/// than sampling.
const FEW_KEYS: usize = 384;

/// The words of 64 positions that are decided before any is read.
const WORDS: usize = 96;

/// The samples in a range of positions, in increasing order.
#[derive(Clone)]
pub(crate) struct Dense<'a, P, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    tau: usize,
    vectors: Vectors,
    rule: P,
    undecided: Range<usize>,
    /// A bit for each position from `first` on.
    chosen: [u64; WORDS],
    first: usize,
    /// The words of `chosen` that are still to be read, and the unread bits of the word before them.
    unread: Range<usize>,
    word: u64,
}

impl<'a, P: Priorities, const BITS: u32, const WORD: u32> Dense<'a, P, BITS, WORD> {
    /// For `positions` that have a context.
    #[inline]
    pub(crate) fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        vectors: Vectors,
        rule: P,
        positions: Range<usize>,
    ) -> Self {
        debug_assert!(BITS <= 8 && (LEAST_TAU..=DENSE_MAX_TAU).contains(&tau));
        debug_assert!((1..=(tau / 3).min(DENSE_MAX_TAU / 8)).contains(&rule.radius()));
        let chosen = [0; WORDS];
        Self {
            text,
            tau,
            vectors,
            rule,
            undecided: positions,
            chosen,
            first: 0,
            unread: 0..0,
            word: 0,
        }
    }

    /// Decides the next positions; false if there are none.
    fn advance(&mut self) -> bool {
        if self.undecided.is_empty() {
            return false;
        }
        if self.undecided.len() + 2 * self.tau + 128 <= FEW_KEYS {
            self.advance_in::<FEW_KEYS, { FEW_KEYS + DENSE_MAX_TAU / 2 + SLACK }>();
        } else {
            self.advance_in::<KEYS, { KEYS + DENSE_MAX_TAU / 2 + SLACK }>();
        }
        true
    }

    /// Puts the buffers on the stack. It is out of line, so that a short text needs no large frame.
    #[inline(never)]
    fn advance_in<const KEYS: usize, const BYTES: usize>(&mut self) {
        let (mut keys, mut spare) = (Aligned([[0; KEYS]; 2]), Aligned([0; BYTES]));
        let [keys, minima] = &mut keys.0;
        self.decide(keys, minima, &mut spare.0);
    }

    /// Fills `chosen`, a block at a time.
    #[inline(never)]
    fn decide(&mut self, keys: &mut [u16], minima: &mut [u16], spare: &mut [u8]) {
        let (text, tau, vectors, radius) = (self.text, self.tau, self.vectors, self.rule.radius());
        let reach = tau - radius;
        // The last vector of a block reads up to 64 keys that do not count.
        let block = (keys.len() - 64 - 2 * reach) / 64;
        (self.first, self.unread) = (self.undecided.start, 0..0);
        while !self.undecided.is_empty() {
            let (start, count) = (self.undecided.start, self.undecided.len().min(64 * block));
            let (used, mut tied) = (self.unread.end, [0; KEYS / 64]);
            let Some(chosen) = self.chosen.get_mut(used..used + count.div_ceil(64)) else { break };
            let tied = tied.get_mut(..chosen.len()).or_bug();
            (self.undecided.start, self.unread.end) = (start + count, used + chosen.len());

            let span = contexts(&(start..start + count), tau);
            let bytes = text.view(vectors, start, span.len() + 2 * REACH + 64, spare);
            let wanted = keys.get_mut(..(count + 2 * reach).next_multiple_of(64)).or_bug();
            let is_exact = self.rule.keys(vectors, span.clone(), bytes, wanted);
            debug_assert!(is_exact || !P::KEEPS_TIES);
            let is_settled = is_exact && !P::KEEPS_TIES;
            windows::decide(vectors, keys, minima, reach, is_settled, chosen, tied);
            if P::KEEPS_TIES {
                chosen.iter_mut().zip(&*tied).for_each(|(chosen, tied)| *chosen |= tied);
            }

            repeats::find(vectors, bytes, span.len(), (least_run(tau), tau / 3), &mut |run| {
                let edges = Edges::of(run, tau);
                clear(chosen, edges.periodic());
                clear(tied, edges.periodic());
                // A run that reaches an end of the block has its edge outside it.
                for edge in [edges.before, edges.after] {
                    if let Some(word) = chosen.get_mut(edge / 64) {
                        *word |= 1 << (edge % 64);
                    }
                }
            });
            clear(chosen, count..count.next_multiple_of(64));
            clear(tied, count..count.next_multiple_of(64));
            if !is_exact {
                let (rule, first) = (&mut self.rule, start + radius);
                let (len, [plain, exact, unused]) = (count + 2 * reach, &mut [[0; KEYS / 64]; 3]);
                // Many ties are the sign of a text that nearly repeats. If all its least keys tie in
                // full, the keys are exact after all, and one more pass decides those windows.
                if tied.iter().map(|word| word.count_ones() as usize).sum::<usize>() > count / 8
                    && vectors
                        .run(ties::Uniform { rule, first, keys, len, reach, tied, plain })
                        .is_some()
                {
                    let exact = exact.get_mut(..chosen.len()).or_bug();
                    windows::decide(vectors, keys, minima, reach, true, exact, unused);
                    for (chosen, (plain, exact)) in chosen.iter_mut().zip(plain.iter().zip(exact)) {
                        *chosen |= plain & *exact;
                    }
                }
                vectors.run(ties::Settle { rule, first, keys, reach, tied, chosen });
            }
        }
    }

    /// Gives `sink` all positions, a few hundred at a time, until it fails. None may have been
    /// read yet, and all must be below 2^32.
    #[inline]
    pub(crate) fn list(
        &mut self,
        sink: &mut dyn FnMut(&[u32]) -> Result<(), NoRoom>,
    ) -> Result<(), NoRoom> {
        while self.advance() {
            let words = self.chosen.get(self.unread.clone()).or_bug();
            list::list(self.vectors, words, self.first as u32, self.tau, sink)?;
        }
        Ok(())
    }
}

impl<P: Priorities, const BITS: u32, const WORD: u32> Iterator for Dense<'_, P, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            match self.unread.next() {
                Some(word) => self.word = *self.chosen.get(word).none_is_bug()?,
                None if self.advance() => {}
                None => return None,
            }
        }
        let bit = self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(self.first + 64 * (self.unread.start - 1) + bit)
    }
}

/// Clears the bits in `range`, as far as `words` go.
#[inline(always)]
fn clear(words: &mut [u64], range: Range<usize>) {
    let mut at = range.start;
    while at < range.end {
        let Some(word) = words.get_mut(at / 64) else { return };
        let count = (range.end - at).min(64 - at % 64);
        *word &= !(u64::MAX >> (64 - count) << (at % 64));
        at += count;
    }
}
