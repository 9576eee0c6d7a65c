//! Sets for taus that are known beforehand, sampled while each block is in the cache.

use alloc::vec::Vec;
use core::fmt;

use super::lean::{needs_blocks, of_block};
use super::positions::SetPart;
use super::{Index, Method};
use crate::base::bits::{NoRoom, Workspace};
use crate::base::error::Error;
use crate::base::rule::Rule;
use crate::base::text::Text;
use crate::sample::recompression::{BLOCK_STAGES, BlockPlan, Cut, LeanPass, Levels, Options};

/// A synchronizing set on the heap, at four bytes a position. See [`sync_sets`].
pub struct KeptSet {
    rule: Rule,
    parts: Vec<SetPart>,
}

impl KeptSet {
    /// The rule that ran, which may differ from the method that was asked for.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The positions, in increasing order.
    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone {
        self.parts.iter().flat_map(|part| part.offsets.iter().map(|&at| part.start + at as usize))
    }
}

/// The set of [`Index::sync_set_with`] for each of `taus`, in one pass.
///
/// It builds a [`LeanIndex`](crate::LeanIndex) only as far as the greatest tau needs, and samples
/// each block on the way. For a few taus that is the fastest route, and takes the least memory.
///
/// ```
/// use tausync::{Bytes, Index, Method, Options, sync_sets};
///
/// let text = Bytes::new(b"a rose is a rose is a rose, and so is that one");
/// let sets = sync_sets(text, &[4, 9], Method::Thin, Options::new())?;
/// assert!(sets[1].positions().eq(Index::new(text)?.sync_set(9)?.positions()));
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::ZeroTau`], and those of [`Index::build`].
pub fn sync_sets<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    taus: &[usize],
    method: Method,
    mut options: Options<'_>,
) -> Result<Vec<KeptSet>, Error> {
    if taus.contains(&0) {
        return Err(Error::ZeroTau);
    }
    if options.cut == Cut::Hashed {
        if let Some(sets) = in_one_pass(text, taus, method, &options)? {
            return Ok(sets);
        }
        options = options.silent();
    }
    let (index, mut sets) = (Index::build(text, options, Workspace::heap())?, Vec::new());
    for &tau in taus {
        Workspace::push(&mut sets, keep(&index, tau, method)?)?;
    }
    Ok(sets)
}

fn keep<const BITS: u32, const WORD: u32>(
    index: &Index<'_, BITS, WORD>,
    tau: usize,
    method: Method,
) -> Result<KeptSet, Error> {
    let full = NoRoom { needed: (index.text.len() / tau).saturating_mul(8), available: 0 };
    let (rule, parts) = index.sync_set_with(tau, method)?.into_parts().ok_or(full)?;
    Ok(KeptSet { rule, parts })
}

/// The sets, unless a dense level or a thin set is too large.
fn in_one_pass<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    taus: &[usize],
    method: Method,
    options: &Options<'_>,
) -> Result<Option<Vec<KeptSet>>, Error> {
    let (len, heap) = (text.len(), &mut Workspace::heap());
    let is_dense = |&tau: &usize| needs_blocks(len, tau, method.at(tau));
    let stage = |&tau: &usize| if tau > len / 2 { 0 } else { method.at(tau).stage(tau) };
    let stages = taus.iter().map(stage).max().unwrap_or(0).min(BLOCK_STAGES);
    let overlap = 2 * taus.iter().copied().filter(is_dense).max().unwrap_or(0);
    let mut pass = LeanPass::new(len, stages, options, heap)?;
    let plan = BlockPlan::lean((len, pass.cpu()), (stages, overlap), options.threads, heap);

    // For each block, a part of each set.
    let mut blocks = Workspace::collect(plan.starts().map(|_| Ok(Vec::new())))?;
    let visit =
        |parts: &mut Result<_, NoRoom>, start, piece: Text<'_, BITS, WORD>, levels: &Levels<'_>| {
            let (mut own, mut buffer) = (Vec::new(), Vec::new());
            let outcome = taus.iter().try_for_each(|tau| {
                let offsets = is_dense(tau)
                    .then(|| of_block((piece, levels), plan.block, *tau, method.at(*tau)));
                let part =
                    offsets.map(|offsets| SetPart::new(start, offsets, &mut buffer)).transpose()?;
                Workspace::push(&mut own, part.unwrap_or_default())
            });
            *parts = outcome.map(|()| own);
            options.report(plan.block.min(len - start));
        };
    if !pass.run(text, plan, blocks.iter_mut(), visit, heap.scratch())? {
        return Ok(None);
    }
    blocks.iter().try_for_each(|parts| parts.as_ref().map(drop).map_err(|&full| full))?;

    let levels = (stages == BLOCK_STAGES).then(|| pass.finish(text, options, heap)).transpose()?;
    let (index, mut sets) = (levels.map(|levels| Index::of(text, levels, options)), Vec::new());
    for (number, &tau) in taus.iter().enumerate() {
        let set = if let Some(index) = index.as_ref().filter(|_| !is_dense(&tau)) {
            keep(index, tau, method)?
        } else {
            let own = blocks.iter_mut().flatten().filter_map(|parts| parts.get_mut(number));
            let (parts, [rule, ..]) =
                (Workspace::collect(own.map(core::mem::take))?, method.at(tau).rules());
            if method.is_too_large(tau, SetPart::count(&parts), len) {
                return Ok(None);
            }
            KeptSet { rule, parts }
        };
        Workspace::push(&mut sets, set)?;
    }
    Ok(Some(sets))
}

impl fmt::Debug for KeptSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeptSet").field("rule", &self.rule).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for KeptSet {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "KeptSet {{ rule: {}, .. }}", self.rule);
    }
}
