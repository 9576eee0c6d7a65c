//! The later stages of the hashed cut, on a list of phrases with a hash each.
//!
//! A phrase is *short* if it has at most the stage's limit of symbols. One stage is:
//!
//! ```text
//! even round: find neighbours with equal hashes, a vector at a time;
//!             if they are short and the text confirms that they are equal, merge their whole run
//! odd round:  side = the sign of hash * the stage's factor
//!             merge each short left phrase with a short right one after it,
//!             and close the gaps in the list, a vector at a time
//! ```
//!
//! A merged phrase's hash is mixed from those of its parts. Equal phrases are parsed alike inside,
//! so they get equal hashes, and with them the same side.

use crate::base::arch::vector::{Lanes, MAX_LANES};
use crate::base::arch::{Item, Portable, ROOMY_STACK};
use crate::base::bits::{OrBug, copy, shift_down};
use crate::base::text::Text;
use crate::sample::recompression::depths::DepthWriter;
use crate::sample::recompression::schedule;

/// The phrases that a round takes at a time, in arrays whose bounds the compiler knows.
const BATCH: usize = if ROOMY_STACK { 256 } else { MAX_LANES };
/// The items that a list needs beyond one for each phrase.
pub(super) const PADDING: usize = BATCH + 2;

/// Consecutive phrases. The list's two ends are never removed.
pub(super) struct Phrases<'a, T> {
    /// Each phrase's start, then the last one's end, counted from `origin`.
    pub(super) starts: &'a mut [T],
    pub(super) hashes: &'a mut [T],
    pub(super) len: usize,
    pub(super) origin: usize,
}

#[cfg_attr(not(small), inline(always))]
fn mix<V: Lanes>(isa: V::Isa, first: V, second: V) -> V {
    let spread = first.times(V::splat(isa, 0xd6e8_feb8_6659_fd93));
    (spread ^ spread.high()).minus(second)
}

