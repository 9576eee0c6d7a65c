//! Instructions for single words and cache lines, which queries on succinct structures need.

/// Finds the set bits of a word, with BMI2 where that is there and quick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordOps {
    /// Only `detect` sets it.
    #[cfg(all(vectors, target_arch = "x86_64"))]
    has_deposit: bool,
}

#[cfg(all(vectors, target_arch = "x86_64"))]
impl WordOps {
    pub(crate) fn detect() -> Self {
        use core::arch::x86_64::__cpuid;
        use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

        /// AMD's families up to Zen 2, and Hygon's, deposit bits one at a time.
        const SLOW_FAMILIES: core::ops::RangeInclusive<u32> = 0x15..=0x18;
        // In a virtual machine, asking takes microseconds.
        static FAMILY: AtomicU32 = AtomicU32::new(0);
        if FAMILY.load(Relaxed) == 0 {
            let signature = __cpuid(1).eax;
            FAMILY.store((signature >> 8 & 0xf) + (signature >> 20 & 0xff), Relaxed);
        }
        let is_quick = !SLOW_FAMILIES.contains(&FAMILY.load(Relaxed));
        Self { has_deposit: is_quick && super::register::x86_has!("bmi1", "bmi2", "popcnt") }
    }

    /// Runs `work`, which must be `#[inline(always)]`, with the instructions that there are.
    #[inline(always)]
    pub(crate) fn run<T>(self, work: impl FnOnce(Self) -> T) -> T {
        #[inline]
        #[target_feature(enable = "bmi1,bmi2,popcnt")]
        fn enabled<T>(work: impl FnOnce(WordOps) -> T) -> T {
            work(WordOps { has_deposit: true })
        }
        #[inline(never)]
        fn plain<T>(work: impl FnOnce(WordOps) -> T) -> T {
            work(WordOps { has_deposit: false })
        }
        // SAFETY: `detect` saw these features.
        if self.has_deposit { unsafe { enabled(work) } } else { plain(work) }
    }

    /// The place of the set bit that has `rank < 64` others below it, or 64 if there is none.
    #[inline(always)]
    pub(crate) fn select(self, word: u64, rank: u32) -> u32 {
        if !self.has_deposit {
            return select(word, rank);
        }
        // SAFETY: `detect` saw BMI2.
        unsafe { core::arch::x86_64::_pdep_u64(1u64.wrapping_shl(rank), word) }.trailing_zeros()
    }
}

#[cfg(not(all(vectors, target_arch = "x86_64")))]
impl WordOps {
    pub(crate) fn detect() -> Self {
        Self {}
    }

    #[inline(always)]
    pub(crate) fn run<T>(self, work: impl FnOnce(Self) -> T) -> T {
        work(self)
    }

    #[inline(always)]
    pub(crate) fn select(self, word: u64, rank: u32) -> u32 {
        select(word, rank)
    }
}

/// [`WordOps::select`] in plain integers: first the byte, and then the bit.
#[cfg_attr(not(small), inline(always))]
fn select(word: u64, rank: u32) -> u32 {
    const ONES: u64 = u64::MAX / 0xff;
    const TOPS: u64 = ONES << 7;
    // The number of bytes that are at most `rank`.
    let passed = |sums: u64, rank: u64| {
        let flags = (((rank * ONES) | TOPS) - sums) & TOPS;
        ((flags >> 7).wrapping_mul(ONES) >> 56) as u32
    };
    let pairs = word - (word >> 1 & (0x55 * ONES));
    let nibbles = (pairs & (0x33 * ONES)) + (pairs >> 2 & (0x33 * ONES));
    let sums = ((nibbles + (nibbles >> 4)) & (0x0f * ONES)).wrapping_mul(ONES);
    let start = 8 * passed(sums, rank.into());
    if start == 64 {
        return 64;
    }
    let spread = ((word >> start & 0xff) * ONES) & 0x8040_2010_0804_0201;
    let bits = ((spread + 0x7f * ONES) & TOPS) >> 7;
    start + passed(bits.wrapping_mul(ONES), u64::from(rank) - (sums << 8 >> start & 0xff))
}

/// Asks for the cache line of the item at `index`, which need not exist.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    // SAFETY: every such target has SSE, and this is a hint for which any address will do.
    #[cfg(all(vectors, target_arch = "x86_64"))]
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
    // SAFETY: this is a hint for which any address will do.
    #[cfg(all(vectors, target_arch = "aarch64"))]
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn plain_integers_find_every_bit() {
        let noise = (0..3000u64).map(|number| number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let thinned = noise.clone().map(|word| word & word.rotate_left(23) & word.rotate_left(41));
        for word in noise.chain(thinned).chain([u64::MAX, 1 << 63]) {
            let mut places = (0..64).filter(|place| word >> place & 1 == 1);
            for rank in 0..64 {
                assert_eq!(super::select(word, rank), places.next().unwrap_or(64));
            }
        }
    }
}
