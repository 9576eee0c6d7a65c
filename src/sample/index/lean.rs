//! An index that keeps only the sparse levels.

use core::{fmt, iter};

use super::positions::sample;
use super::{Index, Method};
use crate::base::bits::{NoRoom, Workspace};
use crate::base::error::Error;
use crate::base::rule::Rule;
use crate::base::text::Text;
use crate::sample::recompression::{
    BLOCK_STAGES, BlockPlan, Cut, LeanPass, Levels, Options, ScratchPool, schedule,
};
use crate::sample::window::contexts::all_positions;

/// The words of a lent [`Workspace`] that suffice for a [`LeanIndex`] of `len` symbols and its sets
/// up to `max_tau`, on one thread, unless it has to keep all levels.
///
/// That is about a byte a symbol. Real texts take 0.3, and a few kilobytes with `6 * max_tau` bytes
/// for a block. Too little is an error, so it is safe to try.
pub const fn lean_workspace_words(len: usize, max_tau: usize) -> usize {
    // A greater tau reads a kept level.
    let most = 8 * schedule::const_reach::<BLOCK_STAGES>();
    match if max_tau < most { max_tau } else { most } {
        _ if len > schedule::MAX_LEN => usize::MAX,
        tau => LeanPass::workspace_words(len, 2 * tau),
    }
}

/// An [`Index`] in a fifth of the memory, with the same sets.
///
/// It keeps the sparse levels, about 0.1 bytes a symbol, and takes 0.25 while it is built. A set
/// that needs a denser level works it out again, block by block, in linear time. Those are the thin
/// sets for a tau under 13,304, and the classic ones under 1,714. Blocks shrink to the room that a
/// lent workspace has left.
///
/// Levels of the greedy cut cannot be worked out block by block. With that cut, or if a dense level
/// falls back to it, all levels are kept, in the memory of an [`Index`].
///
/// ```
/// use tausync::{Bytes, LeanIndex, Method, Options, Workspace, lean_workspace_words};
///
/// const TEXT: &[u8] = b"to be or not to be, that is the question: to be or not to be";
/// let mut words = [0; lean_workspace_words(TEXT.len(), 4)];
/// let mut index = LeanIndex::build(Bytes::new(TEXT), Options::new(), Workspace::lend(&mut words))?;
/// let mut mask = 0u64;
/// index.sample(4, Method::Thin, |position| mask |= 1 << position)?;
/// // The passage at 0 comes again at 42, and is sampled alike.
/// assert_eq!(mask & 0x7ff, mask >> 42);
/// # Ok::<(), tausync::Error>(())
/// ```
pub struct LeanIndex<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    index: Index<'a, BITS, WORD>,
    /// The part of the workspace that the levels do not take. Blocks are worked out again in it.
    scratch: Workspace<'a>,
}

impl<'a, const BITS: u32, const WORD: u32> LeanIndex<'a, BITS, WORD> {
    /// Indexes `text` in `workspace`, for which [`lean_workspace_words`] gives a size.
    ///
    /// # Errors
    ///
    /// As for [`Index::build`].
    pub fn build(
        text: Text<'a, BITS, WORD>,
        options: Options<'_>,
        mut workspace: Workspace<'a>,
    ) -> Result<Self, Error> {
        let (len, mut options, mut lean) = (text.len(), options, None);
        if options.cut == Cut::Hashed {
            let mut pass = LeanPass::new(len, BLOCK_STAGES, &options, &mut workspace)?;
            let plan =
                BlockPlan::lean((len, pass.cpu()), (BLOCK_STAGES, 0), options.threads, &workspace);
            let report = |(), start, _: Text<'_, BITS, WORD>, _: &Levels<'_>| {
                options.report(plan.block.min(len - start));
            };
            if pass.run(text, plan, iter::repeat(()), report, workspace.scratch())? {
                lean = Some(pass.finish(text, &options, &mut workspace)?);
            }
            options = options.silent();
        }
        let levels = lean.map_or_else(|| Levels::new(text, &options, &mut workspace), Ok)?;
        Ok(Self { index: Index::of(text, levels, &options), scratch: workspace })
    }

    /// Calls `found` with each position of [`Index::sync_set_with`], in increasing order, and gives
    /// the rule that ran.
    ///
    /// A thin set with a tau over 70 is worked out twice, to check its size first. With a heap,
    /// `sync_sets` is faster for taus that are known beforehand.
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`]; [`Error::NoRoom`] if the workspace has too little left for a block. Some
    /// positions may have come by then.
    pub fn sample(
        &mut self,
        tau: usize,
        method: Method,
        mut found: impl FnMut(usize),
    ) -> Result<Rule, Error> {
        let mut method = method.at(tau);
        if self.is_dropped(tau, method) && method.needs_count(tau) {
            let mut size = 0;
            self.by_blocks(tau, method, &mut |_| size += 1)?;
            if method.is_too_large(tau, size, self.index.text.len()) {
                method = Method::Classic;
            }
        }
        if self.is_dropped(tau, method) {
            self.by_blocks(tau, method, &mut found)?;
            let [hashed, ..] = method.rules();
            return Ok(hashed);
        }
        let set = self.index.sync_set_with(tau, method)?;
        set.positions().for_each(found);
        Ok(set.rule())
    }

    /// Whether a set needs a level that is not kept.
    fn is_dropped(&self, tau: usize, method: Method) -> bool {
        self.index.levels.depths.is_lean() && needs_blocks(self.index.text.len(), tau, method)
    }

    fn by_blocks(
        &mut self,
        tau: usize,
        method: Method,
        found: &mut dyn FnMut(usize),
    ) -> Result<(), NoRoom> {
        let (text, mut scratch) = (self.index.text, self.scratch.scratch());
        let machine = (text.len(), self.index.levels.depths.cpu);
        let plan = BlockPlan::lean(machine, (method.stage(tau), 2 * tau), 1, &scratch);
        ScratchPool::new(plan, &mut scratch)?.each_worker().try_for_each(|mut worker| {
            plan.starts().try_for_each(|start| {
                let (piece, levels) = worker.settle(text, start)?;
                let offsets = of_block((piece, &levels), plan.block, tau, method);
                offsets.for_each(|offset| found(start + offset));
                Ok(())
            })
        })
    }
}

/// Whether a set can have members, and reads a level that lean ones lack.
pub(super) fn needs_blocks(len: usize, tau: usize, method: Method) -> bool {
    (1..=len / 2).contains(&tau) && method.stage(tau) < BLOCK_STAGES
}

/// The members among the first `block` positions of a piece.
#[inline]
pub(super) fn of_block<'a, const BITS: u32, const WORD: u32>(
    source @ (piece, _): (Text<'a, BITS, WORD>, &'a Levels<'a>),
    block: usize,
    tau: usize,
    method: Method,
) -> impl Iterator<Item = usize> {
    let own = all_positions(piece.len(), tau).map(|all| 0..all.end.min(block));
    super::Positions::sampled(own.map(|own| sample(source, tau, method, own)))
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for LeanIndex<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LeanIndex").field("text", &self.index.text).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for LeanIndex<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "LeanIndex {{ text: {}, .. }}", self.index.text);
    }
}
