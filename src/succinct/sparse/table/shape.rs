//! What the parser's table says about a chunk: its longest prefix that ends with a literal.

/// A few tokens that start and end with a literal. With no bits, the first literal is too long.
///
/// The first word holds, from its low end: the bits (8), the symbols (5), the literals (3), the
/// mask (17), whether a literal exceeds 1 (1), and the literals' values (5 each). The second holds
/// their offsets, a byte each.
#[derive(Clone, Copy)]
pub struct Shape(pub [u64; 2]);

impl Shape {
    /// The most literals in a shape.
    pub const LITERALS: usize = super::FAST_CHUNK as usize / 2;
    /// The greatest literal in a shape.
    pub const MAX_VALUE: u64 = 31;
    pub const SYMBOLS_AT: u32 = 8;
    pub const COUNT_AT: u32 = 13;
    pub const MASK_AT: u32 = 16;
    pub const LARGE_AT: u32 = 33;
    pub const VALUES_AT: u32 = 34;

    #[cfg_attr(not(small), inline(always))]
    pub const fn bits(self) -> u32 {
        self.0[0] as u8 as u32
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn symbols(self) -> u64 {
        self.0[0] >> Self::SYMBOLS_AT & 31
    }

    /// The number of literals.
    #[cfg_attr(not(small), inline(always))]
    pub const fn count(self) -> usize {
        (self.0[0] >> Self::COUNT_AT & 7) as usize
    }

    /// The non-zero symbols, the first one lowest.
    #[cfg_attr(not(small), inline(always))]
    pub const fn mask(self) -> u32 {
        (self.0[0] >> Self::MASK_AT & 0x1_ffff) as u32
    }

    /// Whether some literal exceeds 1.
    #[cfg_attr(not(small), inline(always))]
    pub const fn is_large(self) -> bool {
        self.0[0] >> Self::LARGE_AT & 1 == 1
    }

    /// The value of the literal with this rank.
    #[cfg_attr(not(small), inline(always))]
    pub const fn value(self, rank: usize) -> u64 {
        self.0[0].wrapping_shr(Self::VALUES_AT + 5 * rank as u32) & Self::MAX_VALUE
    }

    /// The offset of each literal among the symbols.
    #[cfg_attr(not(small), inline(always))]
    pub const fn offsets(self) -> [u8; 8] {
        self.0[1].to_le_bytes()
    }
}
