//! The AVX2 back end.
//!
//! # Safety
//!
//! Every intrinsic here needs only that the processor has AVX2. An [`Avx2`] is made only after
//! checking that, a [`Ymm`] only from an `Avx2` or another `Ymm`, and every function takes one of
//! the two. No intrinsic touches memory: bytemuck does the loads and stores.

use core::arch::x86_64::*;

use bytemuck::cast;

use super::register::{load, store, vector, x86_has};
use super::vector::{Isa, Lanes, Words};
use super::wide::{Shorts, Wide, WideKernel};
use crate::base::bits::OrBug;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        x86_has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt").then_some(Self(()))
    }

    #[inline]
    pub(super) fn run<K: WideKernel>(self, kernel: K) -> K::Output {
        // A build for such a processor could inline this, and the kernels' frames would add up.
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<K: WideKernel>(isa: Avx2, kernel: K) -> K::Output {
            kernel.run(isa)
        }
        // SAFETY: `detect` saw these features.
        unsafe { enabled(self, kernel) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Ymm(__m256i);

vector!(Ymm, Avx2, _mm256_and_si256, _mm256_or_si256, _mm256_xor_si256, _mm256_set1_epi8(-1));

/// For each bitmask, the numbers of its set bits, one in each byte.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
static CHOSEN: [u64; 256] = {
    let mut table = [0; 256];
    let mut mask: usize = 1;
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

impl Isa for Avx2 {
    type Words = Ymm;
    type Lanes = Ymm;

    #[inline(always)]
    fn at_least(self, bytes: &[u8; 64], floor: u8) -> u64 {
        let [low, high]: [__m256i; 2] = cast(*bytes);
        // SAFETY: see the module.
        cast(unsafe {
            let floor = _mm256_set1_epi8(floor as i8);
            [
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(low, floor), low)),
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(high, floor), high)),
            ]
        })
    }

    // `pext` would be slow on Zen 1 and 2.
    #[inline(always)]
    fn even_bits(self, bytes: &[u8; 64], out: &mut [u8; 32]) {
        const ORDERED: [u8; 16] = [0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15];
        let mut halves: [__m256i; 2] = cast(*bytes);
        // SAFETY: see the module.
        *out = cast(unsafe {
            for half in &mut halves {
                // Bits 0, 4, 2 and 6 of a byte make an index, and the table puts them in order.
                let even = _mm256_and_si256(*half, _mm256_set1_epi8(0x55));
                let index = _mm256_or_si256(even, _mm256_srli_epi16::<3>(even));
                let index = _mm256_and_si256(index, _mm256_set1_epi8(0x0f));
                let nibbles = _mm256_shuffle_epi8(cast([ORDERED; 2]), index);
                *half = _mm256_maddubs_epi16(nibbles, _mm256_set1_epi16(0x1001));
            }
            _mm256_permute4x64_epi64::<0xd8>(_mm256_packus_epi16(halves[0], halves[1]))
        });
    }

    #[inline(always)]
    fn prefetch(self, bytes: &[u8], distance: usize) {
        // SAFETY: see the module. It is only a hint, for which any address will do.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(distance).cast()) }
    }

    #[inline(always)]
    fn byte_signs(self, lanes: Ymm) -> u64 {
        // SAFETY: see the module.
        u64::from(unsafe { _mm256_movemask_epi8(lanes.0) } as u32)
    }

    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> Ymm {
        Ymm(load::<_, _, 32>(bytes))
    }

    #[inline(always)]
    fn spread(self, packed: &[u8]) -> Ymm {
        // SAFETY: see the module.
        Ymm(unsafe {
            let bytes = _mm256_set1_epi64x(load::<_, _, 8>(packed));
            let copies = _mm256_shuffle_epi8(
                bytes,
                cast([0u32, 1, 2, 3, 4, 5, 6, 7].map(|byte| byte * 0x0101_0101)),
            );
            let pairs = _mm256_and_si256(copies, _mm256_set1_epi32(0xf000_0f00_u32 as i32));
            // Each pair of symbols goes to bit 0 of its 16 bits, and again to bit 6.
            let twice = _mm256_mulhi_epu16(pairs, _mm256_set1_epi32(65 << 20 | 65 << 8));
            _mm256_and_si256(twice, _mm256_set1_epi8(3))
        })
    }
}

impl Words for Ymm {
    const BYTES: usize = 32;

    #[inline(always)]
    fn repeat(_: Avx2, word: u64) -> Self {
        Self(cast([word; 4]))
    }

