//! The memory in which threads work on blocks.

use super::block::{self, FixedScratch, SettleBlock};
use super::planes;
use crate::base::arch::Cpu;
use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace};
use crate::base::text::Text;
use crate::sample::recompression::contexts::ContextTable;
use crate::sample::recompression::depths::Depths;
use crate::sample::recompression::schedule::{self, BLOCK_STAGES, FIRST_CHECKED};
use crate::sample::recompression::{Levels, Options};

/// No block is shorter. Its margins then take most of the time.
const LEAST_BLOCK: usize = 1024;

/// How a text is cut into blocks.
#[derive(Clone, Copy)]
pub(crate) struct BlockPlan {
    len: usize,
    cpu: Cpu,
    stages: usize,
    /// The positions of a block, a multiple of 64.
    pub(crate) block: usize,
    workers: usize,
    /// The words of depths that each worker holds, and the items in each of its lists.
    words: usize,
    list_len: usize,
}

impl BlockPlan {
    /// For blocks that write to an index's own depths.
    pub(super) fn full(len: usize, cpu: Cpu, options: &Options<'_>) -> Self {
        let (stages, block) = (BLOCK_STAGES, block::LEN);
        let (workers, list_len) =
            (options.threads_for(len / block), block::list_len(len, block, stages));
        Self { len, cpu, stages, block, workers, words: 0, list_len }
    }

    /// For `stages` on blocks that also get the depths of the next `overlap` positions, in as much
    /// of `workspace` as is of use. On the heap they take about a sixteenth of a byte a symbol.
    pub(crate) fn lean(
        (len, cpu): (usize, Cpu),
        (stages, overlap): (usize, usize),
        threads: usize,
        workspace: &Workspace<'_>,
    ) -> Self {
        let workers = threads.min(len / block::LEN).max(1);
        let per_position = if stages > planes::STAGES { 9 } else { 1 };
        let room = workspace
            .lent_words()
            .map(|words| (8 * (words / workers)).saturating_sub(size_of::<FixedScratch>() + 16));
        let fixed = 8 * block::list_len(len, overlap, stages) + overlap + 128;
        let wanted = (len / 16 / workers / per_position).max(4 * overlap).max(2 * planes::SPAN);
        let most = room.map_or(wanted, |room| room.saturating_sub(fixed) / per_position);
        let block = most.clamp(LEAST_BLOCK, block::LEN.max(4 * overlap));
        let block = block - block % if block > planes::SPAN { planes::SPAN } else { 64 };
        let words = (block + overlap).min(len) / 64 + 1;
        // Lists that are short of room are still likely to do: a fifth of all positions are listed.
        let list_len = block::list_len(len, 64 * words, stages)
            .min(room.map_or(usize::MAX, |room| room.saturating_sub(64 * words) / 8));
        Self { len, cpu, stages, block, workers, words, list_len }
    }

    /// The lent words that always suffice for [`lean`](Self::lean) on one thread.
    pub(crate) const fn lean_words(len: usize, overlap: usize) -> usize {
        let held = (if len < LEAST_BLOCK + overlap { len } else { LEAST_BLOCK + overlap }) + 64;
        Workspace::words_for::<FixedScratch>(1)
            + held / 8
            + block::list_len(len, held, BLOCK_STAGES)
            + 4
    }

    /// The start of each block. The last holds the position after the text.
    pub(crate) fn starts(&self) -> impl ExactSizeIterator<Item = usize> + Clone + use<> {
        let block = self.block;
        (0..self.len.checked_div(block).unwrap_or(0) + 1).map(move |number| number * block)
    }
}

pub(crate) struct ScratchPool<'a> {
    plan: BlockPlan,
    fixed_parts: Buffer<'a, FixedScratch>,
    lists: Buffer<'a, u32>,
    depths: Buffer<'a, [u8; 64]>,
}

