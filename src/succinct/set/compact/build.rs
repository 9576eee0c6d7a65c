//! Building a compact set.

use super::Compact;
use super::highs::{Highs, LOAD_BITS};
use crate::base::arch::WordOps;
use crate::base::bits::mask::{self, low_bits};
use crate::base::bits::{OrBug, Workspace, clamp};
use crate::base::position::Position;
use crate::succinct::set::build::each_gap;
use crate::succinct::set::query::Set;
use crate::succinct::sparse::Error;

/// The most buckets for `len` members. The set is smallest with two to four for every three.
const fn most_buckets(len: u64) -> u64 {
    len.saturating_add(len / 3).saturating_add(1 << (u64::BITS - LOAD_BITS))
}

/// The bits of a low part.
const fn width(universe: u64, len: u64) -> u32 {
    let mut width = 0;
    while universe >> width >= most_buckets(len) {
        width += 1;
    }
    width
}

/// The bytes for so many `bits` of low parts, and for a load at their end.
const fn low_bytes(bits: u64) -> usize {
    clamp(bits / 8 + 8)
}

impl<'a> Compact<'a> {
    /// The lent words that suffice for any set of up to `len` members below `universe`.
    pub const fn workspace_words(universe: u64, len: u64) -> usize {
        let len = if len < universe { len } else { universe };
        // Fewer members may have longer low parts, but under a bit more for each of `len`.
        let lows = low_bytes(len.saturating_mul(width(universe, len) as u64 + 1));
        let highs = Highs::workspace_words(most_buckets(len).saturating_add(len).saturating_add(1));
        Workspace::words_for::<u8>(lows).saturating_add(highs)
    }

    /// The set of `positions`, in time linear in their number. They are read twice, first to count them.
    ///
    /// # Errors
    /// [`Error::Unsorted`] unless the positions strictly increase, [`Error::OutOfRange`] unless
    /// they are below `universe`, and [`Error::NoRoom`].
    pub fn from_positions(
        positions: impl IntoIterator<Item = u64, IntoIter: Clone>,
        universe: u64,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let (positions, mut len) = (positions.into_iter(), 0);
        each_gap(positions.clone(), universe, |_| len += 1)?;
        Self::build(positions, len, universe, workspace)
    }

    /// [`from_positions`](Self::from_positions) for a sampler's list, of a text of `len` symbols.
    ///
    /// # Errors
    /// The same as there.
    pub fn from_list<P: Position>(
        positions: &[P],
        len: usize,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        Self::from_positions(positions.iter().map(|at| at.widen()), len as u64, workspace)
    }

    /// The members of `set`, in time linear in their number.
    ///
    /// # Errors
    /// [`Error::NoRoom`]. A set that is not [well formed](Set::is_well_formed) may get the other errors of
    /// [`from_positions`](Self::from_positions).
    pub fn from_set(set: &Set<'_>, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        Self::build(set.iter(), set.len(), set.universe(), workspace)
    }

    fn build(
        positions: impl Iterator<Item = u64>,
        len: u64,
        universe: u64,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let (width, ops) = (width(universe, len), WordOps::detect());
        let (zeros, mask) = ((universe >> width).saturating_add(2), low_bits(width as usize));
        let mut lows = workspace.take::<u8>(low_bytes(len.saturating_mul(width.into())))?;
        let mut highs = workspace.take::<u8>(Highs::bytes_for(zeros.saturating_add(len)))?;
        // The low parts are gathered in `pending`, from the last whole byte on.
        let (mut rank, mut next, mut pending) = (0, 0, 0);
        each_gap(positions.take(clamp(len)), universe, |gap| {
            let (position, place) = (next + gap, rank * u64::from(width));
            let one = (position >> width) + rank + 1;
            mask::set(highs.get_mut((one / 8) as usize..).or_bug(), (one % 8) as usize);
            pending |= (position & mask) << (place % 8);
            let bytes = lows.get_mut((place / 8) as usize..).and_then(<[u8]>::first_chunk_mut);
            bytes.none_is_bug().into_iter().for_each(|bytes| *bytes = u64::to_le_bytes(pending));
            pending >>= (place % 8 + u64::from(width)) / 8 * 8;
            (rank, next) = (rank + 1, position + 1);
        })?;
        let highs = Highs::new(ops, highs, [zeros, rank], workspace)?;
        let parts = LOAD_BITS.checked_div(width).unwrap_or(0);
        let bottoms = (0..parts).fold(0, |bits, part| bits | 1 << (part * width));
        let tops = bottoms << width.saturating_sub(1);
        Ok(Self { len: rank, universe, highs, lows, width, mask, bottoms, tops, ops })
    }
}
