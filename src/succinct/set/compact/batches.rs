//! Many queries at once. The memory for later ones is asked for while one is answered.

use super::Compact;
use crate::base::arch::prefetch;
use crate::base::bits::OrBug;

/// A query's bits are asked for so many queries ahead, and their place twice as many.
const AHEAD: usize = 12;

/// The neighbours that are found together: first all their ranks, and then the members.
const NEIGHBOURS: usize = if cfg!(small) { 8 } else { 256 };

impl Compact<'_> {
    /// Calls `answer` with the [`select`](Self::select) of each of the `ranks`, in their order.
    ///
    /// Here and in the other batches, the queries need not be sorted. On a set that is larger than the cache, a
    /// hundred of them are quicker than as many calls.
    pub fn select_many(&self, ranks: &[u64], mut answer: impl FnMut(Option<u64>)) {
        self.ops.run(
            #[inline(always)]
            |ops| {
                for (index, &rank) in ranks.iter().enumerate() {
                    if let (Some(&soon), Some(&later)) =
                        (ranks.get(index + AHEAD), ranks.get(index + 2 * AHEAD))
                    {
                        self.highs.fetch_place::<true>(later);
                        self.highs.fetch_bits::<true>(soon);
                        self.fetch_low(soon);
                    }
                    answer(self.select_with(ops, rank));
                }
            },
        );
    }

    /// Calls `answer` with the [`rank`](Self::rank) of each of the `positions`, in their order.
    pub fn rank_many(&self, positions: &[u64], mut answer: impl FnMut(u64)) {
        self.ops.run(
            #[inline(always)]
            |ops| {
                for (index, &position) in positions.iter().enumerate() {
                    if let (Some(&soon), Some(&later)) =
                        (positions.get(index + AHEAD), positions.get(index + 2 * AHEAD))
                    {
                        self.highs.fetch_place::<false>(later >> self.width);
                        self.fetch_low(self.highs.fetch_bits::<false>(soon >> self.width));
                    }
                    answer(self.rank_with(ops, position));
                }
            },
        );
    }

    /// Calls `answer` with the [`pred`](Self::pred) of each of the `positions`, in their order.
    pub fn pred_many(&self, positions: &[u64], answer: impl FnMut(Option<u64>)) {
        self.neighbours(positions, 1, answer);
    }

    /// Calls `answer` with the [`succ`](Self::succ) of each of the `positions`, in their order.
    pub fn succ_many(&self, positions: &[u64], answer: impl FnMut(Option<u64>)) {
        self.neighbours(positions, 0, answer);
    }

    /// For each position `x`, the member whose rank is `rank(x + back) - back`.
    fn neighbours(&self, positions: &[u64], back: u64, mut answer: impl FnMut(Option<u64>)) {
        let [asked, ranks] = &mut [[0; NEIGHBOURS]; 2];
        for positions in positions.chunks(NEIGHBOURS) {
            asked
                .iter_mut()
                .zip(positions)
                .for_each(|(asked, at)| *asked = at.saturating_add(back));
            let mut slots = ranks.iter_mut();
            self.rank_many(asked.get(..positions.len()).or_bug(), |rank| {
                slots
                    .next()
                    .none_is_bug()
                    .into_iter()
                    .for_each(|slot| *slot = rank.wrapping_sub(back));
            });
            self.select_many(ranks.get(..positions.len()).or_bug(), &mut answer);
        }
    }

    #[inline(always)]
    fn fetch_low(&self, rank: u64) {
        prefetch(&self.lows, (rank.wrapping_mul(self.width.into()) / 8) as usize);
    }
}