    #[inline(always)]
    fn read(_: Avx2, bytes: &[u8]) -> Self {
        Self(load::<_, _, 32>(bytes))
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        store::<_, _, 32>(self.0, bytes);
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_sll_epi64(self.0, _mm_cvtsi32_si128(count as i32)) })
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_srl_epi64(self.0, _mm_cvtsi32_si128(count as i32)) })
    }
}

impl Lanes for Ymm {
    type Item = u32;
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(_: Avx2, value: u64) -> Self {
        Self(cast([value as u32; 8]))
    }

    #[inline(always)]
    fn load(_: Avx2, items: &[u32]) -> Self {
        Self(load::<_, _, 8>(items))
    }

    #[inline(always)]
    fn store_chosen(self, chosen: u32, items: &mut [u32]) {
        let order = CHOSEN.get(chosen as usize % 256).copied().or_bug();
        // SAFETY: see the module.
        let packed = unsafe {
            let order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(order as i64));
            _mm256_permutevar8x32_epi32(self.0, order)
        };
        store::<_, _, 8>(packed, items);
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_sub_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_mullo_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn high(self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_srli_epi32::<16>(self.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_cmpeq_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        // SAFETY: see the module.
        unsafe { _mm256_movemask_ps(cast(self.0)) as u32 }
    }

    #[inline(always)]
    fn choose(self, set: Self, clear: Self) -> Self {
        // SAFETY: see the module.
        Self(cast(unsafe { _mm256_blendv_ps(cast(clear.0), cast(set.0), cast(self.0)) }))
    }
}

impl Wide for Avx2 {
    type Shorts = Ymm;

    #[inline(always)]
    fn interleave(self, [a, b, c, d]: [Ymm; 4]) -> [Ymm; 2] {
        let (first, second) = (self.alternate([a, b]).0, self.alternate([c, d]).0);
        // SAFETY: see the module.
        unsafe {
            let (low, high) =
                (_mm256_unpacklo_epi32(first, second), _mm256_unpackhi_epi32(first, second));
            [
                Ymm(_mm256_permute2x128_si256::<0x20>(low, high)),
                Ymm(_mm256_permute2x128_si256::<0x31>(low, high)),
            ]
        }
    }

    #[inline(always)]
    fn alternate(self, [a, b]: [Ymm; 2]) -> Ymm {
        // SAFETY: see the module.
        Ymm(unsafe { _mm256_blend_epi16::<0xaa>(a.high().0, b.0) })
    }

    #[inline(always)]
    fn min(self, [a, b]: [Ymm; 2]) -> Ymm {
        // SAFETY: see the module.
        Ymm(unsafe { _mm256_min_epu32(a.0, b.0) })
    }

    #[inline(always)]
    fn max(self, [a, b]: [Ymm; 2]) -> Ymm {
        // SAFETY: see the module.
        Ymm(unsafe { _mm256_max_epu32(a.0, b.0) })
    }

    #[inline(always)]
    fn store(self, lanes: Ymm, items: &mut [u32]) {
        store::<_, _, 8>(lanes.0, items);
    }

    #[inline(always)]
    fn widen(self, bytes: &[u8]) -> Ymm {
        // SAFETY: see the module.
        Ymm(unsafe { _mm256_cvtepu8_epi16(load::<_, _, 16>(bytes)) })
    }
}

impl Shorts for Ymm {
    const LANES: usize = 16;

    #[inline(always)]
    fn splat(_: Avx2, value: u16) -> Self {
        Self(cast([value; 16]))
    }

    #[inline(always)]
    fn load(_: Avx2, items: &[u16]) -> Self {
        Self(load::<_, _, 16>(items))
    }

    #[inline(always)]
    fn store(self, items: &mut [u16]) {
        store::<_, _, 16>(self.0, items);
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_sub_epi16(self.0, other.0) })
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_min_epu16(self.0, other.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm256_cmpeq_epi16(self.0, other.0) })
    }

    #[inline(always)]
    fn ones([a, b]: [Self; 2]) -> u64 {
        // SAFETY: see the module.
        u64::from(unsafe {
            _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0xd8>(_mm256_packs_epi16(a.0, b.0)))
        } as u32)
    }

    #[inline(always)]
    fn least(self) -> u16 {
        // SAFETY: see the module.
        unsafe {
            let [low, high]: [__m128i; 2] = cast(self.0);
            _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(low, high))) as u16
        }
    }
}
