//! The encoded levels, each derived from the one before.
//!
//! The array of stage `s` holds, for each boundary of its level, the number of levels from `s` on
//! that have it. Lowering every symbol by one gives the next array. Only its mask is kept.

use super::shelf::{Shelf, Slot};
use crate::base::bits::Workspace;
use crate::sample::recompression::{Boundaries, Levels, schedule};
use crate::succinct::sparse::{
    Encoding, Error, Idle, Table, TableSize, Token, Writer, max_bytes, run, steps,
};

pub(super) const fn workspace_words(len: usize) -> usize {
    // The level of a stage has at most `4 len / lambda` boundaries.
    let (mut stages, mut most, mut bytes) = (0, (len as u64).saturating_mul(4), 0usize);
    // No tau up to `len / 2` has a stage whose predecessor's lambda is above `len / 32`.
    while stages == 0 || most >= 112 {
        bytes = bytes.saturating_add(max_bytes(len as u64, most, 1));
        (stages, most) = (stages + 1, most - most / 8);
    }
    let array = Workspace::words_for::<u8>(max_bytes(len as u64, u64::MAX, 256));
    Shelf::workspace_words(stages, bytes).saturating_add(array.saturating_mul(2))
}

/// The masks of the levels that classic sets use, by stage. `depths` has a byte for each symbol.
pub(super) fn encode<'a, S: TableSize>(
    depths: &[u8],
    workspace: &mut Workspace<'a>,
) -> Result<Shelf<'a>, Error> {
    let (len, last) = (depths.len() as u64, schedule::classic_stage(depths.len() / 2));
    // Position 0 is in no level.
    // An empty text has no position 0 to skip.
    let depths = depths.get(1..).unwrap_or_default().iter().map(|&depth| last.min(depth.into()));

    let mut slots = workspace.take::<Slot>(last + 1)?;
    for depth in depths.clone() {
        if let Some(slot) = slots.get_mut(depth) {
            slot.room += 1;
        }
    }
    // A zero-run takes at most 2 bits a zero, so no array is larger than the first.
    let (mut boundaries, mut array_bits) = (0, 2 * len.min(1));
    for (depth, slot) in slots.iter_mut().enumerate().rev() {
        array_bits += slot.room as u64 * u64::from(Token::Literal(depth as u64 + 1).bits());
        boundaries += slot.room as u64;
        slot.room = max_bytes(len, boundaries, 1);
    }
    let mut shelf = Shelf::new(slots, len, workspace)?;

    let (mut scratch, array_bytes) = (workspace.scratch(), array_bits.div_ceil(8) as usize);
    let (mut this, mut next) = (scratch.take(array_bytes)?, scratch.take(array_bytes)?);
    let symbols = (len > 0).then_some(0).into_iter().chain(depths.map(|depth| depth as u64 + 1));
    let mut bits = Writer::lend(&mut this).encode_symbols(symbols)?.encoding().bits();
    for stage in 0..=last {
        let array = [Encoding::trusted(&this, bits, len)];
        shelf.fill(stage, |[out]| {
            Ok([run::<S, _, _>(&Idle(steps::gate), Table::new(S::GATE), array, out)?])
        })?;
        let (table, out) = (Table::new(S::DECREMENT), Writer::lend(&mut next));
        bits = run::<S, _, _>(&Idle(steps::decrement), table, array, out)?.encoding().bits();
        core::mem::swap(&mut this, &mut next);
    }
    Ok(shelf)
}

/// The masks of only the stages that `is_wanted`, each encoded from its level.
pub(super) fn encode_some<'a>(
    levels: &Levels<'_>,
    is_wanted: &dyn Fn(usize) -> bool,
    workspace: &mut Workspace<'a>,
) -> Result<Shelf<'a>, Error> {
    let (len, last) = (levels.depths.len as u64, schedule::classic_stage(levels.depths.len / 2));
    let mut slots = workspace.take::<Slot>(last + 1)?;
    for (stage, slot) in slots.iter_mut().enumerate().filter(|(stage, _)| is_wanted(*stage)) {
        slot.room = max_bytes(len, levels.depths.count(stage) as u64, 1);
    }
    let mut shelf = Shelf::new(slots, len, workspace)?;
    for stage in (0..last + 1).filter(|&stage| is_wanted(stage)) {
        let (mut level, mut from) = (Boundaries::new(levels, stage), 0);
        let mut positions = core::iter::from_fn(|| {
            from = level.first_from(from)? + 1;
            Some(from as u64 - 1)
        });
        shelf.fill(stage, |[out]| Ok([out.encode_positions(&mut positions, len)?]))?;
    }
    Ok(shelf)
}
