//! References: four bytes of an image that hold an address, or the distance to one.
//!
//! Each instruction set says how to spot them, and how to write another target into them. Data that
//! only looks like a reference costs a patch a few bits, and does no other harm.

mod aarch64;
mod riscv;
mod site;
mod thumb2;
mod x86_64;

use core::fmt;

use site::Write;
pub(super) use site::{AHEAD, BEHIND, POINTER, Reference, Site, Trail};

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