impl<'a> ScratchPool<'a> {
    pub(crate) fn new(plan: BlockPlan, workspace: &mut Workspace<'a>) -> Result<Self, NoRoom> {
        Ok(Self {
            plan,
            fixed_parts: workspace.take(plan.workers)?,
            lists: workspace.take(2 * plan.workers * plan.list_len)?,
            depths: workspace.take(plan.workers * plan.words)?,
        })
    }

    /// One for each thread.
    pub(crate) fn each_worker(&mut self) -> impl Iterator<Item = BlockScratch<'_>> {
        let (plan, mut lists, mut depths) = (self.plan, &mut *self.lists, &mut *self.depths);
        self.fixed_parts.iter_mut().map(move |fixed| BlockScratch {
            plan,
            fixed,
            starts: lists.split_off_mut(..plan.list_len).or_bug(),
            hashes: lists.split_off_mut(..plan.list_len).or_bug(),
            depths: depths.split_off_mut(..plan.words).or_bug(),
        })
    }

    /// Once each block has been settled once: the size of the level of `stage >= FIRST_CHECKED`,
    /// or for one of the planes' levels, an upper bound.
    pub(crate) fn size(&self, stage: usize) -> usize {
        let size = |fixed: &FixedScratch| match stage.checked_sub(planes::STAGES + 1) {
            Some(index) => fixed.sizes.get(index).copied().or_bug(),
            None => fixed.dense,
        };
        // The counts include the text's two ends.
        self.fixed_parts.iter().map(size).sum::<usize>().saturating_sub(2)
    }

    /// Whether those counts show that no level is too large.
    pub(crate) fn holds(&self) -> Result<bool, NoRoom> {
        let BlockPlan { len, stages, .. } = self.plan;
        self.fixed_parts.iter().try_for_each(|fixed| fixed.outcome(self.plan))?;
        Ok((FIRST_CHECKED..stages + 1)
            .all(|stage| self.size(stage) as u64 <= schedule::size_bound(stage, len)))
    }
}

impl FixedScratch {
    fn outcome(&self, plan: BlockPlan) -> Result<(), NoRoom> {
        let full = NoRoom { needed: 8 * self.needed, available: 8 * plan.list_len };
        if self.needed == 0 { Ok(()) } else { Err(full) }
    }
}

/// One thread's memory.
pub(crate) struct BlockScratch<'a> {
    plan: BlockPlan,
    fixed: &'a mut FixedScratch,
    starts: &'a mut [u32],
    hashes: &'a mut [u32],
    depths: &'a mut [[u8; 64]],
}

impl BlockScratch<'_> {
    /// Writes the `depths` from the block at `start` on.
    pub(super) fn fill<const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'_, BITS, WORD>,
        table: &ContextTable<'_>,
        start: usize,
        depths: &mut [[u8; 64]],
    ) {
        let Self { plan: BlockPlan { cpu, stages, block, .. }, fixed, starts, hashes, .. } = self;
        let (stages, counted) = (*stages, start + *block);
        cpu.run(SettleBlock { text, table, stages, start, counted, depths, fixed, starts, hashes });
    }

    /// The block at `start` and its overlap as a text of their own, with the whole text's levels.
    pub(crate) fn settle<'t, const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'t, BITS, WORD>,
        start: usize,
    ) -> Result<(Text<'t, BITS, WORD>, Levels<'_>), NoRoom> {
        let all = core::mem::take(&mut self.depths);
        let words = all.len().min((text.len() - start) / 64 + 1);
        self.fill(text, &ContextTable::default(), start, all.get_mut(..words).or_bug());
        self.depths = all;
        self.fixed.outcome(self.plan)?;
        let piece = text.fragment(start..text.len().min(start + 64 * words - 1));
        let depths = self.depths.get_mut(..words).or_bug();
        Ok((piece, Levels::of(Depths::of(depths, piece.len(), self.plan.cpu))))
    }
}
