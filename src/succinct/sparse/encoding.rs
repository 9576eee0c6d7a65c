//! A borrowed encoding and its tokens.

use core::iter::FusedIterator;

use super::source::Source;
use super::{Error, NATIVE_WORD, Token};

/// The sparse encoding of a string of `u64` symbols, borrowed and known to be well formed.
///
/// `WORD` (16, 32 or 64) is the width of the loads that read it. It never shows in a result.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Encoding<'a, const WORD: u32 = NATIVE_WORD> {
    source: Source<'a, WORD>,
    len: u64,
}

impl<'a> Encoding<'a> {
    /// Checks that the first `bits` bits of `bytes` are an encoding, in one pass over its tokens.
    /// The first bit is the most significant one of byte 0. Later bits are ignored.
    ///
    /// # Errors
    /// [`Error::MissingBytes`], or for the first bad token [`Error::Truncated`],
    /// [`Error::Overlong`], [`Error::NonCanonical`] or [`Error::TooManySymbols`].
    pub fn new(bytes: &'a [u8], bits: u64) -> Result<Self, Error> {
        Self::parse(bytes, bits)
    }
}

impl<'a, const WORD: u32> Encoding<'a, WORD> {
    /// [`Encoding::new`] for any word width, as in `Encoding::<16>::parse(bytes, bits)`.
    ///
    /// # Errors
    /// Those of [`Encoding::new`].
    pub fn parse(bytes: &'a [u8], bits: u64) -> Result<Self, Error> {
        let source = Source::new(bytes, bits)?;
        let (mut bit, mut len, mut after_zeros) = (0, 0u64, false);
        while bit < bits {
            let (token, end) = source.token(bit)?;
            if after_zeros && !token.is_literal() {
                return Err(Error::NonCanonical { bit });
            }
            len = len.checked_add(token.symbols()).ok_or(Error::TooManySymbols { bit })?;
            (bit, after_zeros) = (end, !token.is_literal());
        }
        Ok(Self { source, len })
    }

    /// Takes on trust that `bits` bits of `bytes` encode `len` symbols. If they do not, results
    /// are meaningless, but nothing panics and token iteration still ends.
    pub(crate) fn trusted(bytes: &'a [u8], bits: u64, len: u64) -> Self {
        let source = Source::new(bytes, bits).unwrap_or(Source { bytes: &[], len: 0 });
        Self { source, len }
    }

    /// The same encoding, read in words of `WIDTH` bits.
    pub const fn with_word<const WIDTH: u32>(self) -> Encoding<'a, WIDTH> {
        let Source { bytes, len } = self.source;
        Encoding { source: Source { bytes, len }, len: self.len }
    }

    /// The bytes that hold the bits. A writer leaves the spare bits of the last one 0.
    pub const fn bytes(self) -> &'a [u8] {
        self.source.bytes
    }

    /// The size of the encoding in bits.
    pub const fn bits(self) -> u64 {
        self.source.len
    }

    /// The number of symbols in the encoded string.
    pub const fn len(self) -> u64 {
        self.len
    }

    /// Whether the encoded string has no symbols.
    pub const fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The tokens in order, in constant time each.
    pub fn tokens(self) -> Tokens<'a, WORD> {
        self.tokens_from(0)
    }

    /// The tokens from the one that starts at `bit`.
    pub(crate) fn tokens_from(self, bit: u64) -> Tokens<'a, WORD> {
        Tokens { source: self.source, bit }
    }

    /// The bits, for reading at any offset.
    pub(crate) const fn source(self) -> Source<'a, WORD> {
        self.source
    }
}

impl<const WORD: u32, const OTHER: u32> PartialEq<Encoding<'_, OTHER>> for Encoding<'_, WORD> {
    fn eq(&self, other: &Encoding<'_, OTHER>) -> bool {
        let spare = self.bits().wrapping_neg() % 8;
        let [own, others] = [self.bytes(), other.bytes()]
            .map(|bytes| bytes.split_last().map(|(last, whole)| (last >> spare, whole)));
        self.bits() == other.bits() && own == others
    }
}

impl<const WORD: u32> Eq for Encoding<'_, WORD> {}

/// The tokens of an [`Encoding`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Tokens<'a, const WORD: u32 = NATIVE_WORD> {
    source: Source<'a, WORD>,
    bit: u64,
}

impl<const WORD: u32> Tokens<'_, WORD> {
    /// The bit offset of the next token.
    pub const fn offset(&self) -> u64 {
        self.bit
    }
}

impl<const WORD: u32> Iterator for Tokens<'_, WORD> {
    type Item = Token;

    #[cfg_attr(not(small), inline(always))]
    fn next(&mut self) -> Option<Token> {
        let (token, end) = self.source.token(self.bit).ok()?;
        self.bit = end;
        Some(token)
    }
}

impl<const WORD: u32> FusedIterator for Tokens<'_, WORD> {}
