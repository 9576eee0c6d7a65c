//! Building a set, and choosing the shape of its support.

use super::members::FOLLOWING;
use super::query::{Memory, Set};
use super::support::{MAX_ORDER, Support, SupportShape};
use crate::base::bits::{NoRoom, Workspace, clamp};
use crate::base::position::Position;
use crate::succinct::sparse::{self, Encoding, Error, Token, Writer};
use crate::succinct::veb::TreeLayout;

/// Pieces of this order are decoded at once.
const MIN_ORDER: u32 = (FOLLOWING + 1).ilog2();

impl<'a> Set<'a> {
    /// The lent words that suffice for any set of up to `len` members below `universe`: for
    /// [`from_positions`](Self::from_positions), and half of them for [`new`](Self::new) and
    /// [`is_well_formed`](Self::is_well_formed).
    pub const fn workspace_words(universe: u64, len: u64) -> usize {
        2 * Workspace::words_for::<u8>(sparse::max_bytes(universe, len, 1))
    }

    /// Adds the support to the encoding of a mask, which stays borrowed. The time is linear in
    /// the size of the encoding, and the workspace needs no more bytes than the encoding has.
    ///
    /// # Errors
    /// [`Error::TooLarge`] for a symbol above 1, and [`Error::NoRoom`].
    pub fn new(encoding: Encoding<'a>, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        let (support, shape) = support(encoding, count_members(encoding)?, workspace)?;
        Ok(Self::from_parts(Memory::Borrowed(encoding.bytes()), support, shape))
    }

    /// Encodes `positions` and adds the support, in time linear in their number. They are read
    /// twice, first for the size of the encoding.
    ///
    /// # Errors
    /// [`Error::Unsorted`] unless the positions strictly increase, [`Error::OutOfRange`] unless
    /// they are below `universe`, and [`Error::NoRoom`].
    pub fn from_positions(
        positions: impl IntoIterator<Item = u64, IntoIter: Clone>,
        universe: u64,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let positions = positions.into_iter();
        let size = clamp(encoded_bits(positions.clone(), universe)?.div_ceil(8));
        let mut bytes = workspace.take(size)?;
        let mut len = 0;
        let positions = positions.inspect(|_| len += 1);
        let encoded = Writer::lend(&mut bytes).encode_positions(positions, universe)?;
        let (support, shape) = support(encoded.encoding(), len, workspace)?;
        Ok(Self::from_parts(Memory::Taken(bytes), support, shape))
    }

    /// [`from_positions`](Self::from_positions) for a sampler's list, of a text of `len` symbols.
    /// [`view`](Self::view) has an example.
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

    /// Whether the encoding is that of a mask with this universe and length, and the support is
    /// the one for it. It takes the time and temporary room of [`new`](Self::new).
    ///
    /// Only a set from a file that was made to lie, checksum included, can fail this test.
    ///
    /// # Errors
    /// The workspace is too small.
    pub fn is_well_formed(&self, workspace: &mut Workspace<'_>) -> Result<bool, NoRoom> {
        let SupportShape { universe, len, bits, .. } = self.shape;
        let encoding = match Encoding::new(self.encoding().bytes(), bits) {
            Ok(encoding) if encoding.len() == universe && count_members(encoding) == Ok(len) => {
                encoding
            }
            _ => return Ok(false),
        };
        let mut bytes = workspace.scratch().take(self.shape.support_bytes)?;
        Ok(Support::new(self.shape).fill(encoding.source(), len, &mut bytes) == Some(bytes.len())
            && *bytes == *self.support())
    }
}

fn encoded_bits(positions: impl Iterator<Item = u64>, len: u64) -> Result<u64, Error> {
    let run_bits = |zeros| if zeros == 0 { 0 } else { Token::Zeros(zeros).bits() };
    let mut bits = 0u64;
    let end = each_gap(positions, len, |gap| {
        bits = bits.saturating_add((run_bits(gap) + Token::Literal(1).bits()).into());
    })?;
    Ok(bits.saturating_add(run_bits(len - end).into()))
}

/// Checks that `positions` increase below `len`, and gives `each` the zeros before each. It gives the position after the last.
#[inline]
pub(super) fn each_gap(
    positions: impl Iterator<Item = u64>,
    len: u64,
    mut each: impl FnMut(u64),
) -> Result<u64, Error> {
    let mut next = 0;
    for position in positions {
        if position >= len {
            return Err(Error::OutOfRange { position, len });
        }
        each(position.checked_sub(next).ok_or(Error::Unsorted { position, next })?);
        next = position + 1;
    }
    Ok(next)
}

fn count_members(encoding: Encoding<'_>) -> Result<u64, Error> {
    encoding.pairs().try_fold(0, |count, (position, symbol)| match symbol {
        1 => Ok(count + 1),
        _ => Err(Error::TooLarge { position, max: 1 }),
    })
}

/// The support with the smallest pieces that is no larger than the encoding.
///
/// The largest pieces always fit. A full row of them has 2,048 bits of encoding or more. With the
/// row after it, it costs at most 768 bits, and at most 256 more in the table. Cells come only with
/// nine rows or more, at under 200 bits a row.
fn support<'a>(
    encoding: Encoding<'_>,
    len: u64,
    workspace: &mut Workspace<'a>,
) -> Result<(Memory<'a>, SupportShape), NoRoom> {
    let (universe, bits) = (encoding.len(), encoding.bits());
    let available = clamp(bits / 8);
    let mut bytes = workspace.take(available)?;
    for order in MIN_ORDER..MAX_ORDER + 1 {
        for wide in [false, true] {
            let mut shape =
                SupportShape { universe, len, bits, support_bytes: 0, order, shift: 0, wide };
            // With more buckets than rows, evenly spread rows are at most two to a bucket.
            shape.shift = TreeLayout::shift_for(universe, shape.rows().saturating_mul(2));
            if let Some(support_bytes) =
                Support::new(shape).fill(encoding.source(), len, &mut bytes)
            {
                return Ok((Memory::Taken(bytes), SupportShape { support_bytes, ..shape }));
            }
            bytes.fill(0);
        }
    }
    Err(NoRoom { needed: available.saturating_add(1), available })
}
