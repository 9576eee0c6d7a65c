//! What the public calls ask of a rule: an iterator over the samples in a range of positions.

use core::ops::Range;

use super::contexts::all_positions;
use super::roller::Carry;
use crate::base::arch::Cpu;
use crate::base::bits::NoRoom;
use crate::base::error::Error;
use crate::base::text::Text;

/// A rule that needs no index, with the sampler that runs it. The type has no values.
pub(crate) trait Sampling: Clone {
    type Sampler<'a, const BITS: u32, const WORD: u32>: Sample<'a, BITS, WORD>;
}

/// Takes a part of a list of positions.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[u32]) -> Result<(), NoRoom>;

/// The samples in a range of positions, in increasing order.
pub(crate) trait Sample<'a, const BITS: u32, const WORD: u32>:
    Iterator<Item = usize> + Clone
{
    /// `positions` is a non-empty range of positions with a context. `carry` is empty, or comes from a
    /// sampler that ended at their start.
    fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        carry: Carry,
    ) -> Self;

    /// Calls `found` with each sample that [`new`](Self::new) would give. The result is what a sampler for
    /// the next positions can start from.
    fn visit(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        carry: Carry,
        found: impl FnMut(usize),
    ) -> Carry;

    /// Gives `sink` all positions, in one or more parts, until it fails. None may have been read yet,
    /// and all must be below 2^32.
    fn list(&mut self, sink: Sink<'_>) -> Result<(), NoRoom>;

    /// The sampler for all of `text`, unless no position has a context.
    #[inline]
    fn whole(text: Text<'a, BITS, WORD>, tau: usize) -> Result<Option<Self>, Error> {
        if tau == 0 {
            return Err(Error::ZeroTau);
        }
        let (cpu, all) = (Cpu::new(None)?, all_positions(text.len(), tau));
        Ok(all.map(|all| Self::new(text, tau, cpu, all, Carry::default())))
    }
}
