//! Walking along the members of an encoded set.

use core::iter::FusedIterator;

use crate::sparse::{NATIVE_WORD, Source, Token};

/// A place in the encoding of a mask: its start, or the end of a member's token.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Cursor {
    /// The member before the place; at the start, the number before 0.
    pub(super) member: u64,
    pub(super) bit: u64,
}

impl Cursor {
    pub(super) const START: Self = Self { member: u64::MAX, bit: 0 };

    /// The place after the next member. If there is none, the result is meaningless.
    #[inline(always)]
    pub(super) fn next(self, source: Source<'_, NATIVE_WORD>) -> Self {
        let (gap, end) = match source.token(self.bit) {
            Ok((Token::Zeros(gap), end)) => (gap, end),
            _ => (0, self.bit),
        };
        Self {
            member: self.member.wrapping_add(gap).wrapping_add(1),
            bit: end.wrapping_add(Token::Literal(1).bits().into()),
        }
    }
}

/// Members of a [`Set`](super::Set) in increasing order, in constant time each.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Members<'a> {
    pub(super) source: Source<'a, NATIVE_WORD>,
    pub(super) cursor: Cursor,
    pub(super) left: u64,
}

impl Iterator for Members<'_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        self.left = self.left.checked_sub(1)?;
        self.cursor = self.cursor.next(self.source);
        Some(self.cursor.member)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.left).ok();
        (left.unwrap_or(usize::MAX), left)
    }
}

impl FusedIterator for Members<'_> {}
