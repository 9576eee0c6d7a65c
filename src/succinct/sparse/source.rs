//! Reading bits and tokens at any offset of a byte slice.

use super::{Error, Token};

/// The word width that readers and writers have unless told otherwise: that of a pointer.
pub const NATIVE_WORD: u32 = usize::BITS;

/// The first `len` bits of `bytes`, most significant bit of byte 0 first, read `WORD` at a time.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Source<'a, const WORD: u32> {
    pub(super) bytes: &'a [u8],
    pub(super) len: u64,
}

impl<'a, const WORD: u32> Source<'a, WORD> {
    /// The bits of a word that remain after it is shifted to an offset inside its first byte.
    pub(crate) const WINDOW: u32 = {
        assert!(matches!(WORD, 16 | 32 | 64), "the word width must be 16, 32 or 64");
        WORD - 7
    };

    pub(super) fn new(bytes: &'a [u8], len: u64) -> Result<Self, Error> {
        let used = usize::try_from(len.div_ceil(8)).ok().and_then(|used| bytes.get(..used));
        let bytes = used.ok_or(Error::MissingBytes { bits: len, bytes: bytes.len() })?;
        Ok(Self { bytes, len })
    }

    /// The bits from `at` on, at the high end of the result. The first [`Self::WINDOW`] are right;
    /// those past the last byte are 0.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn peek(self, at: u64) -> u64 {
        let first = usize::try_from(at / 8).unwrap_or(usize::MAX);
        let rest = self.bytes.get(first..).unwrap_or_default();
        let word = match WORD {
            16 => rest.first_chunk().map(|word| u64::from(u16::from_be_bytes(*word)) << 48),
            32 => rest.first_chunk().map(|word| u64::from(u32::from_be_bytes(*word)) << 32),
            _ => rest.first_chunk().map(|word| u64::from_be_bytes(*word)),
        };
        word.unwrap_or_else(|| partial_word(rest)) << (at % 8)
    }

    /// The token that starts at bit `at`, and the offset of its end.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn token(self, at: u64) -> Result<(Token, u64), Error> {
        let (token, bits) = match Token::parse(self.peek(at), Self::WINDOW) {
            Some(short) => short,
            None => self.long_token(at)?,
        };
        let end = at.saturating_add(bits.into());
        if end > self.len { Err(Error::Truncated { bit: at }) } else { Ok((token, end)) }
    }

    #[cold]
    fn long_token(self, at: u64) -> Result<(Token, u32), Error> {
        let gamma = at.saturating_add(1);
        let zeros = self.read(gamma, 64).leading_zeros();
        if zeros == 64 {
            let cut_short = gamma.saturating_add(64) > self.len;
            return Err(if cut_short {
                Error::Truncated { bit: at }
            } else {
                Error::Overlong { bit: at }
            });
        }
        let number = self.read(gamma.saturating_add(zeros.into()), zeros + 1);
        Ok((Token::new(self.peek(at) >> 63 == 1, number), 2 * zeros + 2))
    }

    /// The `count <= 64` bits from `at` on, as a number.
    pub(super) fn read(self, mut at: u64, mut count: u32) -> u64 {
        let mut number = 0;
        while count > 0 {
            let step = count.min(Self::WINDOW);
            number = number << step | self.peek(at) >> (64 - step);
            at = at.saturating_add(step.into());
            count -= step;
        }
        number
    }
}

#[cold]
fn partial_word(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56)
}
