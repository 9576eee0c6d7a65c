//! The checked hashed cut.
//!
//! A phrase's side comes from a hash of its content and the stage, so no round needs names or a
//! graph, and rounds are local. Only the bound on a level's size can fail, and that is counted.
//! The hashes here are part of the definition of every rule built on this cut.

mod block;
mod phrases;
mod planes;

use core::iter;
use core::ops::Range;

use block::{Bench, Block};
use phrases::{Ledger, PADDING, Phrases};

use super::contexts::ContextTable;
use super::depths::Depths;
use super::{Options, schedule};
use crate::arch::Portable;
use crate::bits::mask::low_bits;
use crate::bits::{NoRoom, Workspace, threads};
use crate::text::Text;

/// The lent words that [`run`] needs on one thread, and on any number if the workspace also has
/// two words for each symbol.
pub(super) const fn workspace_words(len: usize) -> usize {
    // The top's two lists come after the blocks' memory is free, and are smaller than this.
    len / 4 + Workspace::words_for::<Bench>(1) + block::list_len(len) + PADDING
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
    match (schedule::UNCHECKED..block::STAGES).find(|&stage| depths.is_too_large(stage + 1)) {
        None => run_top(text, depths, options, workspace),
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
    let (workers, list_len) = (options.threads_for(len / block::LEN), block::list_len(len));
    let mut benches = workspace.take::<Bench>(workers)?;
    let mut lists = workspace.take::<u32>(2 * workers * list_len)?;
    let mut lists = &mut *lists;
    let mut list = || lists.split_off_mut(..list_len).unwrap_or_default();

    threads::share(
        benches.iter_mut().map(|bench| (bench, list(), list())),
        depths.bytes.chunks_mut(block::LEN / 64).enumerate(),
        |(bench, starts, hashes), (number, depths)| {
            let start = number * block::LEN;
            cpu.run(Block { text, table: &table, start, depths, bench, starts, hashes });
            options.report(block::LEN.min(len - start));
        },
    );
    depths.clear_ends();
    for stage in schedule::UNCHECKED + 1..=block::STAGES {
        let found: usize = benches.iter().filter_map(|bench| bench.sizes.get(stage)).sum();
        depths.set_size(stage, found.saturating_sub(2));
    }
    Ok(())
}

/// The remaining stages, on one list for the whole text.
fn run_top<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    depths: &mut Depths<'_>,
    options: &Options<'_>,
    mut workspace: Workspace<'_>,
) -> Result<Option<usize>, NoRoom> {
    /// The phrases that one task hashes.
    const TASK: usize = 4096;

    let len = depths.size(block::STAGES) + 1;
    let mut starts = workspace.take::<u64>(len + PADDING)?;
    let mut hashes = workspace.take::<u64>(len + PADDING)?;
    depths.list_with_ends((block::STAGES, len - 1), options, &mut starts);
    threads::share(
        iter::repeat_n((), options.threads_for(len / TASK)),
        hashes.get_mut(..len).unwrap_or_default().chunks_mut(TASK).enumerate(),
        |(), (task, hashes)| {
            let starts = starts.get(task * TASK..).unwrap_or_default();
            for (hash, &[start, end]) in hashes.iter_mut().zip(starts.array_windows()) {
                *hash = phrase_hash(text, start as usize..end as usize);
            }
        },
    );

    let mut phrases = Phrases { starts: &mut starts, hashes: &mut hashes, len, origin: 0 };
    for stage in block::STAGES..schedule::REACHED {
        if phrases.len == 1 {
            break;
        }
        let mut ledger = Ledger { depths: depths.bytes.as_flattened_mut(), offset: 0 };
        phrases.stage::<u64, BITS, WORD>(Portable, text, stage, &mut ledger);
        depths.set_size(stage + 1, phrases.len - 1);
        if depths.is_too_large(stage + 1) {
            let mut ledger = Ledger { depths: depths.bytes.as_flattened_mut(), offset: 0 };
            ledger.record(phrases.boundaries(), stage);
            depths.clear_ends();
            return Ok(Some(stage));
        }
    }
    Ok(None)
}

/// A hash of all of a phrase.
fn phrase_hash<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    phrase: Range<usize>,
) -> u64 {
    let step =
        |hash: u64, octet: u64| (hash ^ octet).wrapping_mul(0x9fb2_1c65_1e98_df25).rotate_left(31);
    let (mut at, mut hashes) = (phrase.start, [phrase.len() as u64, 1, 2, 3]);
    while at + 32 <= phrase.end {
        for hash in &mut hashes {
            *hash = step(*hash, text.octet(at));
            at += 8;
        }
    }
    hashes.into_iter().fold(0, |sum, hash| {
        let rest = text.octet(at) & low_bits(8 * phrase.end.saturating_sub(at));
        at += 8;
        step(sum, step(hash, rest))
    })
}
