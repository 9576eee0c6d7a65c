//! The second stage: finding the hashes that several shards have.
//!
//! The exports are read twice, and only a table of hashes is held. So a hash may have any number of samples.
//!
//! A hash's *home* says where its samples are compared. It comes from the place of its first sample in the second shard
//! that has it. So the samples along a repeated passage get one home, and are sent as one stretch.

use std::ops::Range;

use anyhow::Result;
use bytemuck::{Pod, Zeroable, cast_slice_mut};

use super::records::{Export, HOME_BITS, Request, mix, slot_of};
use super::sections::Writer;
use super::task::Task;
use crate::cli::memory::huge_block;

/// Samples have one home if they lie in a block of about so many windows' lengths.
const BLOCK: usize = 64;

/// The cells that are fetched together, so that their cache misses overlap.
const AHEAD: usize = 32;

/// The flag of a state that holds a home. Any other state is 1 more than the only shard so far, or 0 in a free cell.
const SHARED: u32 = 1 << 31;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Cell {
    /// Some bits of a hash. Two hashes that share a cell only have some samples sent in vain.
    tag: u32,
    state: u32,
}

struct Table<'a> {
    cells: &'a mut [Cell],
    /// The hashes that it can still take.
    free: usize,
}

impl<'a> Table<'a> {
    fn new(cells: &'a mut [Cell]) -> Self {
        Self { free: cells.len() / 8 * 7, cells }
    }

    fn first_cell(&self, hash: u64) -> usize {
        slot_of(mix(hash), self.cells.len())
    }

    fn fetch(&self, exports: &[Export]) {
        let states = exports.iter().map(|export| self.cells[self.first_cell(export.hash())].state);
        std::hint::black_box(states.fold(0, |all, state| all | state));
    }

    /// The cell with this `hash`, or the free one that would take it.
    #[inline(always)]
    fn cell(&mut self, hash: u64) -> &mut Cell {
        let (mut at, tag) = (self.first_cell(hash), (hash >> 8) as u32);
        while (self.cells[at].state != 0) & (self.cells[at].tag != tag) {
            at = if at + 1 == self.cells.len() { 0 } else { at + 1 };
        }
        self.cells[at].tag = tag;
        &mut self.cells[at]
    }
}

/// The hashes of some slots that have this `residue` in their low `bits`.
#[derive(Clone)]
struct Share {
    slots: Range<usize>,
    bits: u32,
    residue: u64,
}

pub fn run(task: Task<'_>) -> Result<()> {
    task.write(task.plan.surveyed.shards.len(), |out| {
        for (slots, bytes) in &task.plan.batches[task.number] {
            let exports = bytes / size_of::<Export>() as u64;
            let len = (2 * exports).min((task.sizes().table() / size_of::<Cell>()) as u64).max(16);
            let mut shares = vec![Share { slots: slots.clone(), bits: 0, residue: 0 }];
            while let Some(share) = shares.pop() {
                let mut block = huge_block(len as usize * size_of::<Cell>())?;
                let mut table = Table::new(cast_slice_mut(&mut block));
                if fill(task, &share, &mut table)? {
                    request(task, &share, &mut table, out)?;
                } else {
                    let half = Share { bits: share.bits + 1, ..share };
                    shares.push(Share { residue: half.residue | 1 << share.bits, ..half.clone() });
                    shares.push(half);
                }
            }
            task.host.advance(*bytes as usize)?;
        }
        Ok(())
    })
}

/// Gives `each` the `table`, a shard, and an export of that in the `share`.
#[inline(always)]
fn sweep(
    task: Task<'_>,
    share: &Share,
    table: &mut Table<'_>,
    mut each: impl FnMut(&mut Table<'_>, u32, Export) -> Result<()>,
) -> Result<()> {
    let mut exports = Vec::<Export>::new();
    task.plan.input.visit(task.folder, share.slots.clone(), &mut |shard, mut portion| {
        while portion.read_some(&mut exports)? {
            if share.bits > 0 {
                exports.retain(|export| (export.hash() >> 8) % (1 << share.bits) == share.residue);
            }
            for exports in exports.chunks(AHEAD) {
                table.fetch(exports);
                exports.iter().try_for_each(|&export| each(table, shard as u32, export))?;
            }
            exports.clear();
            task.host.advance(0)?;
        }
        Ok(())
    })
}

/// Gives the shared hashes their homes. It gives whether the table had room for all.
fn fill(task: Task<'_>, share: &Share, table: &mut Table<'_>) -> Result<bool> {
    let block_bits = (BLOCK as u64 * task.work.query.min_len as u64).ilog2();
    let (first_target, mut has_room) = (task.first_target(), true);
    sweep(task, share, table, |table, shard, export| {
        let is_source = first_target.is_none_or(|first| shard < first);
        let is_target = first_target.is_none_or(|first| shard >= first);
        let (is_full, cell) = (table.free == 0, table.cell(export.hash()));
        match cell.state {
            0 if is_source && is_full => has_room = false,
            0 if is_source => {
                cell.state = shard + 1;
                table.free -= 1;
            }
            1..SHARED if is_target && cell.state != shard + 1 => {
                let block = u64::from(shard + 1) << 32 | u64::from(export.position) >> block_bits;
                cell.state = SHARED | (mix(block) >> (64 - HOME_BITS)) as u32;
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(has_room)
}

fn request(
    task: Task<'_>,
    share: &Share,
    table: &mut Table<'_>,
    out: &mut Writer<'_>,
) -> Result<()> {
    sweep(task, share, table, |table, shard, export| {
        match table.cell(export.hash()).state.checked_sub(SHARED) {
            Some(home) => {
                out.put(shard as usize, &[Request::new(home, export.position, export.reach())])
            }
            None => Ok(()),
        }
    })?;
    out.end_run()
}
