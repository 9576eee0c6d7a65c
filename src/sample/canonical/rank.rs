//! The canonical rule's rank, which is the same on both strands. Its constants are part of the rule's
//! definition.

/// The rank of `2 * reach` bases, from their codes on both strands; `reach` is from 1 to 4.
///
/// Equal halves get the worst, which keeps simple repeats out of the samples. Each multiplier gave
/// the smallest sets, of 300 that were tried on random bases.
#[inline(always)]
pub(crate) fn rank(forward: u16, backward: u16, reach: usize) -> u16 {
    let multiplier = match reach {
        1 => 0x5c3f,
        2 => 0xbf65,
        3 => 0x71c1,
        _ => 0x49b7,
    };
    let (lesser, half) = (forward.min(backward), 2 * reach as u32);
    let is_square = lesser.wrapping_shr(half) == lesser & !u16::MAX.wrapping_shl(half);
    if is_square { u16::MAX } else { lesser.wrapping_mul(multiplier) }
}
