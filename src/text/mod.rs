//! Packed texts, and comparison of their fragments a word at a time.

mod compare;
mod counts;
pub(crate) mod rank;

use core::fmt;

use crate::bits::NoRoom;
use crate::bits::mask::low_bits;
use crate::error::Error;

/// A borrowed text of `BITS`-bit symbols, read in words of `WORD` bits.
///
/// Symbol `i` takes bits `i * BITS..(i + 1) * BITS` of the bytes, least significant bit first.
/// Results depend on the symbols' values alone, never on `BITS` or `WORD`.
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
        let code = |&letter: &u8| match letter.to_ascii_uppercase() {
            b'A' => 0,
            b'C' => 1,
            b'G' => 2,
            b'T' => 3,
            _ => u16::MAX,
        };
        Self::pack(letters.iter().map(code), buffer).map_err(|error| match error {
            Error::BadSymbol { position, .. } => {
                let symbol = letters.get(position).map_or(0, |&letter| letter.into());
                Error::BadSymbol { position, symbol }
            }
            other => other,
        })
    }
}

impl<'a, const BITS: u32, const WORD: u32> Text<'a, BITS, WORD> {
    /// The symbols in a word.
    pub(crate) const PER_WORD: usize = (WORD / BITS) as usize;

    /// `bytes` must hold `len <= isize::MAX` symbols.
    pub(crate) const fn of(bytes: &'a [u8], len: usize) -> Self {
        const { assert!(matches!(BITS, 1..=16), "a symbol has 1 to 16 bits") };
        const { assert!(matches!(WORD, 16 | 32 | 64), "a word has 16, 32 or 64 bits") };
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
        crate::bits::copy(bytes, &(u32::from(symbol) << shift | before).to_le_bytes());
        true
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

    /// The byte and the bit at which a symbol starts.
    #[cfg_attr(not(small), inline(always))]
    const fn locate(position: usize) -> (usize, u32) {
        let bits = BITS as usize;
        if BITS.is_multiple_of(8) {
            (position * (bits / 8), 0)
        } else {
            let within = position % 8 * bits;
            (position / 8 * bits + within / 8, (within % 8) as u32)
        }
    }

    /// `N <= 8` bytes from `at`, with zeros past the end.
    #[cfg_attr(not(small), inline(always))]
    fn load<const N: usize>(&self, at: usize) -> u64 {
        let mut word = [0; 8];
        match self.bytes.get(at..at.wrapping_add(N)) {
            Some(bytes) => crate::bits::copy(&mut word, bytes),
            None => return load_tail(self.bytes, at),
        }
        u64::from_le_bytes(word)
    }

    /// The symbol at `position`, which is arbitrary past the end.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn symbol(&self, position: usize) -> u16 {
        let (at, shift) = Self::locate(position);
        let bits = if 8 % BITS == 0 { self.load::<1>(at) } else { self.load::<4>(at) };
        (bits >> shift & low_bits(BITS as usize)) as u16
    }

    /// [`PER_WORD`](Self::PER_WORD) symbols from `position`, arbitrary past the end.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn word(&self, position: usize) -> u64 {
        let (at, shift) = Self::locate(position);
        let mut word = match WORD {
            16 => self.load::<2>(at),
            32 => self.load::<4>(at),
            _ => self.load::<8>(at),
        } >> shift;
        if !BITS.is_multiple_of(8) {
            word |= self.load::<1>(at + WORD as usize / 8) << 1 << (WORD - 1 - shift);
        }
        word & low_bits(Self::PER_WORD * BITS as usize)
    }

    /// Eight symbols from `position`, one in each byte and arbitrary past the end. A symbol
    /// over 255 is folded, so this serves hashes only.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn octet(&self, position: usize) -> u64 {
        if BITS > 8 {
            return (position..position + 8).rev().fold(0, |octet, at| {
                let [low, high] = self.symbol(at).to_le_bytes();
                octet << 8 | u64::from(low.wrapping_add(high.wrapping_mul(157)))
            });
        }
        let (at, shift) = Self::locate(position);
        Self::spread(self.load::<8>(at) >> shift)
    }

    /// `N` consecutive [`octet`](Self::octet)s.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn octets<const N: usize>(&self, position: usize) -> [u64; N] {
        let whole =
            self.bytes.get(position..position + 8 * N).filter(|_| BITS == 8 && !cfg!(small));
        match whole.and_then(|bytes| bytes.as_chunks().0.first_chunk::<N>()) {
            Some(words) => words.map(u64::from_le_bytes),
            None => core::array::from_fn(|index| self.octet(position + 8 * index)),
        }
    }

    /// The text from `start` on, a multiple of 8.
    pub(crate) fn suffix(&self, start: usize) -> Self {
        let bytes = self.bytes.get(Self::locate(start).0..).unwrap_or_default();
        Self::of(bytes, self.len.saturating_sub(start))
    }

    /// Moves the first eight symbols of `word` into a byte each; `BITS <= 8`.
    #[cfg_attr(not(small), inline(always))]
    fn spread(mut word: u64) -> u64 {
        if BITS < 8 {
            for (symbols, each) in [(4, 1), (2, 0x1_0000_0001), (1, 0x1_0001_0001_0001)] {
                let half = low_bits(symbols * BITS as usize) * each;
                word = word & half | (word >> (symbols as u32 * BITS) & half) << (8 * symbols);
            }
        }
        word
    }

    /// Fills `out` with the [`octet`](Self::octet)s from `start`, a multiple of 8.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn unpack(&self, start: usize, out: &mut [[u8; 8]]) {
        let (at, bits) = (Self::locate(start).0, BITS as usize);
        let packed =
            self.bytes.get(at..at + out.len() * bits).filter(|_| BITS <= 8 && !cfg!(small));
        if let Some(packed) = packed.filter(|_| BITS == 8) {
            crate::bits::copy(out.as_flattened_mut(), packed);
        } else if let Some(packed) = packed {
            // With one check for all, the compiler turns this loop into vector code.
            for (eight, packed) in out.iter_mut().zip(packed.chunks_exact(bits)) {
                let mut word = [0; 8];
                crate::bits::copy(&mut word, packed);
                *eight = Self::spread(u64::from_le_bytes(word)).to_le_bytes();
            }
        } else {
            self.unpack_slowly(start, out);
        }
    }

    #[inline(never)]
    fn unpack_slowly(&self, start: usize, out: &mut [[u8; 8]]) {
        for (index, eight) in out.iter_mut().enumerate() {
            *eight = self.octet(start + 8 * index).to_le_bytes();
        }
    }
}

/// The fewer than eight bytes from `at`.
#[cold]
fn load_tail(bytes: &[u8], at: usize) -> u64 {
    let tail = bytes.get(at..).unwrap_or_default();
    tail.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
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
