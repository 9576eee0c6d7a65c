//! Packed texts, and comparison of their fragments a word at a time.

pub(crate) mod compare;
mod counts;
#[cfg(feature = "alloc")]
pub(crate) mod long_hash;
pub(crate) mod low;
mod octets;
pub(crate) mod period;
pub(crate) mod rank;
#[cfg(vectors)]
pub(crate) mod view;

use core::fmt;

use crate::base::bits::word::{Word, with_word};
use crate::base::bits::{NoRoom, OrBug};
use crate::base::error::Error;

/// A borrowed text of `BITS`-bit symbols, read in words of `WORD` bits.
///
/// Symbol `i` takes bits `i * BITS..(i + 1) * BITS` of the bytes, least significant bit first.
/// With a `WORD` of 32 or 16, comparing and scanning use 32-bit arithmetic. Results depend on the
/// symbols' values alone, never on `BITS` or `WORD`.
///
/// ```
/// use tausync::{Bytes, Dna};
///
/// let mut packed = [0; Dna::packed_len(8)];
/// let dna = Dna::from_letters(b"GATTGATC", &mut packed)?;
/// assert_eq!(dna.common_prefix(0, 4, usize::MAX), 3);
/// assert_eq!(Bytes::new(b"banana").get(1), Some(u16::from(b'a')));
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// `BITS` lies in `1..=16`, and `WORD` is 16, 32 or 64. Anything else fails to compile:
///
/// ```compile_fail,E0080
/// let _ = tausync::Text::<17, 64>::from_packed(&[], 0);
/// ```
///
/// ```compile_fail,E0080
/// let _ = tausync::Text::<8, 24>::new(b"");
/// ```
#[derive(Clone, Copy)]
pub struct Text<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    bytes: &'a [u8],
    len: usize,
}

/// A text of bytes.
pub type Bytes<'a> = Text<'a, 8>;

/// A text of nucleotides, four to a byte: A, C, G and T are 0, 1, 2 and 3.
pub type Dna<'a> = Text<'a, 2>;

impl<'a, const WORD: u32> Text<'a, 8, WORD> {
    /// The text whose symbols are `bytes`. Nothing is copied.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self::of(bytes, bytes.len())
    }
}

impl<'a, const WORD: u32> Text<'a, 2, WORD> {
    /// Packs the letters A, C, G and T, in either case, into `buffer`, in linear time.
    ///
    /// # Errors
    ///
    /// [`Error::BadSymbol`] for any other letter; [`Error::NoRoom`] if `buffer` is shorter than
    /// [`packed_len`](Self::packed_len).
    pub fn from_letters(letters: &[u8], buffer: &'a mut [u8]) -> Result<Self, Error> {
        let is_base = |letter: &u8| {
            let upper = letter & !0x20;
            (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper == b'T')
        };
        // Checking whole chunks, with no early exit, lets the compiler use vectors.
        if letters
            .chunks(256)
            .any(|chunk| chunk.iter().fold(0, |any, letter| any | u8::from(!is_base(letter))) != 0)
            && let Some((position, &letter)) =
                letters.iter().enumerate().find(|(_, letter)| !is_base(letter))
        {
            return Err(Error::BadSymbol { position, symbol: letter.into() });
        }
        let full = NoRoom { needed: Self::packed_len(letters.len()), available: buffer.len() };
        let packed = buffer.get_mut(..full.needed).ok_or(full)?;
        // Bits 1 to 3 of the four letters differ just so that this gives their codes.
        let pack = |four: u32| Self::byte_of((four >> 1 ^ four >> 2) & 0x0303_0303);
        let (fours, rest) = letters.as_chunks::<4>();
        if let Some(last) = packed.last_mut() {
            *last = pack(rest.iter().rfold(0, |four, &letter| four << 8 | u32::from(letter)));
        }
        packed
            .iter_mut()
            .zip(fours)
            .for_each(|(byte, &four)| *byte = pack(u32::from_le_bytes(four)));
        Self::from_packed(packed, letters.len())
    }

