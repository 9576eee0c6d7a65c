//! Finding the positions of low rank, 64 at a time.

use super::sieve::{Request, SPARE};
use crate::arch::Kernel;
use crate::arch::vector::{Isa, Lanes};
use crate::text::Text;
use crate::text::rank::{self, REACH};

/// Lists the requested positions, and gives their number and how far it looked.
pub(super) struct Search<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) radius: usize,
    /// If given, only positions with at least this depth count.
    pub(super) level: Option<(&'a [[u8; 64]], u8)>,
    pub(super) request: Request,
    pub(super) positions: &'a mut [usize],
    pub(super) ranks: &'a mut [u16],
}

impl<const BITS: u32, const WORD: u32> Kernel for Search<'_, BITS, WORD> {
    type Output = (usize, usize);

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> (usize, usize) {
        let Self { text, radius, level, request, positions, ranks } = self;
        let Request { range, threshold, patience } = request;
        // One lane is better spent on a level's boundaries than on every position.
        let in_bulk =
            radius >= REACH && (I::Lanes::LANES > 1 || usize::BITS == 64 && level.is_none());

        let (mut start, mut wanted) = (range.start / 64 * 64, u64::MAX << (range.start % 64));
        let (mut count, mut last_found) = (0, range.start);
        let looked = loop {
            if start >= range.end || start >= last_found + patience {
                break start.min(range.end);
            } else if range.end - start < 64 {
                wanted &= (1 << (range.end - start)) - 1;
            }
            if let Some((depths, floor)) = level {
                wanted &= depths.get(start / 64).map_or(0, |depths| isa.at_least(depths, floor));
            }
            let mut low = 0;
            if in_bulk {
                low = wanted & low_ranks(isa, text, start, threshold);
            } else {
                while wanted != 0 {
                    let bit = wanted.trailing_zeros();
                    let rank = text.rank_within(start + bit as usize, radius);
                    (low, wanted) =
                        (low | u64::from(rank <= threshold) << bit, wanted & (wanted - 1));
                }
            }
            last_found = core::hint::select_unpredictable(low != 0, start + 64, last_found);

            // A fixed number of writes covers most words, so that the branch is predictable.
            while let Some(slots) = positions.get_mut(count..count + SPARE) {
                count += SPARE.min(low.count_ones() as usize);
                for slot in slots {
                    *slot = start + low.trailing_zeros() as usize;
                    low &= low.wrapping_sub(1);
                }
                if low == 0 {
                    break;
                }
            }
            if low != 0 {
                break start + low.trailing_zeros() as usize;
            }
            (start, wanted) = (start + 64, u64::MAX);
        };

        for (rank, &position) in ranks.iter_mut().zip(&*positions).take(count) {
            *rank = text.rank_within(position, radius);
        }
        (count, looked)
    }
}

/// Which of the 64 positions from `start` have a rank of at most `threshold`.
#[cfg_attr(not(small), inline(always))]
fn low_ranks<I: Isa, const BITS: u32, const WORD: u32>(
    isa: I,
    text: Text<'_, BITS, WORD>,
    start: usize,
    threshold: u16,
) -> u64 {
    let mut spare = [[0; 8]; 10];
    let bytes = match text.as_packed().get(start.wrapping_sub(REACH)..start + 64 + REACH) {
        Some(bytes) if BITS == 8 => bytes,
        _ => {
            match start.checked_sub(8) {
                Some(before) => text.unpack(before, &mut spare),
                None => text.unpack(start, spare.get_mut(1..).unwrap_or_default()),
            }
            spare.as_flattened().get(8 - REACH..).unwrap_or_default()
        }
    };
    let Some(bytes) = bytes.first_chunk::<{ 64 + 2 * REACH }>() else { return 0 };

    let above = I::Lanes::splat(isa, u64::from(threshold) + 1);
    let (third, fourth) = (I::Lanes::splat(isa, 1 << 23), I::Lanes::splat(isa, 1 << 31));
    let mut low = 0;
    for step in 0..16 / I::Lanes::LANES {
        // Lane `l` of phase `p` stands for the position `4 * l + p`. Its high bits are all ones
        // if the rank is low, and one of them goes to the top of the lane's byte `p`.
        let (offset, mut phases) = (4 * I::Lanes::LANES * step, [above; 4]);
        for (at, phase) in (offset..).zip(&mut phases) {
            let before = isa.load_bytes(bytes.get(at..).unwrap_or_default());
            let after = isa.load_bytes(bytes.get(at + REACH..).unwrap_or_default());
            *phase = rank::of_halves(isa, before, after).minus(above);
        }
        let [a, b, c, d] = phases;
        low |= isa.byte_signs((a & third | b & fourth).high() | c & third | d & fourth) << offset;
    }
    low
}
