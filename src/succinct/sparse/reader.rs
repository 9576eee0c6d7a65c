//! A place in an encoded string, moved a token or a chunk at a time.

use super::table::gamma;
use super::table::shape::Shape;
use super::{Encoding, Source, TableSize, Token};

/// The rest of a string, followed by zeros without end.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a, const WORD: u32> {
    source: Source<'a, WORD>,
    /// Where the next literal starts, or the end.
    pub(super) bit: u64,
    /// The zeros before it.
    pub(super) zeros: u64,
}

impl<'a, const WORD: u32> Reader<'a, WORD> {
    pub(crate) fn new(encoding: Encoding<'a, WORD>) -> Self {
        let mut reader = Self { source: encoding.source(), bit: 0, zeros: 0 };
        reader.take_run();
        reader
    }

    fn take_run(&mut self) {
        if self.source.peek(self.bit) >> 63 == 0 {
            self.zeros = self.take_token().map_or(u64::MAX, Token::number);
        }
    }

    fn take_token(&mut self) -> Option<Token> {
        let (token, end) = self.source.token(self.bit).ok()?;
        self.bit = end;
        Some(token)
    }

    /// Takes one symbol.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn symbol(&mut self) -> u64 {
        if self.zeros > 0 {
            self.zeros -= 1;
            return 0;
        }
        // Mostly one load holds both the literal and the zero-run after it.
        let (window, valid) = (self.source.peek(self.bit), Source::<WORD>::WINDOW);
        if let Some((_, symbol, bits)) = gamma::parse(window, valid) {
            let (zeros, run_bits) = gamma::leading_run(window.wrapping_shl(bits));
            let end = self.bit + u64::from(bits + run_bits);
            if bits + run_bits < valid && end <= self.source.len {
                (self.bit, self.zeros) = (end, zeros);
                return symbol;
            }
        }
        // The call gets single fields: with the reader's address, all readers would stay in memory.
        let (symbol, after) = Self::long_literal(self.source.bytes, self.source.len, self.bit);
        (self.bit, self.zeros) = (after.bit, after.zeros);
        symbol
    }

    #[cold]
    #[inline(never)]
    fn long_literal(bytes: &'a [u8], len: u64, bit: u64) -> (u64, Self) {
        let mut reader = Self { source: Source { bytes, len }, bit, zeros: 0 };
        let Some(literal) = reader.take_token() else {
            return (0, Self { zeros: u64::MAX, ..reader });
        };
        reader.take_run();
        (literal.number(), reader)
    }

    /// Drops `count` symbols, in time linear in their encoding.
    pub(crate) fn skip<S: TableSize>(&mut self, count: u64) {
        self.visit::<S>(count, &mut ());
    }

    /// A view of the next literal for tables, unless the end is near.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn stride(&self) -> Option<Stride<'a>> {
        let bytes = self.source.bytes;
        Some(Stride { bytes, bit: self.bit, window: load(bytes, self.bit)? })
    }

    /// Shows `visitor` the non-zero symbols among the next `limit`, and moves past them. Returns
    /// the number of symbols taken, which is less only if the visitor refuses a literal.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn visit<S: TableSize>(&mut self, limit: u64, visitor: &mut impl Visitor) -> u64 {
        let (mut reader, mut position) = (*self, 0);
        loop {
            let gap = reader.zeros.min(limit - position);
            reader.zeros -= gap;
            position += gap;
            if S::CHUNK > 0 && position < limit {
                position = reader.visit_shapes::<S>(position, limit, visitor);
                if reader.zeros > 0 {
                    continue;
                }
            }
            if position == limit {
                break;
            }
            let mut after = reader;
            let symbol = after.symbol();
            if symbol != 0 && !visitor.literal(position, symbol) {
                break;
            }
            (reader, position) = (after, position + 1);
        }
        *self = reader;
        position
    }

    /// Takes chunks from the literal at `position` on, while the table can. Returns the position.
    #[cfg_attr(not(small), inline(always))]
    fn visit_shapes<S: TableSize>(
        &mut self,
        mut position: u64,
        limit: u64,
        visitor: &mut impl Visitor,
    ) -> u64 {
        let Some(mut stride) = self.stride() else { return position };
        while let Some(&shape) = S::SHAPES.as_chunks().0.get(stride.index::<S>()) {
            let shape = Shape(shape);
            let Some((zeros, next)) = stride.after(shape.bits()) else { break };
            let left = limit - position;
            if shape.symbols() > left || !visitor.shape(position, shape) {
                break;
            }
            stride = next;
            position += shape.symbols();
            if zeros > left - shape.symbols() {
                self.zeros = zeros;
                break;
            }
            position += zeros;
        }
        self.bit = stride.bit;
        position
    }
}

/// Receives the non-zero symbols of a string, in order. By returning `false` it refuses them: a
/// refused shape comes again as single literals, and a refused literal ends the visit.
pub(super) trait Visitor {
    fn shape(&mut self, position: u64, shape: Shape) -> bool;
    fn literal(&mut self, position: u64, symbol: u64) -> bool;
}

impl Visitor for () {
    fn shape(&mut self, _: u64, _: Shape) -> bool {
        true
    }

    fn literal(&mut self, _: u64, _: u64) -> bool {
        true
    }
}

/// The start of a literal and the bits from there on. A stride is a chunk of tokens for a table,
/// and then a zero-run, which needs none.
#[derive(Clone, Copy)]
pub(super) struct Stride<'a> {
    bytes: &'a [u8],
    pub(super) bit: u64,
    window: u64,
}

impl Stride<'_> {
    /// Tokens start at even offsets, so a load gives 58 bits; the next chunk needs the last of them.
    const MAX_BITS: u32 = 58 - super::table::FAST_CHUNK;

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn index<S: TableSize>(self) -> usize {
        self.window.wrapping_shr(64 - S::CHUNK) as usize
            & gamma::chunk_count(S::CHUNK).wrapping_sub(1)
    }

    /// The zeros that follow a chunk of `bits` bits and the stride after them, unless the chunk is
    /// empty, the run's token is long or the end is near.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn after(self, bits: u32) -> Option<(u64, Self)> {
        // This load does not wait for the table.
        let rest = load(self.bytes, self.bit)?.wrapping_shl(bits);
        let (zeros, run_bits) = gamma::leading_run(rest);
        if bits == 0 || bits + run_bits > Self::MAX_BITS {
            return None;
        }
        let bit = self.bit + u64::from(bits + run_bits);
        Some((zeros, Self { bytes: self.bytes, bit, window: rest.wrapping_shl(run_bits) }))
    }
}

/// The bits from `at` on, if eight bytes remain: then a whole stride lies before the end.
#[cfg_attr(not(small), inline(always))]
fn load(bytes: &[u8], at: u64) -> Option<u64> {
    let first = (at / 8) as usize;
    let word = bytes.get(first..first.wrapping_add(8))?.first_chunk()?;
    Some(u64::from_be_bytes(*word) << (at % 8))
}
