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
pub(crate) const fn reached(len: usize) -> usize {
    let stages = (usize::BITS - len.leading_zeros()) as usize * 21 / 4 + 14;
    if stages < REACHED { stages } else { REACHED }
}

// The tables hold only the rows that can be reached, in the least integers that do, to save flash.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
const ROWS: ([usize; REACHED], [u8; REACHED], [u64; CHECKED]) = {
    let (mut limits, mut excess, mut shares) = ([0; REACHED], [0; REACHED], [0; CHECKED]);
    let mut stage = 0;
    while stage < REACHED {
        limits[stage] = LIMITS[stage] as usize;
        if stage >= FIRST_CHECKED {
            shares[stage - FIRST_CHECKED] = SHARES[stage];
        }
        if stage + 1 < STAGES {
            excess[stage] = (FIRST_TAUS[stage + 1] - 16 * LIMITS[stage]) as u8;
        }
        stage += 1;
    }
    (limits, excess, shares)
};

static LIMIT: [usize; REACHED] = ROWS.0;
/// What `16 lambda`, rounded up, has over 16 times the limit.
static EXCESS: [u8; REACHED] = ROWS.1;
static SHARE: [u64; CHECKED] = ROWS.2;
const CHECKED: usize = REACHED - FIRST_CHECKED;

/// The longest phrase that `stage` may merge, `floor(lambda)`.
#[inline]
pub(crate) fn limit(stage: usize) -> usize {
    LIMIT.get(stage).copied().unwrap_or(usize::MAX)
}

/// How far on each side the text decides the level of `stage`, `alpha`.
pub(crate) fn reach(stage: usize) -> usize {
    reaches().nth(stage).unwrap_or(usize::MAX)
}

/// Each round adds its limit to the reach.
fn reaches() -> impl Iterator<Item = usize> {
    LIMIT.iter().scan(1usize, |reach, &limit| {
        Some(core::mem::replace(reach, reach.saturating_add(2 * limit)))
    })
}

/// [`reach`] for constants.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
pub(crate) const fn const_reach<const STAGE: usize>() -> usize {
    const { ALPHAS[STAGE] as usize }
}

/// The last stage whose reach is at most `radius`; 0 if there is none.
pub(crate) fn stage_within(radius: usize) -> usize {
    reaches().skip(1).take_while(|&reach| reach <= radius).count()
}

/// The stage of the classic set's level: the paper's `k(tau)` is twice this.
pub(crate) fn classic_stage(tau: usize) -> usize {
    let firsts = LIMIT.iter().zip(&EXCESS).take(REACHED - 1);
    let first =
        |(&limit, &excess): (&usize, &u8)| limit.saturating_mul(16).saturating_add(excess.into());
    firsts.map(first).take_while(|&first| first <= tau).count()
}

/// The most boundaries that the level of `stage >= FIRST_CHECKED` may have in `len` symbols:
/// `4 len / lambda`.
pub(crate) fn size_bound(stage: usize, len: usize) -> u64 {
    let share = SHARE.get(stage.wrapping_sub(FIRST_CHECKED)).copied().unwrap_or(0);
    ((len as u128 * u128::from(share)) >> 61) as u64
}

/// Before this stage lambda is at most 4, so that any level is small enough.
pub(crate) const FIRST_CHECKED: usize = 11;

/// The stages that the hashed cut runs block by block. A lean index keeps only the later levels.
pub(crate) const BLOCK_STAGES: usize = 36;
