//! What the instruction sets share: a place in an image, the reference there, and what came before.

use crate::base::bits::OrBug;
use crate::update::tsp::fields::Fields;

/// The bytes that can be seen before a place, and from it on.
pub(in crate::update::tsp) const BEHIND: usize = 4;
pub(in crate::update::tsp) const AHEAD: usize = 32;

/// A place in an image, with the bytes around it.
#[derive(Clone, Copy)]
pub(in crate::update::tsp) struct Site<'a> {
    pub(in crate::update::tsp) around: &'a [u8; BEHIND + AHEAD],
    pub(in crate::update::tsp) address: u32,
}

impl<'a> Site<'a> {
    /// The place `at` bytes into a strip that starts at `address`. The `window` starts [`BEHIND`] the strip.
    #[inline(always)]
    pub(in crate::update::tsp) fn in_window(
        window: &'a [u8],
        at: usize,
        address: u32,
    ) -> Option<Self> {
        let around = window.get(at..).and_then(<[u8]>::first_chunk).none_is_bug()?;
        Some(Self { around, address: address.wrapping_add(at as u32) })
    }

    /// The little-endian word `offset` bytes on, or `None` if that is out of sight.
    #[inline(always)]
    pub(super) fn word_at(self, offset: usize) -> Option<u32> {
        self.around.get(BEHIND + offset..)?.first_chunk().copied().map(u32::from_le_bytes)
    }

    #[inline(always)]
    pub(in crate::update::tsp) fn word(self) -> u32 {
        self.word_at(0).or_bug()
    }
}

/// The form of a pointer in data.
pub(in crate::update::tsp) const POINTER: u8 = 0;

/// Gives a reference's word with another target and origin.
pub(super) type Write = fn(word: u32, target: u32, origin: u32) -> u32;

#[derive(Clone, Copy)]
pub(in crate::update::tsp) struct Reference {
    /// Tells the kinds of one instruction set apart, from 1 on. A pointer has [`POINTER`].
    pub(in crate::update::tsp) form: u8,
    pub(in crate::update::tsp) target: u32,
    /// The address that the target is measured from, unless it is absolute.
    pub(in crate::update::tsp) origin: Option<u32>,
    pub(in crate::update::tsp) write: Write,
}

/// What earlier instructions have left behind.
#[derive(Clone)]
pub(in crate::update::tsp) struct Trail {
    /// The word and the address of instructions that load a part of an address, by the low three bits
    /// of their register.
    parts: [[u32; 2]; 8],
    /// The address of the second half of the last long instruction.
    pub(super) inside: u32,
}

impl Trail {
    /// The second instruction of a pair comes less than this many bytes after the first.
    const NEAR: u32 = 256;

    pub(in crate::update::tsp) const fn new() -> Self {
        Self { parts: [[0; 2]; 8], inside: 0 }
    }

    #[inline(always)]
    pub(in crate::update::tsp) fn exchange(&mut self, fields: &mut Fields<'_>) {
        fields.numbers(self.parts.as_flattened_mut());
        fields.number(&mut self.inside);
    }

    fn set(&mut self, register: u32, part: [u32; 2]) {
        self.parts
            .get_mut(register as usize % 8)
            .none_is_bug()
            .into_iter()
            .for_each(|slot| *slot = part);
    }

    pub(super) fn keep(&mut self, register: u32, site: Site<'_>) {
        self.set(register, [site.word(), site.address]);
    }

    pub(super) fn forget(&mut self, register: u32) {
        self.set(register, [0; 2]);
    }

    /// The word and the address that are kept in the place of `register`, if they are near.
    #[inline(always)]
    pub(super) fn recall(&self, register: u32, site: Site<'_>) -> Option<[u32; 2]> {
        let part @ [word, address] = self.parts.get(register as usize % 8).copied().or_bug();
        (word != 0 && site.address.wrapping_sub(address) < Self::NEAR).then_some(part)
    }
}

/// The low `bits` bits of `value`, as a signed number.
#[inline(always)]
pub(super) fn signed(value: u32, bits: u32) -> u32 {
    ((value << (32 - bits)) as i32 >> (32 - bits)) as u32
}
