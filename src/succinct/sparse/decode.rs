//! From an encoding to lists, arrays and bitmasks.

use core::iter::FusedIterator;

use super::reader::Visitor;
use super::sink::store_partial;
use super::table::shape::Shape;
use super::{Encoding, Error, NATIVE_WORD, Reader, TableSize, Token, Tokens};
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
    pub fn decode_symbols<S: TableSize>(self, _: S, out: &mut [u64]) -> Result<&mut [u64], Error> {
        let out = cleared(out, self.len())?;
        Reader::new(self).visit::<S>(self.len(), &mut Symbols(out));
        Ok(out)
    }

    /// Marks the non-zero symbols at the start of `out` and returns that part. Position `i` is bit
    /// `i % 8`, least significant first, of byte `i / 8`. The time is linear in the bytes of the
    /// mask and the chunks of the encoding.
    ///
    /// # Errors
    /// [`Error::NoRoom`] if `out` has fewer bits than the string has symbols.
    pub fn decode_bitmask<S: TableSize>(self, _: S, out: &mut [u8]) -> Result<&mut [u8], Error> {
        let out = cleared(out, self.len().div_ceil(8))?;
        Reader::new(self).visit::<S>(self.len(), &mut Mask::<false>::new(out));
        Ok(out)
    }

    /// Writes the positions of the non-zero symbols to the start of `out` and returns that part;
    /// the rest of `out` may change. The time is linear in the chunks of the encoding. There are at
    /// most `bits() / 2` positions.
    ///
    /// # Errors
    /// [`Error::NoRoom`], with the size that is needed.
    pub fn decode_positions<S: TableSize>(
        self,
        _: S,
        out: &mut [u64],
    ) -> Result<&mut [u64], Error> {
        let mut list = Positions { out, count: 0 };
        Reader::new(self).visit::<S>(self.len(), &mut list);
        Ok(prefix(list.out, list.count)?)
    }
}

struct Symbols<'a>(&'a mut [u64]);

impl Visitor for Symbols<'_> {
    #[cfg_attr(not(small), inline(always))]
    fn shape(&mut self, position: u64, shape: Shape) -> bool {
        // Unused ranks have offset 0, so going backwards leaves the first literal there.
        for (rank, &offset) in shape.offsets().iter().enumerate().take(Shape::LITERALS).rev() {
            self.literal(position + u64::from(offset), shape.value(rank));
        }
        true
    }

    #[cfg_attr(not(small), inline(always))]
    fn literal(&mut self, position: u64, symbol: u64) -> bool {
        self.0.get_mut(position as usize).map(|slot| *slot = symbol).is_some()
    }
}

/// Counts on when `out` is full.
struct Positions<'a> {
    out: &'a mut [u64],
    count: usize,
}

impl Visitor for Positions<'_> {
    #[cfg_attr(not(small), inline(always))]
    fn shape(&mut self, position: u64, shape: Shape) -> bool {
        let end = self.count.wrapping_add(Shape::LITERALS);
        let Some(slots) = self.out.get_mut(self.count..end) else { return false };
        for (slot, offset) in slots.iter_mut().zip(shape.offsets()) {
            *slot = position + u64::from(offset);
        }
        self.count += shape.count();
        true
    }

    #[cfg_attr(not(small), inline(always))]
    fn literal(&mut self, position: u64, _: u64) -> bool {
        if let Some(slot) = self.out.get_mut(self.count) {
            *slot = position;
        }
        self.count = self.count.saturating_add(1);
        true
    }
}

/// Marks symbols in zeroed bytes. With `ONES` it refuses symbols above 1.
pub(super) struct Mask<'a, const ONES: bool> {
    out: &'a mut [u8],
    /// The byte of the latest mark, and the marks from there on. Reading them back from `out`
    /// would wait for the overlapping store.
    byte: usize,
    marks: u32,
}

impl<'a, const ONES: bool> Mask<'a, ONES> {
    pub(super) fn new(out: &'a mut [u8]) -> Self {
        Self { out, byte: 0, marks: 0 }
    }

    #[cfg_attr(not(small), inline(always))]
    fn mark(&mut self, position: u64, mask: u32) {
        let byte = (position / 8) as usize;
        let kept = u64::from(self.marks) >> (8 * (byte - self.byte).min(4));
        (self.byte, self.marks) = (byte, kept as u32 | mask << (position % 8));
        match self.out.get_mut(byte..byte.wrapping_add(4)).and_then(<[u8]>::first_chunk_mut) {
            Some(slot) => *slot = self.marks.to_le_bytes(),
            None => {
                let rest = self.out.get_mut(byte..).unwrap_or_default();
                store_partial(rest, u64::from(self.marks).swap_bytes());
            }
        }
    }
}

impl<const ONES: bool> Visitor for Mask<'_, ONES> {
    #[cfg_attr(not(small), inline(always))]
    fn shape(&mut self, position: u64, shape: Shape) -> bool {
        if ONES && shape.is_large() {
            return false;
        }
        self.mark(position, shape.mask());
        true
    }

    #[cfg_attr(not(small), inline(always))]
    fn literal(&mut self, position: u64, symbol: u64) -> bool {
        if ONES && symbol > 1 {
            return false;
        }
        self.mark(position, 1);
        true
    }
}

fn prefix<T>(out: &mut [T], len: usize) -> Result<&mut [T], NoRoom> {
    let full = NoRoom { needed: len.saturating_mul(size_of::<T>()), available: size_of_val(out) };
    out.get_mut(..len).ok_or(full)
}

fn cleared<T: Copy + Default>(out: &mut [T], len: u64) -> Result<&mut [T], NoRoom> {
    let out = prefix(out, usize::try_from(len).unwrap_or(usize::MAX))?;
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

    #[cfg_attr(not(small), inline(always))]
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
