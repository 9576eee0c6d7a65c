//! The AVX-512 back end.
//!
//! # Safety
//!
//! Every intrinsic here needs only that the processor has AVX-512 F, BW and DQ. An [`Avx512`] is
//! made only after checking that, a [`Zmm`] only from an `Avx512` or another `Zmm`, and every
//! function takes one of the two. No intrinsic touches memory: bytemuck does the loads and stores.

use core::arch::x86_64::*;

use bytemuck::cast;

use super::register::{load, store, vector, x86_has};
use super::vector::{Isa, Lanes, Words};
use super::wide::{Shorts, Wide, WideKernel};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

impl Avx512 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        x86_has!("avx512f", "avx512bw", "avx512dq", "bmi1", "bmi2", "lzcnt", "popcnt")
            .then_some(Self(()))
    }

    #[inline]
    pub(super) fn run<K: WideKernel>(self, kernel: K) -> K::Output {
        // A build for such a processor could inline this, and the kernels' frames would add up.
        #[inline(never)]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<K: WideKernel>(isa: Avx512, kernel: K) -> K::Output {
            kernel.run(isa)
        }
        // SAFETY: `detect` saw these features.
        unsafe { enabled(self, kernel) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Zmm(__m512i);

vector!(Zmm, Avx512, _mm512_and_si512, _mm512_or_si512, _mm512_xor_si512, _mm512_set1_epi8(-1));

impl Isa for Avx512 {
    type Words = Zmm;
    type Lanes = Zmm;

    #[inline(always)]
    fn at_least(self, bytes: &[u8; 64], floor: u8) -> u64 {
        // SAFETY: see the module.
        unsafe { _mm512_cmpge_epu8_mask(cast(*bytes), _mm512_set1_epi8(floor as i8)) }
    }

    #[inline(always)]
    fn prefetch(self, bytes: &[u8], distance: usize) {
        // SAFETY: see the module. It is only a hint, for which any address will do.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(distance).cast()) }
    }

    #[inline(always)]
    fn byte_signs(self, lanes: Zmm) -> u64 {
        // SAFETY: see the module.
        unsafe { _mm512_movepi8_mask(lanes.0) }
    }

    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> Zmm {
        Zmm(load::<_, _, 64>(bytes))
    }

    #[inline(always)]
    fn spread(self, packed: &[u8]) -> Zmm {
        // SAFETY: see the module.
        Zmm(unsafe {
            let bytes = _mm512_cvtepu8_epi32(load::<_, _, 16>(packed));
            let halves = _mm512_or_si512(bytes, _mm512_slli_epi32::<12>(bytes));
            let halves = _mm512_and_si512(halves, _mm512_set1_epi16(0x0f));
            let halves = _mm512_or_si512(halves, _mm512_slli_epi32::<6>(halves));
            _mm512_and_si512(halves, _mm512_set1_epi8(3))
        })
    }
}

impl Words for Zmm {
    const BYTES: usize = 64;

    #[inline(always)]
    fn repeat(_: Avx512, word: u64) -> Self {
        Self(cast([word; 8]))
    }

    #[inline(always)]
    fn read(_: Avx512, bytes: &[u8]) -> Self {
        Self(load::<_, _, 64>(bytes))
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        store::<_, _, 64>(self.0, bytes);
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_sll_epi64(self.0, _mm_cvtsi32_si128(count as i32)) })
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_srl_epi64(self.0, _mm_cvtsi32_si128(count as i32)) })
    }
}

impl Lanes for Zmm {
    type Item = u32;
    const LANES: usize = 16;

    #[inline(always)]
    fn splat(_: Avx512, value: u64) -> Self {
        Self(cast([value as u32; 16]))
    }

    #[inline(always)]
    fn load(_: Avx512, items: &[u32]) -> Self {
        Self(load::<_, _, 16>(items))
    }

    #[inline(always)]
    fn store_chosen(self, chosen: u32, items: &mut [u32]) {
        // Compressing straight to memory is very slow on Zen 4.
        // SAFETY: see the module.
        store::<_, _, 16>(unsafe { _mm512_maskz_compress_epi32(chosen as u16, self.0) }, items);
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_sub_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_mullo_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn high(self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_srli_epi32::<16>(self.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(self.0, other.0)) })
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        // SAFETY: see the module.
        unsafe { _mm512_movepi32_mask(self.0).into() }
    }

    #[inline(always)]
    fn choose(self, set: Self, clear: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_mask_blend_epi32(_mm512_movepi32_mask(self.0), clear.0, set.0) })
    }
}

impl Wide for Avx512 {
    type Shorts = Zmm;

    #[inline(always)]
    fn interleave(self, [a, b, c, d]: [Zmm; 4]) -> [Zmm; 2] {
        let (first, second) = (self.alternate([a, b]).0, self.alternate([c, d]).0);
        // SAFETY: see the module.
        unsafe {
            let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
            [
                Zmm(_mm512_permutex2var_epi32(first, low, second)),
                Zmm(_mm512_permutex2var_epi32(first, high, second)),
            ]
        }
    }

    #[inline(always)]
    fn alternate(self, [a, b]: [Zmm; 2]) -> Zmm {
        // SAFETY: see the module.
        Zmm(unsafe { _mm512_mask_blend_epi16(0xaaaa_aaaa, a.high().0, b.0) })
    }

    #[inline(always)]
    fn min(self, [a, b]: [Zmm; 2]) -> Zmm {
        // SAFETY: see the module.
        Zmm(unsafe { _mm512_min_epu32(a.0, b.0) })
    }

    #[inline(always)]
    fn max(self, [a, b]: [Zmm; 2]) -> Zmm {
        // SAFETY: see the module.
        Zmm(unsafe { _mm512_max_epu32(a.0, b.0) })
    }

    #[inline(always)]
    fn store(self, lanes: Zmm, items: &mut [u32]) {
        store::<_, _, 16>(lanes.0, items);
    }

    #[inline(always)]
    fn widen(self, bytes: &[u8]) -> Zmm {
        // SAFETY: see the module.
        Zmm(unsafe { _mm512_cvtepu8_epi16(load::<_, _, 32>(bytes)) })
    }
}

impl Shorts for Zmm {
    const LANES: usize = 32;

    #[inline(always)]
    fn splat(_: Avx512, value: u16) -> Self {
        Self(cast([value; 32]))
    }

    #[inline(always)]
    fn load(_: Avx512, items: &[u16]) -> Self {
        Self(load::<_, _, 32>(items))
    }

    #[inline(always)]
    fn store(self, items: &mut [u16]) {
        store::<_, _, 32>(self.0, items);
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_sub_epi16(self.0, other.0) })
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_min_epu16(self.0, other.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: see the module.
        Self(unsafe { _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self.0, other.0)) })
    }

    #[inline(always)]
    fn ones([a, b]: [Self; 2]) -> u64 {
        // SAFETY: see the module.
        unsafe { u64::from(_mm512_movepi16_mask(a.0)) | u64::from(_mm512_movepi16_mask(b.0)) << 32 }
    }

    #[inline(always)]
    fn least(self) -> u16 {
        // SAFETY: see the module.
        unsafe {
            let [low, high]: [__m256i; 2] = cast(self.0);
            let [low, high]: [__m128i; 2] = cast(_mm256_min_epu16(low, high));
            _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(low, high))) as u16
        }
    }
}
