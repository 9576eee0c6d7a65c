//! The last stages, on one list for the whole text.
//!
//! The blocks leave about one position in a hundred. Their phrases are hashed afresh from the text, on
//! several threads. One thread then runs the stages of `phrases`, until a single phrase is left or a level
//! is too large.

use core::iter;
use core::ops::Range;

use super::phrases::{PADDING, Phrases};
use crate::base::arch::vector::{Isa, Lanes};
use crate::base::arch::{Item, Kernel, Portable, ROOMY_STACK};
use crate::base::bits::mask::low_bits;
use crate::base::bits::{NoRoom, OrBug, Workspace, threads};
use crate::base::text::Text;
use crate::sample::recompression::depths::Depths;
use crate::sample::recompression::schedule::BLOCK_STAGES;
use crate::sample::recompression::{Options, schedule};

/// Up to this length, no position or limit reaches a 32-bit lane's sign.
const NARROW: u64 = 1 << 28;
/// The phrases that one task hashes.
const TASK: usize = 4096;

/// Goes on from the blocks' last level, with the outcome of [`super::run`].
pub(in crate::sample::recompression) fn run<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    depths: &mut Depths<'_>,
    options: &Options<'_>,
    workspace: Workspace<'_>,
) -> Result<Option<usize>, NoRoom> {
    if text.len().min(schedule::MAX_LEN) as u64 <= NARROW {
        with_lists(text, depths, options, workspace, |top| top.depths.cpu.run(top))
    } else {
        with_lists(text, depths, options, workspace, |top| top.stages::<u64>(Portable))
    }
}

fn with_lists<T: Item, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    depths: &mut Depths<'_>,
    options: &Options<'_>,
    mut workspace: Workspace<'_>,
    run: impl FnOnce(TopStages<'_, '_, T, BITS, WORD>) -> Option<usize>,
) -> Result<Option<usize>, NoRoom> {
    let (len, cpu) = (depths.size(BLOCK_STAGES) + 1, depths.cpu);
    let mut starts = workspace.take::<T>(len + PADDING)?;
    let mut hashes = workspace.take::<T>(len + PADDING)?;
    depths.list_with_ends((BLOCK_STAGES, len - 1), options, &mut starts);
    threads::share(
        iter::repeat_n((), options.threads_for(len / TASK)),
        hashes.get_mut(..len).or_bug().chunks_mut(TASK).enumerate(),
        |(), (task, hashes)| {
            cpu.run(HashPhrases { text, starts: starts.get(task * TASK..).or_bug(), hashes });
        },
    );
    let phrases = Phrases { starts: &mut starts, hashes: &mut hashes, len, origin: 0 };
    Ok(run(TopStages { text, depths, phrases }))
}

struct TopStages<'a, 'b, T, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    depths: &'a mut Depths<'b>,
    phrases: Phrases<'a, T>,
}

impl<T: Item, const BITS: u32, const WORD: u32> TopStages<'_, '_, T, BITS, WORD> {
    #[cfg_attr(not(small), inline(always))]
    fn stages<V: Lanes<Item = T>>(self, isa: V::Isa) -> Option<usize> {
        let Self { text, depths, mut phrases } = self;
        for stage in BLOCK_STAGES..schedule::REACHED {
            if phrases.len == 1 {
                break;
            }
            phrases.stage::<V, BITS, WORD>(isa, text, stage, &mut depths.writer());
            depths.set_size(stage + 1, phrases.len - 1);
            if depths.is_too_large(stage + 1) {
                depths.writer().record(phrases.boundaries(), stage);
                depths.clear_ends();
                return Some(stage);
            }
        }
        None
    }
}

impl<const BITS: u32, const WORD: u32> Kernel for TopStages<'_, '_, u32, BITS, WORD> {
    type Output = Option<usize>;

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> Option<usize> {
        self.stages::<I::Lanes>(isa)
    }
}

/// Hashes the phrases between `starts`. Short ones of a packed text are first unpacked whole.
struct HashPhrases<'a, T, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    starts: &'a [T],
    hashes: &'a mut [T],
}

impl<T: Item, const BITS: u32, const WORD: u32> Kernel for HashPhrases<'_, T, BITS, WORD> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) {
        let mut spare = [[0; 8]; if ROOMY_STACK { 64 } else { 1 }];
        for (hash, &[start, end]) in self.hashes.iter_mut().zip(self.starts.array_windows()) {
            let (start, end) = (start.into() as usize, end.into() as usize);
            let (skipped, words) = (start % 8, (end - start) / 8 + 6);
            let sum = match spare.get_mut(..words.next_multiple_of(8)).filter(|_| BITS != 8) {
                Some(spare) => phrase_hash(
                    self.text.as_bytes_from(isa, start - skipped, spare),
                    skipped..skipped + end - start,
                ),
                None => phrase_hash(self.text, start..end),
            };
            *hash = T::splat(Portable, sum >> 32);
        }
    }
}

/// A hash of all of a phrase, in its high bits.
#[inline]
fn phrase_hash<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    Range { mut start, end }: Range<usize>,
) -> u64 {
    let step =
        |hash: u64, octet: u64| (hash.rotate_left(31) ^ octet).wrapping_mul(0x9fb2_1c65_1e98_df25);
    let mut hashes = [(end - start) as u64, 1, 2, 3];
    while end - start > 32 {
        for (hash, octet) in hashes.iter_mut().zip(text.octets::<4>(start)) {
            *hash = step(*hash, octet);
        }
        start += 32;
    }
    let rest = hashes.into_iter().zip(text.octets::<4>(start)).zip((start..).step_by(8));
    rest.fold(0, |sum, ((hash, octet), at)| {
        step(sum, step(hash, octet & low_bits(8 * end.saturating_sub(at))))
    })
}

#[cfg(all(test, feature = "alloc"))]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::base::arch::Cpu;

    /// Only texts too long for a test take the wide lanes.
    #[test]
    fn wide_lanes_give_the_same_levels() {
        let noise = |i: u32| (i.wrapping_mul(i).wrapping_mul(0x9e37_79b1) >> 30) as u8;
        let bytes: Vec<_> =
            (0..300_000).map(|i| noise(i % if i < 99_000 { 700 } else { i })).collect();
        let (text, options) = (crate::Bytes::new(&bytes), Options::new());
        let [narrow, wide] = [false, true].map(|wide| {
            let heap = Workspace::heap;
            let mut depths =
                Depths::new(bytes.len(), Cpu::new(None).unwrap(), &mut heap()).unwrap();
            super::super::run_blocks(text, &mut depths, &options, heap()).unwrap();
            let outcome = match wide {
                false => run(text, &mut depths, &options, heap()),
                true => with_lists(text, &mut depths, &options, heap(), |top| {
                    top.stages::<u64>(Portable)
                }),
            };
            (outcome, depths.size(60), depths.bytes.to_vec())
        });
        assert!(narrow.1 > 0 && narrow == wide);
    }
}
