//! The samples of a coarse set.

use core::ops::Range;

use crate::base::bits::OrBug;
use crate::base::error::Error;
use crate::base::text::Bytes;
use crate::base::text::compare::is_blank;
use crate::sample::bitscan;

/// A piece keeps at most this many samples for each tau bytes. Only a file that is made against the
/// rule's hash has more.
pub(in crate::update::delta) const MOST_DENSE: usize = 8;

/// The longest piece, in units of tau.
pub(super) const PIECE: usize = 256;

/// Samples a file a piece at a time.
pub(in crate::update::delta) struct Sampler([u32; MOST_DENSE * PIECE]);

impl Sampler {
    pub(in crate::update::delta) fn new() -> Self {
        Self([0; _])
    }

    /// The samples of `bytes` that start in `piece`.
    pub(super) fn samples(
        &mut self,
        (bytes, tau): (&[u8], usize),
        piece: Range<usize>,
    ) -> impl ExactSizeIterator<Item = usize> {
        let text = bytes.get(piece.start..bytes.len().min(piece.end + 2 * tau - 1)).or_bug();
        let text = if is_blank(text) { &[] } else { text };
        let list = self.0.get_mut(..MOST_DENSE * piece.len().div_ceil(tau)).or_bug();
        let count = match bitscan::fill(Bytes::new(text), tau, list) {
            Err(Error::NoRoom(_)) => list.len(),
            outcome => outcome.ok().or_bug(),
        };
        list.iter().take(count).map(move |&offset| piece.start + offset as usize)
    }
}
