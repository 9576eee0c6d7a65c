//! Walking along the members of an encoded set.

use core::iter::FusedIterator;

use crate::succinct::sparse::{NATIVE_WORD, Source, Token};
use crate::succinct::veb::chunk;

pub(super) type Bits<'a> = Source<'a, NATIVE_WORD>;

/// The size of a member's own token.
const MEMBER_BITS: u32 = Token::Literal(1).bits();

/// The members that [`MemberCursor::following`] decodes at once.
pub(super) const FOLLOWING: usize = 3;

/// A place in a mask and in its encoding: the start, or just after a member.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct MemberCursor {
    pub(super) position: u64,
    pub(super) bit: u64,
}

impl MemberCursor {
    /// The member before a place that is not the start.
    #[cfg_attr(not(small), inline(always))]
    pub(super) const fn member(self) -> u64 {
        self.position.wrapping_sub(1)
    }

    #[cfg_attr(not(small), inline(always))]
    const fn after(self, gap: u64, bits: u64) -> Self {
        Self {
            position: self.position.wrapping_add(gap).wrapping_add(1),
            bit: self.bit.wrapping_add(bits),
        }
    }

    /// The place after the next member. If there is none, it lies past the end of the mask.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn next(self, bits: Bits<'_>) -> Self {
        match leading_member(bits.peek(self.bit)) {
            (gap, size) if size <= Bits::WINDOW => self.after(gap, size.into()),
            _ => self.after_long_gap(bits),
        }
    }

    #[cold]
    fn after_long_gap(self, bits: Bits<'_>) -> Self {
        let (token, end) = bits.token(self.bit).unwrap_or((Token::Zeros(0), self.bit));
        self.after(token.symbols(), end.wrapping_sub(self.bit).wrapping_add(MEMBER_BITS.into()))
    }

    /// The places after the next members, if one word of the encoding `bytes` holds them, or with
    /// `reload` one word holds two and another the third.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn following(self, bytes: &[u8], reload: bool) -> Option<[Self; FOLLOWING]> {
        // Near the end this gives up, which is cheaper than the padding of `Source::peek`.
        let peek =
            |bit: u64| Some(u64::from_be_bytes(*chunk(bytes, (bit / 8) as usize)?) << (bit % 8));
        let window = peek(self.bit)?;
        let (gap, first_size) = leading_member(window);
        let (first, window) = (self.after(gap, first_size.into()), window.wrapping_shl(first_size));
        let (gap, second_size) = leading_member(window);
        let second = first.after(gap, second_size.into());
        let window = if reload { peek(second.bit)? } else { window.wrapping_shl(second_size) };
        let (gap, third_size) = leading_member(window);
        let fits = |size| size <= Source::<64>::WINDOW;
        let whole = match reload {
            true => fits(first_size + second_size) && fits(third_size),
            false => fits(first_size + second_size + third_size),
        };
        whole.then_some([first, second, second.after(gap, third_size.into())])
    }
}

/// The zeros before the member that `window` starts with, and the size of their token and the
/// member's together. Both are right if the window holds that many bits.
///
/// In a mask a zero-run is twice as long as its leading zeros, and a member has none. So unlike
/// [`Token::parse`], this takes two tokens at once and needs no branch on their kind.
#[cfg_attr(not(small), inline(always))]
const fn leading_member(window: u64) -> (u64, u32) {
    let size = 2 * window.leading_zeros() + MEMBER_BITS;
    (window.wrapping_shr(size.wrapping_neg()) >> MEMBER_BITS, size)
}

/// Members of a [`Set`](super::Set) in increasing order, in constant time each.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Members<'a> {
    pub(super) bits: Bits<'a>,
    pub(super) cursor: MemberCursor,
    pub(super) left: u64,
}

impl Iterator for Members<'_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        self.left = self.left.checked_sub(1)?;
        self.cursor = self.cursor.next(self.bits);
        Some(self.cursor.member())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.left).ok();
        (left.unwrap_or(usize::MAX), left)
    }
}

impl FusedIterator for Members<'_> {}
