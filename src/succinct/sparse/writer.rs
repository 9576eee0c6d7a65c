//! The streaming writer and its result.

use super::sink::{Cursor, Storage};
use super::{Encoding, Error, NATIVE_WORD, Token};

/// Encodes a string from left to right, in constant time for a symbol or a stretch of zeros.
///
/// Adjacent zeros are joined, however they arrive. `WORD` (16, 32 or 64) is the width of the
/// stores; it never shows in the bytes.
#[derive(Debug)]
pub struct Writer<'a, const WORD: u32 = NATIVE_WORD> {
    pub(super) storage: Storage<'a>,
    pub(super) cursor: Cursor<WORD>,
    /// Zeros at the end of the string, whose token is not written yet.
    pub(super) zeros: u64,
    pub(super) len: u64,
}

/// The bytes that suffice to encode `len` symbols, of which at most `non_zero` are not 0 and none
/// exceeds `max`. It never falls when an argument grows.
pub const fn max_bytes(len: u64, non_zero: u64, max: u64) -> usize {
    /// No product below overflows for counts under this.
    const HUGE: u64 = 1 << 55;

    let literals = if non_zero < len { non_zero } else { len };
    if literals >= HUGE {
        return usize::MAX;
    }
    let literal_bits = Token::Literal(max).bits() as u64;
    let (mut bits, mut k) = (if len < HUGE { len * literal_bits } else { u64::MAX }, 0);
    while k < 64 {
        // For any k, a run of x zeros takes at most 2k + 2x/2^k bits.
        let runs = (k * (literals + 1) + 1).saturating_add(len >> k);
        let bound = (literals * literal_bits).saturating_add(runs).saturating_add(runs);
        if bound < bits {
            bits = bound;
        }
        k += 1;
    }
    let bytes = bits.div_ceil(8);
    if bytes > usize::MAX as u64 { usize::MAX } else { bytes as usize }
}

impl<'a> Writer<'a> {
    /// A writer into `bytes`, which need not be zero. [`max_bytes`] gives a size that suffices.
    pub fn lend(bytes: &'a mut [u8]) -> Self {
        Self::on(Storage::Lent(bytes))
    }

    /// A writer that allocates as it goes, and reports a failed allocation as an error.
    #[cfg(feature = "alloc")]
    pub fn heap() -> Self {
        Self::on(Storage::Heap(alloc::vec::Vec::new()))
    }

    fn on(storage: Storage<'a>) -> Self {
        Self { storage, cursor: Cursor::default(), zeros: 0, len: 0 }
    }
}

impl<'a, const WORD: u32> Writer<'a, WORD> {
    /// The same writer, storing words of `WIDTH` bits.
    pub fn with_word<const WIDTH: u32>(self) -> Writer<'a, WIDTH> {
        let Self { storage, cursor, zeros, len } = self;
        Writer { storage, cursor: cursor.with_word(), zeros, len }
    }

    /// The number of symbols so far.
    pub const fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no symbols yet.
    pub const fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The length after `count` more symbols.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn len_after(&self, count: u64) -> Result<u64, Error> {
        self.len.checked_add(count).ok_or(Error::TooManySymbols { bit: self.cursor.bits })
    }

    /// Appends `count` zeros.
    ///
    /// # Errors
    /// [`Error::TooManySymbols`]. The writer is then unchanged.
    #[cfg_attr(not(small), inline(always))]
    pub fn zeros(&mut self, count: u64) -> Result<(), Error> {
        self.len = self.len_after(count)?;
        self.zeros = self.zeros.wrapping_add(count);
        Ok(())
    }

    /// Appends one symbol, which may be 0.
    ///
    /// # Errors
    /// [`Error::NoRoom`] or [`Error::TooManySymbols`]. The writer is then unchanged.
    #[cfg_attr(not(small), inline(always))]
    pub fn push(&mut self, symbol: u64) -> Result<(), Error> {
        if symbol == 0 {
            return self.zeros(1);
        }
        let len = self.len_after(1)?;
        let literal = Token::Literal(symbol);
        self.close_zeros(literal.bits().into())?;
        self.cursor.put_token(self.storage.bytes_mut(), literal);
        self.len = len;
        Ok(())
    }

    /// Writes the token of the trailing zeros, if there is room for it and `more` bits.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn close_zeros(&mut self, more: u64) -> Result<(), Error> {
        let run = Token::Zeros(self.zeros);
        let run_bits = if self.zeros > 0 { run.bits() } else { 0 };
        self.storage.reserve(self.cursor.bits.saturating_add(u64::from(run_bits) + more))?;
        if self.zeros > 0 {
            self.cursor.put_token(self.storage.bytes_mut(), run);
            self.zeros = 0;
        }
        Ok(())
    }

    /// Ends the string.
    ///
    /// # Errors
    /// [`Error::NoRoom`] if the token of the trailing zeros does not fit.
    pub fn finish(mut self) -> Result<Encoded<'a, WORD>, Error> {
        self.close_zeros(0)?;
        Ok(self.into_encoded())
    }

    /// The result, once the trailing zeros are closed.
    pub(super) fn into_encoded(self) -> Encoded<'a, WORD> {
        Encoded { storage: self.storage, bits: self.cursor.bits, len: self.len }
    }
}

/// A finished encoding in the memory of the [`Writer`] that made it.
#[derive(Debug)]
pub struct Encoded<'a, const WORD: u32 = NATIVE_WORD> {
    storage: Storage<'a>,
    bits: u64,
    len: u64,
}

impl<const WORD: u32> Encoded<'_, WORD> {
    /// The encoding, in constant time.
    pub fn encoding(&self) -> Encoding<'_, WORD> {
        Encoding::trusted(self.storage.bytes(), self.bits, self.len)
    }
}

#[cfg(feature = "defmt")]
impl<const WORD: u32> defmt::Format for Writer<'_, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Writer {{ bits: {}, len: {} }}", self.cursor.bits, self.len);
    }
}

#[cfg(feature = "defmt")]
impl<const WORD: u32> defmt::Format for Encoded<'_, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.encoding().format(f);
    }
}