/// The odd number by which `stage` multiplies a hash; the product's sign is the side.
const fn side_factor(stage: usize) -> u64 {
    let factor = (stage as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (factor ^ factor >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 1 | 1
}

impl<T: Item> Phrases<'_, T> {
    /// The boundaries, the list's two ends included.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn boundaries(&self) -> &[T] {
        self.starts.get(..self.len + 1).or_bug()
    }

    #[cfg_attr(not(small), inline(always))]
    fn start(&self, index: usize) -> usize {
        self.starts.get(index).none_is_bug().map_or(0, |&start| start.into() as usize)
    }

    /// Runs both rounds of `stage`.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn stage<V: Lanes<Item = T>, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: V::Isa,
        text: Text<'_, BITS, WORD>,
        stage: usize,
        writer: &mut DepthWriter<'_>,
    ) {
        self.merge_runs::<V, BITS, WORD>(isa, text, stage, writer);
        self.merge_pairs::<V>(isa, stage, writer);
    }

    /// The first phrase from `from` on that has the hash of the next one.
    #[cfg_attr(not(small), inline(always))]
    fn next_repeat<V: Lanes<Item = T>>(&self, isa: V::Isa, mut from: usize) -> Option<usize> {
        while from + 1 < self.len {
            let hashes =
                self.hashes.get(from..)?.first_chunk::<{ MAX_LANES + 1 }>().none_is_bug()?;
            let mut equal = 0;
            for at in (0..MAX_LANES / V::LANES).map(|vector| vector * V::LANES) {
                let (hash, next) =
                    (load_at::<V>(isa, hashes, at), load_at::<V>(isa, hashes, at + 1));
                equal |= hash.equals(next).signs() << at;
            }
            if equal != 0 {
                return Some(from + equal.trailing_zeros() as usize).filter(|i| i + 1 < self.len);
            }
            from += MAX_LANES;
        }
        None
    }

    /// The even round. Hashes only point to candidates: the text decides what is equal.
    #[cfg_attr(not(small), inline(always))]
    fn merge_runs<V: Lanes<Item = T>, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: V::Isa,
        text: Text<'_, BITS, WORD>,
        stage: usize,
        writer: &mut DepthWriter<'_>,
    ) {
        // The phrases from `unmoved` on have yet to move down by `removed` places.
        let (mut from, mut unmoved, mut removed) = (0, 0, 0);
        while let Some(first) = self.next_repeat::<V>(isa, from) {
            let start = self.start(first);
            let unit = self.start(first + 1) - start;
            from = first + 1;
            while unit <= schedule::limit(stage)
                && from < self.len
                && self.start(from + 1) - self.start(from) == unit
                && text.matches(self.origin + start, self.origin + self.start(from), unit)
            {
                from += 1;
            }
            if from > first + 1 {
                let len = T::splat(Portable, (self.start(from) - start) as u64);
                if let Some(hash) = self.hashes.get_mut(first).none_is_bug() {
                    *hash = mix(Portable, *hash ^ len, len);
                }
                writer.record(self.starts.get(first + 1..from).or_bug(), stage);
                self.move_down(unmoved..first + 1, removed);
                (unmoved, removed) = (from, removed + from - first - 1);
            }
        }
        self.move_down(unmoved..self.len + 1, removed);
        self.len -= removed;
    }

    #[cfg_attr(not(small), inline(always))]
    fn move_down(&mut self, moved: core::ops::Range<usize>, by: usize) {
        if by > 0 {
            let span = moved.start - by..moved.end;
            shift_down(self.starts.get_mut(span.clone()).or_bug(), by);
            shift_down(self.hashes.get_mut(span).or_bug(), by);
        }
    }

    /// The odd round.
    #[cfg_attr(not(small), inline(always))]
    fn merge_pairs<V: Lanes<Item = T>>(
        &mut self,
        isa: V::Isa,
        stage: usize,
        writer: &mut DepthWriter,
    ) {
        let long = schedule::limit(stage) as u64 + 1;
        // Phrases too long to merge fill the last vector.
        let mut end = self.start(self.len) as u64;
        for start in self.starts.iter_mut().skip(self.len + 1).take(V::LANES + 1) {
            end += long;
            *start = T::splat(Portable, end);
        }

        let (long, factor) = (V::splat(isa, long), V::splat(isa, side_factor(stage)));
        let empty = [T::splat(Portable, 0); BATCH + MAX_LANES];
        let (mut kept_starts, mut kept_hashes, mut removed) = (empty, empty, empty);
        let (boundaries, mut done, mut written, mut carry) = (self.len + 1, 0, 0, 0);
        while done < boundaries
            && let Some(starts) =
                self.starts.get(done..).and_then(<[T]>::first_chunk::<PADDING>).none_is_bug()
            && let Some(hashes) =
                self.hashes.get(done..).and_then(<[T]>::first_chunk::<PADDING>).none_is_bug()
        {
            let (mut kept, mut merged) = (0, 0);
            let vectors = (boundaries - done).min(BATCH).div_ceil(V::LANES);
            for at in (0..vectors).map(|vector| vector * V::LANES % BATCH) {
                let start = load_at::<V>(isa, starts, at);
                let (middle, end) =
                    (load_at::<V>(isa, starts, at + 1), load_at::<V>(isa, starts, at + 2));
                let (hash, next) =
                    (load_at::<V>(isa, hashes, at), load_at::<V>(isa, hashes, at + 1));
                let left = middle.minus(start).minus(long) & !hash.times(factor);
                let right = end.minus(middle).minus(long) & next.times(factor);
                let merges = (left & right).signs();
                let keep = !(merges << 1 | carry) & ((1 << V::LANES) - 1);
                let hash = (left & right).choose(mix(isa, hash, next), hash);

                start.store_chosen(keep, kept_starts.get_mut(kept % BATCH..).or_bug());
                hash.store_chosen(keep, kept_hashes.get_mut(kept % BATCH..).or_bug());
                middle.store_chosen(merges, removed.get_mut(merged % BATCH..).or_bug());
                kept += keep.count_ones() as usize;
                merged += merges.count_ones() as usize;
                carry = merges >> (V::LANES - 1);
            }
            for (list, new) in
                [(&mut *self.starts, &kept_starts), (&mut *self.hashes, &kept_hashes)]
            {
                copy(list.get_mut(written..written + kept).or_bug(), new);
            }
            writer.record(removed.get(..merged).or_bug(), stage);
            (done, written, self.len) = (done + BATCH, written + kept, self.len - merged);
        }
    }
}

#[cfg_attr(not(small), inline(always))]
fn load_at<V: Lanes>(isa: V::Isa, items: &[V::Item], at: usize) -> V {
    V::load(isa, items.get(at..).or_bug())
}
