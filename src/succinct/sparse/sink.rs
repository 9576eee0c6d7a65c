//! Appending bits to lent or growing memory.

use super::Token;
use super::source::Source;
use crate::NoRoom;

/// Where written bytes go.
#[derive(Debug)]
pub(super) enum Storage<'a> {
    Lent(&'a mut [u8]),
    #[cfg(feature = "alloc")]
    Heap(alloc::vec::Vec<u8>),
}

impl Storage<'_> {
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn bytes(&self) -> &[u8] {
        match self {
            Self::Lent(bytes) => bytes,
            #[cfg(feature = "alloc")]
            Self::Heap(bytes) => bytes,
        }
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Lent(bytes) => bytes,
            #[cfg(feature = "alloc")]
            Self::Heap(bytes) => bytes,
        }
    }

    /// Makes sure that `bits` bits fit.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn reserve(&mut self, bits: u64) -> Result<(), NoRoom> {
        let needed = usize::try_from(bits.div_ceil(8)).unwrap_or(usize::MAX);
        if needed <= self.bytes().len() { Ok(()) } else { self.grow(needed) }
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<(), NoRoom> {
        match self {
            Self::Lent(bytes) => Err(NoRoom { needed, available: bytes.len() }),
            #[cfg(feature = "alloc")]
            Self::Heap(bytes) => {
                // The capacity doubles, but only the next stretch of it is touched.
                let more = (needed - bytes.len()).saturating_add(needed.clamp(64, 1 << 14));
                bytes.try_reserve(more).map_err(|_| NoRoom { needed, available: 0 })?;
                bytes.resize(bytes.len() + more, 0);
                Ok(())
            }
        }
    }
}

/// The end of the bits written so far. Bits that the bytes have no room for are dropped, so
/// callers reserve first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor<const WORD: u32> {
    pub(super) bits: u64,
    /// The latest bits, the very last one lowest.
    recent: u64,
}

impl<const WORD: u32> Cursor<WORD> {
    /// The most bits that one store takes.
    pub(super) const STEP: u32 = Source::<WORD>::WINDOW;

    pub(super) const fn with_word<const WIDTH: u32>(self) -> Cursor<WIDTH> {
        Cursor { bits: self.bits, recent: self.recent }
    }

    /// Moves past `code`, and returns the word to store at the byte where it starts.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn advance(&mut self, code: u64, count: u32) -> u64 {
        let used = (self.bits % 8) as u32 + count;
        self.recent = self.recent.wrapping_shl(count) | code;
        self.bits = self.bits.wrapping_add(count.into());
        self.recent.wrapping_shl(used.wrapping_neg())
    }

    /// Appends `code`, a number of `1..=STEP` bits. Bytes past the new end may change.
    #[cfg_attr(not(small), inline(always))]
    fn put_short(&mut self, bytes: &mut [u8], code: u64, count: u32) {
        let first = (self.bits / 8) as usize;
        let word = self.advance(code, count);
        let rest = bytes.get_mut(first..).unwrap_or_default();
        let stored = match WORD {
            16 => rest.first_chunk_mut().map(|to| *to = ((word >> 48) as u16).to_be_bytes()),
            32 => rest.first_chunk_mut().map(|to| *to = ((word >> 32) as u32).to_be_bytes()),
            _ => rest.first_chunk_mut().map(|to| *to = word.to_be_bytes()),
        };
        if stored.is_none() {
            store_partial(rest, word);
        }
    }

    /// Appends `code`, a number of `1..=64` bits.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn put(&mut self, bytes: &mut [u8], mut code: u64, mut count: u32) {
        while count > Self::STEP {
            core::hint::cold_path();
            count -= Self::STEP;
            self.put_short(bytes, code.wrapping_shr(count), Self::STEP);
            code &= !u64::MAX.wrapping_shl(count);
        }
        self.put_short(bytes, code, count);
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn put_token(&mut self, bytes: &mut [u8], token: Token) {
        let bits = token.bits();
        if bits <= 64 {
            self.put(bytes, token.code(), bits);
        } else {
            *self = self.after_long_token(bytes, token);
        }
    }

    #[cold]
    fn after_long_token(mut self, bytes: &mut [u8], token: Token) -> Self {
        let half = token.bits() / 2;
        self.put(bytes, u64::from(token.is_literal()).wrapping_shl(half - 1), half);
        self.put(bytes, token.number(), half);
        self
    }
}

/// Stores as many of the bytes of `word` as fit, the highest first.
#[cold]
pub(super) fn store_partial(bytes: &mut [u8], word: u64) {
    for (to, byte) in bytes.iter_mut().zip(word.to_be_bytes()) {
        *to = byte;
    }
}
