//! The NEON back end.
//!
//! # Safety
//!
//! Every intrinsic here needs only NEON, and this module is compiled only for targets that have
//! it. No intrinsic touches memory: bytemuck does the loads and stores.

use core::arch::aarch64::*;

use bytemuck::cast;

use super::register::{load, store, vector};
use super::vector::{Isa, Lanes, Words};
use super::wide::{Shorts, Wide, WideKernel};
use crate::base::bits::OrBug;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon;

impl Neon {
    // Out of line like the other back ends, so that its caller's frame stays small.
    #[inline(never)]
    pub(super) fn run<K: WideKernel>(self, kernel: K) -> K::Output {
        kernel.run(self)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Quad(uint32x4_t);

vector!(Quad, Neon, vandq_u32, vorrq_u32, veorq_u32, vdupq_n_u32(u32::MAX));

/// Byte `i` holds bit `i % 8` alone.
const OWN_BIT: [u64; 2] = [0x8040_2010_0804_0201; 2];

/// For each bitmask, the bytes of the lanes that it chooses.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
static CHOSEN: [u128; 16] = {
    let mut table = [0; 16];
    let mut mask: usize = 1;
    while mask < 16 {
        let lane = 0x0302_0100 + 0x0404_0404 * mask.trailing_zeros() as u128;
        table[mask] = table[mask & (mask - 1)] << 32 | lane;
        mask += 1;
    }
    table
};

impl Isa for Neon {
    type Words = Quad;
    type Lanes = Quad;

    #[inline(always)]
    fn at_least(self, bytes: &[u8; 64], floor: u8) -> u64 {
        // SAFETY: see the module.
        unsafe {
            let quarters: [uint8x16_t; 4] = cast(*bytes);
            let test = |quarter| vandq_u8(vcgeq_u8(quarter, vdupq_n_u8(floor)), cast(OWN_BIT));
            let [a, b, c, d] = quarters.map(test);
            let sums = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(cast(vpaddq_u8(sums, sums)))
        }
    }

    #[inline(always)]
    fn byte_signs(self, lanes: Quad) -> u64 {
        // SAFETY: see the module.
        unsafe {
            let bits = vandq_u8(vcltzq_s8(cast(lanes.0)), cast(OWN_BIT));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }

    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> Quad {
        Quad(load::<_, _, 16>(bytes))
    }

    #[inline(always)]
    fn spread(self, packed: &[u8]) -> Quad {
        // SAFETY: see the module.
        Quad(cast(unsafe {
            let bytes = vdupq_n_u32(load::<_, _, 4>(packed));
            let bytes = vqtbl1q_u8(cast(bytes), cast([[0u8; 4], [1; 4], [2; 4], [3; 4]]));
            vandq_u8(vshlq_u8(bytes, cast([[0i8, -2, -4, -6]; 4])), vdupq_n_u8(3))
        }))
    }
}

impl Words for Quad {
    const BYTES: usize = 16;

    #[inline(always)]
    fn repeat(_: Neon, word: u64) -> Self {
        Self(cast([word; 2]))
    }

    #[inline(always)]
    fn read(_: Neon, bytes: &[u8]) -> Self {
        Self(load::<_, _, 16>(bytes))
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        store::<_, _, 16>(self.0, bytes);
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        // SAFETY: see the module.
        Self(cast(unsafe { vshlq_u64(cast(self.0), vdupq_n_s64(count.into())) }))
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        // SAFETY: see the module.
        Self(cast(unsafe { vshlq_u64(cast(self.0), vdupq_n_s64(-i64::from(count))) }))
    }
}

impl Lanes for Quad {
    type Item = u32;
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(_: Neon, value: u64) -> Self {
        Self(cast([value as u32; 4]))
    }

    #[inline(always)]
    fn load(_: Neon, items: &[u32]) -> Self {
        Self(load::<_, _, 4>(items))
    }

    #[inline(always)]
    fn store_chosen(self, chosen: u32, items: &mut [u32]) {
        let order = CHOSEN.get(chosen as usize % 16).copied().or_bug();
        // SAFETY: see the module.
        store::<_, _, 4>(unsafe { vqtbl1q_u8(cast(self.0), cast(order)) }, items);
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { vsubq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { vmulq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn high(self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { vshrq_n_u32::<16>(self.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { vceqq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        // SAFETY: see the module.
        unsafe { vaddvq_u32(vandq_u32(vcltzq_s32(cast(self.0)), cast([1u32, 2, 4, 8]))) }
    }

    #[inline(always)]
    fn choose(self, set: Self, clear: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { vbslq_u32(vcltzq_s32(cast(self.0)), set.0, clear.0) })
    }
}

impl Wide for Neon {
    type Shorts = Quad;

    #[inline(always)]
    fn interleave(self, [a, b, c, d]: [Quad; 4]) -> [Quad; 2] {
        let (first, second) = (self.alternate([a, b]).0, self.alternate([c, d]).0);
        // SAFETY: see the module.
        unsafe { [Quad(vzip1q_u32(first, second)), Quad(vzip2q_u32(first, second))] }
    }

    #[inline(always)]
    fn alternate(self, [a, b]: [Quad; 2]) -> Quad {
        // SAFETY: see the module.
        Quad(unsafe { vsriq_n_u32::<16>(b.0, a.0) })
    }

    #[inline(always)]
    fn min(self, [a, b]: [Quad; 2]) -> Quad {
        // SAFETY: see the module.
        Quad(unsafe { vminq_u32(a.0, b.0) })
    }

    #[inline(always)]
    fn max(self, [a, b]: [Quad; 2]) -> Quad {
        // SAFETY: see the module.
        Quad(unsafe { vmaxq_u32(a.0, b.0) })
    }

    #[inline(always)]
    fn store(self, lanes: Quad, items: &mut [u32]) {
        store::<_, _, 4>(lanes.0, items);
    }

    #[inline(always)]
    fn widen(self, bytes: &[u8]) -> Quad {
        // SAFETY: see the module.
        Quad(cast(unsafe { vmovl_u8(load::<_, _, 8>(bytes)) }))
    }
}

impl Shorts for Quad {
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(_: Neon, value: u16) -> Self {
        Self(cast([value; 8]))
    }

    #[inline(always)]
    fn load(_: Neon, items: &[u16]) -> Self {
        Self(load::<_, _, 8>(items))
    }

    #[inline(always)]
    fn store(self, items: &mut [u16]) {
        store::<_, _, 8>(self.0, items);
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(cast(unsafe { vsubq_u16(cast(self.0), cast(other.0)) }))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(cast(unsafe { vminq_u16(cast(self.0), cast(other.0)) }))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(cast(unsafe { vceqq_u16(cast(self.0), cast(other.0)) }))
    }

    #[inline(always)]
    fn ones([a, b]: [Self; 2]) -> u64 {
        // SAFETY: see the module.
        Neon.byte_signs(Self(cast(unsafe { vuzp1q_u8(cast(a.0), cast(b.0)) })))
    }

    #[inline(always)]
    fn least(self) -> u16 {
        // SAFETY: see the module.
        unsafe { vminvq_u16(cast(self.0)) }
    }
}
