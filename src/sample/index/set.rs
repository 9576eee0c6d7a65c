//! A synchronizing set of an indexed text.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

#[cfg(feature = "alloc")]
use super::positions::SetPart;
use super::positions::sample;
use super::{Index, Method, Positions};
use crate::base::bits::mask;
#[cfg(feature = "alloc")]
use crate::base::bits::{Workspace, workers};
use crate::base::error::Error;
use crate::base::rule::Rule;
use crate::sample::recompression::Cut;
use crate::sample::window::contexts::all_positions;

/// A synchronizing set of an indexed text.
///
/// Positions are worked out as they are read, in constant memory. A thin set is first counted, to
/// check its size, unless tau is at most 70; it is kept from that pass if the heap has room.
pub struct SyncSet<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    index: &'a Index<'a, BITS, WORD>,
    tau: usize,
    method: Method,
    #[cfg(feature = "alloc")]
    listed: Option<Vec<SetPart>>,
}

impl<const BITS: u32, const WORD: u32> Index<'_, BITS, WORD> {
    /// The thin set for `tau`: [`sync_set_with`](Self::sync_set_with) and [`Method::Thin`].
    ///
    /// ```
    /// # #[cfg(feature = "alloc")] {
    /// use tausync::{Bytes, Index};
    ///
    /// let text = Bytes::new(b"a rose is a rose is a rose, and so is that one");
    /// let positions = Index::new(text)?.sync_set(4)?.into_vec();
    /// assert!(positions.array_windows().all(|[at, next]| next - at <= 4));
    /// # }
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`].
    pub fn sync_set(&self, tau: usize) -> Result<SyncSet<'_, BITS, WORD>, Error> {
        self.sync_set_with(tau, Method::Thin)
    }

    /// A `tau`-synchronizing set of fewer than `70 n / tau` positions. It is empty if the text
    /// is shorter than `2 * tau`.
    ///
    /// Finding it takes `O(n / tau)` steps, plus a step for each word of text that is nearly
    /// periodic, or in a run of under 1,024 symbols or 100 periods.
    ///
    /// ```
    /// # #[cfg(feature = "alloc")] {
    /// use tausync::{Bytes, Index, Method, Rule};
    ///
    /// let text = Bytes::new(b"a rose is a rose is a rose, and so is that one");
    /// assert_eq!(Index::new(text)?.sync_set_with(4, Method::Classic)?.rule(), Rule::Classic);
    /// # }
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`].
    pub fn sync_set_with(
        &self,
        tau: usize,
        method: Method,
    ) -> Result<SyncSet<'_, BITS, WORD>, Error> {
        if tau == 0 { Err(Error::ZeroTau) } else { Ok(SyncSet::new(self, tau, method)) }
    }
}

impl<'a, const BITS: u32, const WORD: u32> SyncSet<'a, BITS, WORD> {
    fn lazy(index: &'a Index<'a, BITS, WORD>, tau: usize, method: Method) -> Self {
        Self {
            index,
            tau,
            method,
            #[cfg(feature = "alloc")]
            listed: None,
        }
    }

    fn new(index: &'a Index<'a, BITS, WORD>, tau: usize, method: Method) -> Self {
        let mut set = Self::lazy(index, tau, method.at(tau));
        if set.method.needs_count(tau) && method.is_too_large(tau, set.count(), index.text.len()) {
            set = Self::lazy(index, tau, Method::Classic);
        }
        set
    }

    fn all_positions(&self) -> Option<Range<usize>> {
        all_positions(self.index.text.len(), self.tau)
    }

    /// Counts the positions, and keeps them if there is a heap with room for them.
    fn count(&mut self) -> usize {
        #[cfg(feature = "alloc")]
        if let Some(parts) = self.list() {
            return SetPart::count(self.listed.insert(parts));
        }
        self.positions().count()
    }

    /// All positions, unless the heap is exhausted.
    #[cfg(feature = "alloc")]
    fn list(&self) -> Option<Vec<SetPart>> {
        /// The least positions that are worth a task.
        const TASK: usize = 1 << 18;

        let (index, tau, method) = (self.index, self.tau, self.method);
        let all = self.all_positions().unwrap_or(0..0);
        let task = tau.saturating_mul(512).clamp(TASK, 1 << 30);
        let empty = |start| SetPart { start, offsets: Vec::new() };
        let mut parts = Workspace::collect(all.clone().step_by(task).map(empty)).ok()?;
        let fill = |found: &mut Vec<u32>, part: &mut SetPart| {
            let (start, source) = (part.start, (index.text, &index.levels));
            let positions = sample(source, tau, method, start..all.end.min(start + task));
            SetPart::new(start, positions.map(|at| at - start), found).map(|new| *part = new)
        };
        workers::each(parts.iter_mut(), index.threads, Vec::new, fill).ok().map(|_| parts)
    }

    /// The rule and all positions, unless the heap is exhausted.
    #[cfg(feature = "alloc")]
    pub(super) fn into_parts(mut self) -> Option<(Rule, Vec<SetPart>)> {
        Some((self.rule(), self.listed.take().or_else(|| self.list())?))
    }

    /// The set's tau.
    pub fn tau(&self) -> usize {
        self.tau
    }

    /// The rule that ran, which may differ from the method that was asked for.
    pub fn rule(&self) -> Rule {
        let (stage, [hashed, greedy, fallback]) =
            (self.method.stage(self.tau), self.method.rules());
        match (self.index.cut, self.index.levels.fallback) {
            (Cut::Greedy, _) => greedy,
            (_, Some(first)) if first < stage && self.all_positions().is_some() => fallback,
            _ => hashed,
        }
    }

    /// The positions, in increasing order. Each is the start of its context of `2 * tau` symbols.
    pub fn positions(&self) -> Positions<'_, BITS, WORD> {
        #[cfg(feature = "alloc")]
        if let Some(parts) = &self.listed {
            return Positions::listed(parts);
        }
        let source = (self.index.text, &self.index.levels);
        Positions::sampled(
            self.all_positions().map(|all| sample(source, self.tau, self.method, all)),
        )
    }

    /// The positions as a list.
    #[cfg(feature = "alloc")]
    pub fn into_vec(self) -> Vec<usize> {
        let Some(parts) = &self.listed else { return self.positions().collect() };
        let mut list = Vec::with_capacity(SetPart::count(parts));
        for SetPart { start, offsets } in parts {
            list.extend(offsets.iter().map(|&offset| start + offset as usize));
        }
        list
    }

    /// Writes the set into the first `n.div_ceil(8)` bytes of `out`: position `i` is bit `i % 8`
    /// of byte `i / 8`.
    ///
    /// ```
    /// # #[cfg(feature = "alloc")] {
    /// use tausync::{Bytes, Index};
    ///
    /// let text = Bytes::new(b"a rose is a rose is a rose, and so is that one");
    /// let (index, mut mask) = (Index::new(text)?, [0; 6]);
    /// let set = index.sync_set(4)?;
    /// set.write_bitmask(&mut mask)?;
    /// assert!(set.positions().all(|at| mask[at / 8] >> (at % 8) & 1 == 1));
    /// # }
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoRoom`] if `out` is shorter.
    pub fn write_bitmask(&self, out: &mut [u8]) -> Result<(), Error> {
        let out = mask::cleared(out, self.index.text.len())?;
        self.positions().for_each(|position| mask::set(out, position));
        Ok(())
    }
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for SyncSet<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SyncSet").field("tau", &self.tau).field("rule", &self.rule()).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for SyncSet<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "SyncSet {{ tau: {}, rule: {} }}", self.tau, self.rule());
    }
}
