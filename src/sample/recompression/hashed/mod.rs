//! The hashed cut: recompression in which a hash of a phrase and the stage gives the phrase its side.
//!
//! So no round needs names for phrases or a graph of them, and a round's outcome at a position depends
//! only on the text around it. What a hash cannot promise is that enough pairs merge. The levels are
//! therefore counted, and the greedy cut takes over from one that is too large.
//!
//! As the levels thin out, three forms of them take turns:
//!
//! | Stages | Form | Works on | File |
//! |---|---|---|---|
//! | before [`planes::STAGES`] | a bit for each position | a window | `planes`, `plane` |
//! | before [`BLOCK_STAGES`] | a list of phrases | a block | `block`, `phrases` |
//! | the rest | the same list | the whole text | `top`, `phrases` |
//!
//! The hashes here are part of the definition of every rule built on this cut.

mod block;
mod phrases;
mod plane;
mod planes;
mod scratch;
pub(super) mod top;

use block::FixedScratch;
use phrases::PADDING;
pub(crate) use scratch::{BlockPlan, ScratchPool};

use super::contexts::ContextTable;
use super::depths::Depths;
use super::schedule::{self, BLOCK_STAGES, FIRST_CHECKED};
use super::{Options, tiers};
use crate::base::bits::{NoRoom, Workspace, threads};
use crate::base::text::Text;

static_assertions::const_assert!(tiers::FIRST_STAGE > planes::STAGES);

/// The lent words that [`run`] needs on one thread, and on any number if the workspace also has
/// two words for each symbol.
pub(super) const fn workspace_words(len: usize) -> usize {
    // The top's two lists come after the blocks' memory is free, and are smaller than this.
    len / 4
        + Workspace::words_for::<FixedScratch>(1)
        + block::list_len(len, block::LEN, BLOCK_STAGES)
        + PADDING
}

/// Runs the stages until no boundary is left, and gives `None`; or until one leaves too many, and
/// gives that stage. The levels up to that stage's own are then good.
pub(super) fn run<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    depths: &mut Depths<'_>,
    options: &Options<'_>,
    mut workspace: Workspace<'_>,
) -> Result<Option<usize>, NoRoom> {
    run_blocks(text, depths, options, workspace.scratch())?;
    match (FIRST_CHECKED - 1..BLOCK_STAGES).find(|&stage| depths.is_too_large(stage + 1)) {
        None => top::run(text, depths, options, workspace),
        failed => Ok(failed),
    }
}

fn run_blocks<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    depths: &mut Depths<'_>,
    options: &Options<'_>,
    mut workspace: Workspace<'_>,
) -> Result<(), NoRoom> {
    let (len, cpu) = (text.len(), depths.cpu);
    let table = match options.context_tables {
        Some(true) => {
            ContextTable::with_sides::<BITS>(len, planes::symbol_is_right, &mut workspace)?
        }
        // The planes are faster for every alphabet.
        _ => ContextTable::default(),
    };
    let mut pool = ScratchPool::new(BlockPlan::full(len, cpu, options), &mut workspace)?;
    threads::share(
        pool.each_worker(),
        depths.bytes.chunks_mut(block::LEN / 64).enumerate(),
        |scratch, (number, depths)| {
            scratch.fill(text, &table, number * block::LEN, depths);
            options.report(block::LEN.min(len - number * block::LEN));
        },
    );
    depths.clear_ends();
    let mut size = usize::MAX;
    for stage in FIRST_CHECKED..=BLOCK_STAGES {
        size = size.min(pool.size(stage));
        // An earlier level's size usually shows that this one is small enough.
        if stage <= planes::STAGES && size as u64 > schedule::size_bound(stage, len) {
            size = depths.count(stage);
        }
        depths.set_size(stage, size);
    }
    Ok(())
}
