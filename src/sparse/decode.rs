//! From an encoding to lists, arrays and bitmasks, a token at a time.

use core::iter::FusedIterator;

use super::{Encoding, Error, NATIVE_WORD, Token, Tokens};
use crate::NoRoom;

impl<'a, const WORD: u32> Encoding<'a, WORD> {
    /// The non-zero symbols as `(position, symbol)`, in order and in constant time each.
    pub fn pairs(self) -> Pairs<'a, WORD> {
        Pairs { tokens: self.tokens(), position: 0 }
    }

    /// Writes the string to the start of `out` and returns that part, in linear time.
    ///
    /// # Errors
    /// [`Error::NoRoom`] if `out` is shorter than the string.
    pub fn decode_symbols(self, out: &mut [u64]) -> Result<&mut [u64], Error> {
        let out = cleared(out, self.len())?;
        for (position, symbol) in self.pairs() {
            if let Some(slot) = out.get_mut(position as usize) {
                *slot = symbol;
            }
        }
        Ok(out)
    }

    /// Marks the non-zero symbols at the start of `out` and returns that part. Position `i` is bit
    /// `i % 8`, least significant first, of byte `i / 8`. The time is linear in bytes and tokens.
    ///
    /// # Errors
    /// [`Error::NoRoom`] if `out` has fewer bits than the string has symbols.
    pub fn decode_bitmask(self, out: &mut [u8]) -> Result<&mut [u8], Error> {
        let out = cleared(out, self.len().div_ceil(8))?;
        for (position, _) in self.pairs() {
            if let Some(byte) = out.get_mut((position / 8) as usize) {
                *byte |= 1 << (position % 8);
            }
        }
        Ok(out)
    }
}

/// The first `len` items of `out`, zeroed.
pub(super) fn cleared<T: Copy + Default>(out: &mut [T], len: u64) -> Result<&mut [T], NoRoom> {
    let len = usize::try_from(len).unwrap_or(usize::MAX);
    let full = NoRoom { needed: len.saturating_mul(size_of::<T>()), available: size_of_val(out) };
    let out = out.get_mut(..len).ok_or(full)?;
    out.fill(T::default());
    Ok(out)
}

/// The non-zero symbols of an [`Encoding`] as `(position, symbol)`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Pairs<'a, const WORD: u32 = NATIVE_WORD> {
    tokens: Tokens<'a, WORD>,
    position: u64,
}

impl<const WORD: u32> Iterator for Pairs<'_, WORD> {
    type Item = (u64, u64);

    #[inline(always)]
    fn next(&mut self) -> Option<(u64, u64)> {
        loop {
            let token = self.tokens.next()?;
            let position = self.position;
            self.position = position.wrapping_add(token.symbols());
            if let Token::Literal(symbol) = token {
                return Some((position, symbol));
            }
        }
    }
}

impl<const WORD: u32> FusedIterator for Pairs<'_, WORD> {}
