//! Lean levels: one pass over the blocks, which keeps only the level that they leave.

use core::iter;

use super::build::checked;
use super::depths::Depths;
use super::hashed::{self, BlockPlan, ScratchPool};
use super::schedule::{self, BLOCK_STAGES, FIRST_CHECKED};
use super::{Entry, Levels, Options, greedy};
use crate::base::arch::Cpu;
use crate::base::bits::mask::ones;
use crate::base::bits::{Buffer, NoRoom, Workspace, threads};
use crate::base::error::Error;
use crate::base::text::Text;

/// What a pass over the blocks has found.
pub(crate) struct LeanPass<'a> {
    depths: Depths<'a>,
    /// A bit for each position, if the pass runs all the blocks' stages: the level that they leave.
    mask: Buffer<'a, u64>,
}

impl<'a> LeanPass<'a> {
    /// The lent words that always suffice for lean levels of `len <= MAX_LEN` symbols, and then
    /// for a block with this `overlap`.
    pub(crate) const fn workspace_words(len: usize, overlap: usize) -> usize {
        // The kept level has at most `4 len / lambda` boundaries. All its tiers take a quarter more.
        let (kept, block) = (len / 30 + 1, BlockPlan::lean_words(len, overlap));
        let later = greedy::workspace_words(kept) + kept / 2;
        Workspace::words_for::<usize>(schedule::REACHED) + len / 64 + 1 + kept + later + block
    }

    pub(crate) fn new(
        len: usize,
        stages: usize,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let depths = Depths::lean(len, checked(len, options)?, workspace)?;
        let words = if stages == BLOCK_STAGES { len / 64 + 1 } else { 0 };
        Ok(Self { depths, mask: workspace.take(words)? })
    }

    pub(crate) fn cpu(&self) -> Cpu {
        self.depths.cpu
    }

    /// Runs the blocks of `plan`, and shows each to `visit` with its start and one of the `tasks`.
    /// Says whether the hashed cut is sure to hold for their stages.
    pub(crate) fn run<T: Send, const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'_, BITS, WORD>,
        plan: BlockPlan,
        tasks: impl Iterator<Item = T> + Send,
        visit: impl Fn(T, usize, Text<'_, BITS, WORD>, &Levels<'_>) + Sync,
        mut workspace: Workspace<'_>,
    ) -> Result<bool, NoRoom> {
        let mut pool = ScratchPool::new(plan, &mut workspace)?;
        let mut rest = &mut *self.mask;
        let masks = iter::from_fn(|| rest.split_off_mut(..rest.len().min(plan.block / 64)));
        let blocks = plan.starts().zip(masks).zip(tasks);
        threads::share(pool.each_worker(), blocks, |scratch, ((start, mask), task)| {
            // The pool keeps the error, and reports it below.
            if let Ok((piece, levels)) = scratch.settle(text, start) {
                levels.depths.mask(BLOCK_STAGES, mask);
                visit(task, start, piece, &levels);
            }
        });
        for stage in FIRST_CHECKED..BLOCK_STAGES + 1 {
            self.depths.set_size(stage, pool.size(stage));
        }
        pool.holds()
    }

    /// Runs the later stages, after a pass over all the blocks' in which the cut held.
    pub(crate) fn finish<const BITS: u32, const WORD: u32>(
        self,
        text: Text<'_, BITS, WORD>,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Levels<'a>, NoRoom> {
        let Self { mut depths, mask } = self;
        depths.kept = workspace.take(depths.size(BLOCK_STAGES))?;
        let mut slots = depths.kept.iter_mut();
        for (number, &word) in mask.iter().enumerate() {
            for position in ones(word).map(|bit| 64 * number + bit) {
                if (1..text.len()).contains(&position)
                    && let Some(slot) = slots.next()
                {
                    *slot = Entry::new(text, position, BLOCK_STAGES as u8);
                }
            }
        }
        drop(mask);
        let failed = hashed::top::run(text, &mut depths, options, workspace.scratch())?;
        Levels::finish(text, depths, failed, options, workspace)
    }
}