    /// Packs the codes of four bases, which take a byte each of `codes`, from the lowest.
    #[inline(always)]
    pub(crate) const fn byte_of(codes: u32) -> u8 {
        (codes | codes >> 6 | codes >> 12 | codes >> 18) as u8
    }
}

impl<'a, const BITS: u32, const WORD: u32> Text<'a, BITS, WORD> {
    /// The symbols in a word.
    pub(crate) const PER_WORD: usize = (WORD / BITS) as usize;

    /// `bytes` must hold `len <= isize::MAX` symbols.
    pub(crate) const fn of(bytes: &'a [u8], len: usize) -> Self {
        const { assert!(matches!(BITS, 1..=16), "a symbol has 1 to 16 bits") };
        const { assert!(matches!(WORD, 16 | 32 | 64), "a word has 16, 32 or 64 bits") };
        debug_assert!(Self::packed_len(len) <= bytes.len());
        Self { bytes, len }
    }

    /// The bytes that `len` symbols take.
    pub const fn packed_len(len: usize) -> usize {
        let bits = BITS as usize;
        (len / 8).saturating_mul(bits).saturating_add((len % 8 * bits).div_ceil(8))
    }

    /// The first `len` symbols of `bytes`, which are packed already. Nothing is copied.
    ///
    /// # Errors
    ///
    /// [`Error::ShortText`] if `bytes` holds fewer; [`Error::TooLong`] past `isize::MAX` symbols.
    pub const fn from_packed(bytes: &'a [u8], len: usize) -> Result<Self, Error> {
        let (needed, max) = (Self::packed_len(len), isize::MAX as usize);
        match bytes.split_at_checked(needed) {
            Some((bytes, _)) if len <= max => Ok(Self::of(bytes, len)),
            Some(_) => Err(Error::TooLong { len, max }),
            None => Err(Error::ShortText { needed, given: bytes.len() }),
        }
    }

