//! From arrays, lists and bitmasks to an encoding.

use super::{Encoded, Error, Source, Writer};

impl<'a, const WORD: u32> Writer<'a, WORD> {
    /// Appends `symbols` and finishes, in time linear in their number.
    ///
    /// # Errors
    /// Those of [`Writer::push`].
    pub fn encode_symbols(
        mut self,
        symbols: impl IntoIterator<Item = u64>,
    ) -> Result<Encoded<'a, WORD>, Error> {
        symbols.into_iter().try_for_each(|symbol| self.push(symbol))?;
        self.finish()
    }

    /// Appends `len` symbols, which are 0 but for the `(position, symbol)` pairs, and finishes.
    /// Positions count from the first of these symbols. The time is linear in the number of pairs.
    ///
    /// # Errors
    /// [`Error::Unsorted`] unless positions strictly increase, [`Error::OutOfRange`] unless they
    /// are below `len`, and those of [`Writer::push`].
    pub fn encode_pairs(
        mut self,
        pairs: impl IntoIterator<Item = (u64, u64)>,
        len: u64,
    ) -> Result<Encoded<'a, WORD>, Error> {
        let mut next = 0;
        for (position, symbol) in pairs {
            if position >= len {
                return Err(Error::OutOfRange { position, len });
            }
            self.zeros(position.checked_sub(next).ok_or(Error::Unsorted { position, next })?)?;
            self.push(symbol)?;
            next = position + 1;
        }
        self.zeros(len - next)?;
        self.finish()
    }

    /// [`Writer::encode_pairs`] for a mask: the symbol at each of `positions` is 1.
    ///
    /// # Errors
    /// Those of [`Writer::encode_pairs`].
    pub fn encode_positions(
        self,
        positions: impl IntoIterator<Item = u64>,
        len: u64,
    ) -> Result<Encoded<'a, WORD>, Error> {
        self.encode_pairs(positions.into_iter().map(|position| (position, 1)), len)
    }

    /// Appends the first `len` bits of `mask` and finishes. Position `i` is bit `i % 8`, least
    /// significant first, of byte `i / 8`. The time is linear in the bytes and the set bits.
    ///
    /// # Errors
    /// [`Error::MissingBytes`], and those of [`Writer::push`].
    pub fn encode_bitmask(self, mask: &[u8], len: u64) -> Result<Encoded<'a, WORD>, Error> {
        let mask = Source::<WORD>::new(mask, len)?.bytes;
        let positions = mask.chunks(8).enumerate().flat_map(|(index, bytes)| {
            let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            core::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)))
                .take_while(|&word| word != 0)
                .map(move |word| 64 * index as u64 + u64::from(word.trailing_zeros()))
        });
        self.encode_positions(positions.take_while(|&position| position < len), len)
    }
}
