//! References: four bytes of an image that hold an address, or the distance to one.
//!
//! Each instruction set says how to spot them, and how to write another target into them. Data that
//! only looks like a reference costs a patch a few bits, and does no other harm.

mod aarch64;
mod riscv;
mod thumb2;
mod x86_64;

use core::fmt;

use crate::base::bits::OrBug;

/// An instruction set whose references a patch predicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Isa {
    /// Thumb and Thumb-2, as on Cortex-M.
    Thumb2 = 1,
    /// RISC-V of 32 or 64 bits, with or without compressed instructions.
    RiscV = 2,
    /// AArch64.
    Aarch64 = 3,
    /// x86-64.
    X86_64 = 4,
}

impl Isa {
    pub(super) const ALL: [Self; 4] = [Self::Thumb2, Self::RiscV, Self::Aarch64, Self::X86_64];

    /// Its bit among the instruction sets that a [`Patcher`](super::Patcher) is built for.
    pub const fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Thumb2 => "Thumb-2",
            Self::RiscV => "RISC-V",
            Self::Aarch64 => "AArch64",
            Self::X86_64 => "x86-64",
        })
    }
}

/// The bytes that can be seen before a place, and from it on.
pub(super) const BEHIND: usize = 4;
pub(super) const AHEAD: usize = 32;

/// A place in an image, with the bytes around it.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub(super) around: &'a [u8; BEHIND + AHEAD],
    pub(super) address: u32,
}

impl Site<'_> {
    /// The little-endian word `offset` bytes on, or `None` if that is out of sight.
    #[inline(always)]
    fn word_at(self, offset: usize) -> Option<u32> {
        self.around.get(BEHIND + offset..)?.first_chunk().copied().map(u32::from_le_bytes)
    }

    #[inline(always)]
    pub(super) fn word(self) -> u32 {
        self.word_at(0).or_bug()
    }
}

/// The form of a pointer in data.
pub(super) const POINTER: u8 = 0;

/// Gives a reference's word with another target and origin.
type Write = fn(word: u32, target: u32, origin: u32) -> u32;

#[derive(Clone, Copy)]
pub(super) struct Reference {
    /// Tells the kinds of one instruction set apart, from 1 on. A pointer has [`POINTER`].
    pub(super) form: u8,
    pub(super) target: u32,
    /// The address that the target is measured from, unless it is absolute.
    pub(super) origin: Option<u32>,
    pub(super) write: Write,
}

/// What earlier instructions have left behind.
#[derive(Clone)]
pub(super) struct Trail {
    /// The word and the address of instructions that load a part of an address, by the low three bits
    /// of their register.
    parts: [[u32; 2]; 8],
    /// The address of the second half of the last long instruction.
    inside: u32,
}

impl Trail {
    /// The second instruction of a pair comes less than this many bytes after the first.
    const NEAR: u32 = 256;

    pub(super) const fn new() -> Self {
        Self { parts: [[0; 2]; 8], inside: 0 }
    }

    fn set(&mut self, register: u32, part: [u32; 2]) {
        self.parts
            .get_mut(register as usize % 8)
            .none_is_bug()
            .into_iter()
            .for_each(|slot| *slot = part);
    }

    fn keep(&mut self, register: u32, site: Site<'_>) {
        self.set(register, [site.word(), site.address]);
    }

    fn forget(&mut self, register: u32) {
        self.set(register, [0; 2]);
    }

    /// The word and the address that are kept in the place of `register`, if they are near.
    #[inline(always)]
    fn recall(&self, register: u32, site: Site<'_>) -> Option<[u32; 2]> {
        let part @ [word, address] = self.parts.get(register as usize % 8).copied().or_bug();
        (word != 0 && site.address.wrapping_sub(address) < Self::NEAR).then_some(part)
    }
}

/// The low `bits` bits of `value`, as a signed number.
#[inline(always)]
fn signed(value: u32, bits: u32) -> u32 {
    ((value << (32 - bits)) as i32 >> (32 - bits)) as u32
}

/// A bit for each of 32 places that may hold a reference in code or a pointer. The first is at `address`,
/// and the `window` starts [`BEHIND`] it.
#[inline(always)]
pub(super) fn candidates<const ISAS: u32>(isa: Option<Isa>, window: &[u8], address: u32) -> u32 {
    let words = 0x1111_1111 << (address.wrapping_neg() % 4);
    match isa {
        Some(Isa::X86_64) if ISAS & Isa::X86_64.bit() != 0 => words | x86_64::candidates(window),
        Some(Isa::Thumb2 | Isa::RiscV) => 0x5555_5555 << (address % 2),
        _ => words,
    }
}

/// The reference that the instruction at `site` holds, which is one of the [`candidates`].
#[inline(always)]
pub(super) fn in_code<const ISAS: u32>(
    isa: Option<Isa>,
    site: Site<'_>,
    trail: &mut Trail,
) -> Option<Reference> {
    match isa? {
        Isa::Thumb2 if ISAS & Isa::Thumb2.bit() != 0 => thumb2::find(site, trail),
        Isa::RiscV if ISAS & Isa::RiscV.bit() != 0 => riscv::find(site, trail),
        Isa::Aarch64 if ISAS & Isa::Aarch64.bit() != 0 => aarch64::find(site, trail),
        Isa::X86_64 if ISAS & Isa::X86_64.bit() != 0 => x86_64::find(site),
        _ => None,
    }
}

/// The word at `site` as an address. Of a 64-bit pointer, this is the low half.
#[inline(always)]
pub(super) fn pointer(site: Site<'_>, is_big_endian: bool) -> Reference {
    let (target, write): (_, Write) = if is_big_endian {
        (site.word().swap_bytes(), |_, target, _| target.swap_bytes())
    } else {
        (site.word(), |_, target, _| target)
    };
    Reference { form: POINTER, target, origin: None, write }
}
