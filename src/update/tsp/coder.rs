//! The binary arithmetic coder, and its decoding half.
//!
//! The model is written once for both directions. It hands each value to a [`Coder`], and goes on with
//! the one that it gets back: the same when encoding, and the one in the patch when decoding.

use super::error::Fault;
use super::fields::Fields;
use crate::base::bits::OrBug;

/// A byte is shifted in or out when the range falls under this.
pub(super) const LEAST_RANGE: u32 = 1 << 24;

/// The most bytes that the patcher reads between two looks at its input. A reference takes up to 38
/// bits of the model, each of which can cost a little over two bytes.
pub(super) const BURST: u8 = 80;

/// Adds `byte` to a CRC-16 with the polynomial 0x1021. Bytes that end with their own, high byte first, give 0.
#[inline]
pub(super) fn crc(crc: u16, byte: u8) -> u16 {
    let top = crc >> 8 ^ u16::from(byte);
    let top = top ^ top >> 4;
    crc << 8 ^ top << 12 ^ top << 5 ^ top
}

/// The CRC that [`crc`] turns into `after` with this `byte`.
fn crc_before(after: u16, byte: u8) -> u16 {
    (0..8).fold(after, |crc, _| (crc >> 1) ^ ((crc & 1) * 0x8810)) ^ u16::from(byte) << 8
}

pub(super) trait Coder {
    /// Whether it looks at the values that it is handed.
    const IS_ENCODER: bool;

    /// Codes a bit that is set with a `chance` of 1 to 65,535 in 65,536.
    fn bit(&mut self, chance: u32, bit: bool) -> bool;

    /// Codes a byte in eight bits, with no multiplication.
    fn stored(&mut self, byte: u8) -> u8;
}

/// The part of `range` that a set bit gets.
#[inline(always)]
pub(super) fn split(range: u32, chance: u32) -> u32 {
    debug_assert!(range >= LEAST_RANGE && (1..1 << 16).contains(&chance));
    (range >> 16) * chance
}

/// The bits of the part of `range` that each value of a stored byte gets.
#[inline(always)]
pub(super) fn stored_bits(range: u32) -> u32 {
    (range | LEAST_RANGE).ilog2() - 8
}

#[repr(C)]
pub(super) struct Decoder {
    range: u32,
    /// The patch as a number, less the start of the range.
    code: u32,
    /// The bytes that have arrived and are not read are `count` from `next` on, around the ring.
    next: u8,
    count: u8,
    /// Whether a byte was read that had not arrived.
    is_cut: bool,
    is_damaged: bool,
    /// That of all bytes that have arrived. Updating it as they are read would slow the decoding.
    crc: u16,
    /// For a saved state, that of the bytes that are read.
    saved_crc: u16,
    ring: [u8; 128],
}

impl Decoder {
    pub(super) const fn new() -> Self {
        Self {
            range: 0,
            code: 0,
            ring: [0; _],
            next: 0,
            count: 0,
            is_cut: false,
            crc: 0,
            saved_crc: 0,
            is_damaged: false,
        }
    }

    /// Takes as many of the first `bytes` as there is room for.
    pub(super) fn fill(&mut self, bytes: &mut &[u8]) {
        while usize::from(self.count) < self.ring.len()
            && let Some(&byte) = bytes.split_off_first()
        {
            let at = usize::from(self.next.wrapping_add(self.count)) % self.ring.len();
            self.ring.get_mut(at).none_is_bug().into_iter().for_each(|slot| *slot = byte);
            (self.count, self.crc) = (self.count + 1, crc(self.crc, byte));
        }
    }

    /// The bytes that have arrived and are not read.
    pub(super) fn unread(&self) -> u8 {
        self.count
    }

    /// The first bytes, before any is read.
    pub(super) fn head(&self) -> &[u8] {
        self.ring.get(..self.count.into()).or_bug()
    }

    /// Starts to decode after a header of `len` bytes.
    pub(super) fn start(&mut self, len: u8) {
        (self.next, self.count, self.range) = (len, self.count - len, u32::MAX);
        (0..4).for_each(|_| self.code = self.code << 8 | u32::from(self.read()));
    }

    /// Works out the CRC of the bytes that are read, for [`exchange`](Self::exchange), and gives it.
    pub(super) fn settle_crc(&mut self) -> u16 {
        self.saved_crc = (0..self.count).rfold(self.crc, |crc, ahead| {
            let at = usize::from(self.next.wrapping_add(ahead)) % self.ring.len();
            crc_before(crc, self.ring.get(at).copied().or_bug())
        });
        self.saved_crc
    }

    /// The bytes that have arrived and are not read are no part of a saved state.
    #[inline(always)]
    pub(super) fn exchange(&mut self, fields: &mut Fields<'_>) {
        fields.number(&mut self.range);
        fields.number(&mut self.code);
        fields.number(&mut self.saved_crc);
    }

    /// Goes on from a loaded state, and says whether that is one which a decoder can have.
    #[inline(always)]
    pub(super) fn resume(&mut self) -> bool {
        (self.count, self.is_cut, self.is_damaged) = (0, false, false);
        self.crc = self.saved_crc;
        self.range >= LEAST_RANGE
    }

    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    fn read(&mut self) -> u8 {
        let Some(count) = self.count.checked_sub(1) else {
            self.is_cut = true;
            return 0;
        };
        let byte = self.ring.get(usize::from(self.next) % self.ring.len()).copied().or_bug();
        (self.next, self.count) = (self.next.wrapping_add(1), count);
        byte
    }

    #[cfg_attr(not(small), inline(always))]
    fn refill(&mut self) {
        while self.range < LEAST_RANGE {
            self.is_damaged |= self.code >= self.range;
            (self.range, self.code) = (self.range << 8, self.code << 8 | u32::from(self.read()));
        }
    }

    /// Fails if what has been read so far cannot be a patch's.
    #[inline(always)]
    pub(super) fn check(&self) -> Result<(), Fault> {
        if self.is_cut {
            return Err(Fault::Cut);
        }
        if self.is_damaged { Err(Fault::Damaged) } else { Ok(()) }
    }

    /// Whether the bytes that have arrived end with their own check.
    pub(super) fn is_sealed(&self) -> bool {
        self.crc == 0
    }
}

impl Coder for Decoder {
    const IS_ENCODER: bool = false;

    #[inline(always)]
    fn bit(&mut self, chance: u32, _: bool) -> bool {
        let part = split(self.range, chance);
        let bit = self.code < part;
        (self.range, self.code) =
            if bit { (part, self.code) } else { (self.range - part, self.code - part) };
        self.refill();
        bit
    }

    #[inline]
    fn stored(&mut self, _: u8) -> u8 {
        let bits = stored_bits(self.range);
        let byte = (self.code >> bits) as u8;
        (self.range, self.code) = (1 << bits, self.code - (u32::from(byte) << bits));
        self.refill();
        byte
    }
}
