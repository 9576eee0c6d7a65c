//! The immediate fields of instructions, as tables of bits. An instruction's first byte is its word's lowest.

/// Runs of bits: the lowest in the word, the lowest in the value, and their number.
pub type Field = &'static [(u32, u32, u32)];

/// Bits 22 and 23 are stored inverted unless bit 24 is set: see [`thumb_twist`].
pub const THUMB_BRANCH: Field = &[(16, 1, 11), (0, 12, 10), (27, 22, 1), (29, 23, 1), (10, 24, 1)];
pub const THUMB_MOVE: Field = &[(16, 0, 8), (28, 8, 3), (10, 11, 1), (0, 12, 4)];
pub const RISCV_JUMP: Field = &[(21, 1, 10), (20, 11, 1), (12, 12, 8), (31, 20, 1)];
pub const RISCV_UPPER: Field = &[(12, 12, 20)];
pub const RISCV_LOAD: Field = &[(20, 0, 12)];
pub const RISCV_STORE: Field = &[(7, 0, 5), (25, 5, 7)];
pub const ARM_BRANCH: Field = &[(0, 2, 26)];
pub const ARM_PAGE: Field = &[(29, 0, 2), (5, 2, 19)];
pub const ARM_OFFSET: Field = &[(10, 0, 12)];

pub fn thumb_twist(distance: u32) -> u32 {
    if distance >> 24 & 1 == 0 { distance ^ 0xc0_0000 } else { distance }
}

/// For each bit of `field`, its place in the word and in the value.
pub fn places(field: Field) -> impl Iterator<Item = (u32, u32)> {
    field.iter().flat_map(|&(word, value, len)| (0..len).map(move |bit| (word + bit, value + bit)))
}

/// `word`, with `value` in its `field`.
pub fn set(word: u32, field: Field, value: u32) -> u32 {
    places(field).fold(word, |word, (to, from)| word & !(1 << to) | (value >> from & 1) << to)
}
