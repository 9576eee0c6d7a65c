//! Making a patch: what the images are, the shift map, and then the steps.

mod coder;
mod detect;
mod fit;
mod options;
mod slot;
mod steps;
mod survey;
mod votes;

use alloc::vec::Vec;
use core::ops::ControlFlow;

use coder::{Encoder, Sink};
pub use options::Options;
#[cfg(feature = "patch")]
pub(crate) use slot::loss;
use steps::Writer;
use survey::Pair;

use super::Header;
use super::coder::Coder;
use super::header::{ADDRESSED, NUMBER_BITS};
use super::layout::{self, LEAST_RAM, Layout};
use super::map::{self, Map};
use super::model::{History, Model};
use super::strip::Strip;
use crate::base::bits::{self, NoRoom, OrBug, Workspace};
use crate::base::error::Error;
use crate::update::delta::{self, Block};

/// The most blocks that are surveyed for references.
const SURVEYED: usize = 1 << 16;

/// The patch from `old` to `new`, by the blocks of [`delta::blocks`] on one thread.
///
/// # Errors
///
/// As for [`encode`].
pub fn diff(old: &[u8], new: &[u8], options: Options) -> Result<Vec<u8>, Error> {
    let (blocks, mut patch) = (delta::blocks(old, new, 1)?, Vec::new());
    let full = encode(old, new, blocks.iter().copied(), options, |bytes, _| {
        match Workspace::reserve(&mut patch, bytes.len()) {
            Ok(()) => patch.extend_from_slice(bytes),
            Err(full) => return ControlFlow::Break(full),
        }
        ControlFlow::Continue(())
    })?;
    full.map_or(Ok(patch), |full| Err(full.into()))
}

/// Gives `write` the patch from `old` to `new` piece by piece, until it breaks; returns the value that it
/// broke with. With each piece, which may be empty, it is told how many bytes of `new` are done.
///
/// The `blocks` are those of [`delta`]. One that lies outside a file, or before the end of an earlier one,
/// is left out. It takes linear time, and up to 20 MiB beside the RAM of the `options`. A later release may
/// make a smaller patch in the same format.
///
/// # Errors
///
/// [`Error::NoRoom`] if the heap is exhausted, or if the RAM is under [`LEAST_RAM`], or if the slot is
/// under [`least_slot`](super::in_place::Sectors::least_slot);
/// [`Error::TooLong`] for a file of 2^49 bytes or more, or 2^30 on a 32-bit machine.
pub fn encode<B>(
    old: &[u8],
    new: &[u8],
    blocks: impl Iterator<Item = Block> + Clone,
    options: Options,
    mut write: impl FnMut(&[u8], usize) -> ControlFlow<B>,
) -> Result<Option<B>, Error> {
    let (len, max) = (
        old.len().max(new.len()),
        if usize::BITS < 64 { ADDRESSED - 1 } else { bits::clamp((1 << NUMBER_BITS) - 1) },
    );
    if len > max {
        return Err(Error::TooLong { len, max });
    } else if options.ram < LEAST_RAM {
        return Err(NoRoom { needed: LEAST_RAM, available: options.ram }.into());
    }
    if let Some(slot) = options.slot {
        let (needed, available) = (slot.least_slot(old.len(), new.len()), slot.size());
        if available < needed {
            return Err(NoRoom { needed, available }.into());
        }
    }
    let mut end = 0;
    let blocks = blocks.filter(move |block| {
        let lies_in = |file: &[u8], start| {
            file.len().checked_sub(start).is_some_and(|rest| block.len <= rest)
        };
        let is_sound = block.len > 0
            && block.new_start >= end
            && lies_in(old, block.old_start)
            && lies_in(new, block.new_start);
        end = if is_sound { block.new_start + block.len } else { end };
        is_sound
    });
    let mut blocks = blocks.flat_map(move |block| {
        let parts = options.slot.map(|slot| slot::readable(block, slot, slot.lift(old.len())));
        parts.is_none().then_some(block).into_iter().chain(parts.into_iter().flatten())
    });
    let mut header = Header::new(old, new, options.ram);
    let mut entries = Vec::new();
    if header.has_addresses() {
        let longest = longest(&mut blocks.clone())?;
        entries = study(Pair { old, new, blocks: &longest }, options, &mut header)?;
    }
    let mut value = None;
    let sink =
        &mut |bytes: &[u8], done| write(bytes, done).map_break(|broken| value = Some(broken));
    write_patch([old, new], &mut blocks, (&header, &entries), sink)?;
    Ok(value)
}

/// Up to [`SURVEYED`] of the longest blocks, in the order of the old file.
fn longest(blocks: &mut dyn Iterator<Item = Block>) -> Result<Vec<Block>, NoRoom> {
    let (mut kept, mut least) = (Vec::new(), 1);
    for block in blocks {
        while kept.len() == SURVEYED {
            least *= 2;
            kept.retain(|block: &Block| block.len >= least);
        }
        if block.len >= least {
            Workspace::push(&mut kept, block)?;
        }
    }
    kept.sort_unstable_by_key(|block| (block.old_start, block.new_start));
    Ok(kept)
}

/// Completes `header` by what the references tell, and gives the shift map.
fn study(pair: Pair<'_>, options: Options, header: &mut Header) -> Result<Vec<[u32; 2]>, NoRoom> {
    header.isa = options.isa.unwrap_or_else(|| detect::isa(pair, header));
    detect::addresses(pair, header)?;
    // The weights need the room more than the last entries do.
    let most = (layout::most_entries(header.ram) * 2 / 3).min(u16::MAX.into());
    fit::map(&votes::gather(pair, header)?, most)
}

fn write_patch(
    [old, new]: [&[u8]; 2],
    blocks: &mut dyn Iterator<Item = Block>,
    (header, entries): (&Header, &[[u32; 2]]),
    sink: Sink<'_>,
) -> Result<(), NoRoom> {
    let mut memory = Workspace::heap().take(layout::memory_len(header.ram))?;
    let Some(Layout { map, weights, .. }) =
        Layout::new(&mut memory, header.ram, entries.len()).none_is_bug()
    else {
        return Err(NoRoom { needed: header.ram, available: 0 });
    };
    let (mut coder, mut history) = (Encoder::new(sink)?, History::new());
    header.write(|byte| coder.put(byte));
    for byte in (entries.len() as u16).to_le_bytes() {
        coder.stored(byte);
    }
    let (mut model, mut last) = (Model::new(&mut coder, weights, &mut history, header.ram), [0; 2]);
    for (slot, &entry) in map.iter_mut().zip(entries) {
        last = model.entry(last, entry);
        *slot = map::entry(last);
    }

    let mut writer = Writer { old, new, header, map: Map(map), model, strip: Strip::new() };
    let write_steps = || {
        let mut done = 0;
        for block in blocks {
            writer.insert(done..block.new_start)?;
            writer.copy(block)?;
            done = block.new_start + block.len;
        }
        writer.insert(done..new.len())
    };
    if write_steps().is_continue() {
        coder.finish();
    }
    Ok(())
}
