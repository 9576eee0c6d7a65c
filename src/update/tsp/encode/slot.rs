//! Keeping a patch to the blocks that an update in place can still read.

use crate::update::delta::Block;
use crate::update::tsp::in_place::Sectors;
use crate::update::tsp::isa::BEHIND;

/// A shorter part of a block costs more than its bytes.
const LEAST_PART: usize = 8;

/// The parts of `block` whose old bytes are not yet erased when their sector of the new image is written.
/// In `slot`, the old image lies higher by `lift`.
pub(super) fn readable(
    block: Block,
    slot: Sectors,
    lift: usize,
) -> impl Iterator<Item = Block> + Clone {
    let Block { new_start, old_start, len } = block;
    let (sector, end) = (slot.sector(), new_start + len);
    // In each sector, the block loses so many first bytes.
    let lost = least_lift(block, slot).saturating_sub(lift);
    let is_whole = lost == 0 || end <= lift;
    let starts =
        (new_start / sector * sector..end).step_by(if is_whole { usize::MAX } else { sector });
    starts.filter_map(move |start| {
        if is_whole {
            return Some(block);
        }
        // Under the moved image, nothing is lost.
        let from = new_start.max(if start < lift { start } else { start + lost });
        let len = end.min(start + sector).checked_sub(from).filter(|&len| len >= LEAST_PART)?;
        Some(Block::new(from, from - new_start + old_start, len))
    })
}

/// The bytes of `blocks` that are not [`readable`] in `slot`, and the least size of a slot in which all are.
#[cfg(feature = "patch")]
pub(crate) fn loss(
    blocks: impl Iterator<Item = Block>,
    slot: Sectors,
    old_len: usize,
) -> (usize, usize) {
    let (lift, mut lost, mut ample_lift) = (slot.lift(old_len), 0, 0);
    for block in blocks {
        lost += block.len - readable(block, slot, lift).map(|part| part.len).sum::<usize>();
        ample_lift = ample_lift.max(least_lift(block, slot).min(block.new_start + block.len));
    }
    (lost, slot.round_up(old_len) + slot.round_up(ample_lift))
}

/// How far the old image must move so that `block` is readable in every sector. The patcher reads a little
/// before each strip.
fn least_lift(block: Block, slot: Sectors) -> usize {
    (block.new_start + slot.sector() + BEHIND).saturating_sub(block.old_start)
}
