//! The schedule of the rounds, baked from exact fractions.
//!
//! Stage `s` is the even round `2s` with the odd round `2s + 1`, which share a lambda. "The level
//! of stage `s`" is the one that it starts from, the paper's `B_2s`.

use static_assertions::const_assert;

include!(concat!(env!("OUT_DIR"), "/schedule.rs"));

// A boundary's depth, the number of stages that it survives, is one byte.
const_assert!(STAGES <= u8::MAX as usize);

/// The most symbols that an index takes: 2^40 - 1, or `usize::MAX / 32` where that is less.
pub const MAX_LEN: usize =
    if usize::BITS > LEN_BITS { ((1u64 << LEN_BITS) - 1) as usize } else { usize::MAX / 32 };

/// The stages that a text of [`MAX_LEN`] symbols can reach, and one more for the empty level.
pub(crate) const REACHED: usize = {
    let mut stage = 0;
    #[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
    while LIMITS[stage] <= 4 * MAX_LEN as u64 {
        stage += 1;
    }
    stage + 1
};

/// At least the stages that a text of `len` symbols can reach, and one more: lambda doubles in 5.2.
pub(crate) fn reached(len: usize) -> usize {
    REACHED.min((usize::BITS - len.leading_zeros()) as usize * 21 / 4 + 14)
}

/// The rows that can be reached, in the machine's own integers: half the flash on 32 bits.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
const fn narrowed(rows: [u64; STAGES]) -> [usize; REACHED] {
    let mut narrow = [usize::MAX; REACHED];
    let mut stage = 0;
    while stage < REACHED {
        if rows[stage] < usize::MAX as u64 {
            narrow[stage] = rows[stage] as usize;
        }
        stage += 1;
    }
    narrow
}

static LIMIT: [usize; REACHED] = narrowed(LIMITS);
static ALPHA: [usize; REACHED] = narrowed(ALPHAS);
static FIRST_TAU: [usize; REACHED] = narrowed(FIRST_TAUS);

/// The longest phrase that `stage` may merge, `floor(lambda)`.
#[inline]
pub(crate) fn limit(stage: usize) -> usize {
    LIMIT.get(stage).copied().unwrap_or(usize::MAX)
}

/// How far on each side the text decides the level of `stage`, `alpha`.
#[inline]
pub(crate) fn reach(stage: usize) -> usize {
    ALPHA.get(stage).copied().unwrap_or(usize::MAX)
}

/// [`reach`] for constants.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
pub(crate) const fn const_reach<const STAGE: usize>() -> usize {
    const { ALPHAS[STAGE] as usize }
}

/// The last stage whose reach is at most `radius`; 0 if there is none.
pub(crate) fn stage_within(radius: usize) -> usize {
    ALPHA.partition_point(|&reach| reach <= radius).saturating_sub(1)
}

/// The stage of the classic set's level: the paper's `k(tau)` is twice this.
pub(crate) fn classic_stage(tau: usize) -> usize {
    FIRST_TAU.partition_point(|&first| first <= tau).saturating_sub(1)
}

/// The most boundaries that the level of `stage` may have in `len` symbols, `4 len / lambda`.
pub(crate) fn size_bound(stage: usize, len: usize) -> u64 {
    let share = const { &SHARES }.get(stage).copied().unwrap_or(0);
    ((len as u128 * u128::from(share)) >> 61) as u64
}

/// Before this stage lambda is at most 4, so that any level is small enough.
pub(crate) const FIRST_CHECKED: usize = 11;