    /// Packs `symbols` into `buffer`, in linear time.
    ///
    /// ```
    /// let mut buffer = [0; 2];
    /// let text = tausync::Text::<4>::pack([1, 2, 15], &mut buffer)?;
    /// assert_eq!(text.as_packed(), [0x21, 0x0f]);
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::BadSymbol`] for a symbol of more than `BITS` bits; [`Error::NoRoom`] if `buffer`
    /// is shorter than [`packed_len`](Self::packed_len).
    pub fn pack(
        symbols: impl IntoIterator<Item = u16>,
        buffer: &'a mut [u8],
    ) -> Result<Self, Error> {
        let mut len = 0;
        for symbol in symbols {
            if u32::from(symbol) >> BITS != 0 {
                return Err(Error::BadSymbol { position: len, symbol });
            }
            if !Self::append(buffer, len, symbol) {
                let needed = Self::packed_len(len + 1);
                return Err(NoRoom { needed, available: buffer.len() }.into());
            }
            len += 1;
        }
        Self::from_packed(buffer, len)
    }

    /// Writes `symbol` after the first `len` symbols of `buffer`; false if it does not fit.
    #[inline]
    pub(crate) fn append(buffer: &mut [u8], len: usize, symbol: u16) -> bool {
        let (at, shift) = Self::locate(len);
        let Some(bytes) = buffer.get_mut(at..Self::packed_len(len + 1)) else { return false };
        let before = bytes.first().map_or(0, |&byte| u32::from(byte) & ((1 << shift) - 1));
        crate::base::bits::copy(bytes, &(u32::from(symbol) << shift | before).to_le_bytes());
        true
    }

    /// Writes `part` of this text after the first `len` symbols of `buffer`, which has room for it.
    pub(crate) fn append_to(
        &self,
        buffer: &mut [u8],
        mut len: usize,
        mut part: core::ops::Range<usize>,
    ) {
        let per_byte = 8 / BITS as usize;
        while part.start < part.end {
            let ((to, filled), (from, shift)) = (Self::locate(len), Self::locate(part.start));
            let mut count = 1;
            if 8 % BITS == 0 && filled == 0 && part.end - part.start >= per_byte {
                let byte = buffer.get_mut(to).none_is_bug();
                byte.into_iter()
                    .for_each(|byte| *byte = (self.load::<u32, 4>(from) >> shift) as u8);
                count = per_byte;
            } else {
                Self::append(buffer, len, self.symbol(part.start));
            }
            (len, part.start) = (len + count, part.start + count);
        }
    }

    /// The number of symbols.
    pub const fn len(&self) -> usize {
        self.len
    }

    /// Whether the text has no symbol.
    pub const fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The packed bytes.
    pub const fn as_packed(&self) -> &'a [u8] {
        self.bytes
    }

    /// The symbol at `position`, in constant time, or `None` past the end.
    #[inline]
    pub fn get(&self, position: usize) -> Option<u16> {
        (position < self.len).then(|| self.symbol(position))
    }

    /// The symbols in `range`, which lies in the text and starts at a multiple of 8.
    #[inline]
    pub(crate) fn fragment(&self, range: core::ops::Range<usize>) -> Self {
        debug_assert!(range.start.is_multiple_of(8) && range.end <= self.len);
        let bytes = self.bytes.get(Self::packed_len(range.start)..);
        Self::of(bytes.or_bug(), range.len())
    }

    /// The byte and the bit at which a symbol starts.
    #[inline(always)]
    const fn locate(position: usize) -> (usize, u32) {
        let bits = BITS as usize;
        if BITS.is_multiple_of(8) {
            (position * (bits / 8), 0)
        } else {
            let within = position % 8 * bits;
            (position / 8 * bits + within / 8, (within % 8) as u32)
        }
    }

    /// The `N` bytes from `at`, which fit a `W`, with zeros past the end.
    #[inline(always)]
    pub(crate) fn load<W: Word, const N: usize>(&self, at: usize) -> W {
        match self.bytes.get(at..at.wrapping_add(N)).and_then(<[u8]>::first_chunk::<N>) {
            Some(bytes) => W::from_bytes(bytes),
            None => load_tail(self.bytes, at),
        }
    }

    /// The symbol at `position`, which is arbitrary past the end.
    #[inline(always)]
    pub(crate) fn symbol(&self, position: usize) -> u16 {
        let (at, shift) = Self::locate(position);
        let bits: u32 = match 8 % BITS {
            0 => self.bytes.get(at).map_or(0, |&byte| byte.into()),
            _ => self.load::<_, 4>(at),
        };
        (bits >> shift & ((1 << BITS) - 1)) as u16
    }

    /// [`PER_WORD`](Self::PER_WORD) symbols from `position`, arbitrary past the end.
    #[cfg_attr(not(small), inline(always))]
    #[allow(clippy::useless_conversion, reason = "one of the two integers needs it")]
    pub(crate) fn word(&self, position: usize) -> u64 {
        with_word!(WORD, W => self.word_as::<W>(position).into())
    }

    /// The same in the integer that [`with_word`] picks.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn word_as<W: Word>(&self, position: usize) -> W {
        let (at, shift) = Self::locate(position);
        let mut word: W = match WORD {
            16 => self.load::<_, 2>(at),
            32 => self.load::<_, 4>(at),
            _ => self.load::<_, 8>(at),
        };
        if !BITS.is_multiple_of(8) {
            word = word >> shift
                | self.load::<W, 1>(at + WORD as usize / 8) << 1 << (WORD - 1 - shift);
        }
        word & W::low_bits(Self::PER_WORD as u32 * BITS)
    }
}

/// The bytes from `at`, which are fewer than a `W` holds.
#[cold]
fn load_tail<W: Word>(bytes: &[u8], at: usize) -> W {
    // A load may start past the end.
    let tail = bytes.get(at..).unwrap_or_default();
    tail.iter().rev().fold(W::ZERO, |word, &byte| word << 8 | W::from(byte))
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Text<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Text").field("bits", &BITS).field("len", &self.len).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Text<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Text {{ bits: {}, len: {} }}", BITS, self.len);
    }
}
