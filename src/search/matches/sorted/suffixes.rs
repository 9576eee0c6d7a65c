//! Sorting some suffixes of the reference, and finding a query's place among them.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::iter::once;

use crate::base::bits::{NoRoom, Workspace};
use crate::search::matches::extend::Extender;

/// The suffixes on each side of a query's place that may be one of its two longest matches.
pub(in crate::search::matches) const NEIGHBOURS: usize = 2;

/// Where and how a suffix first differs from the pivot. Suffixes with different branches sort as those do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Branch(i64);

impl Branch {
    /// Enough for a symbol plus one.
    const SYMBOL_BITS: u32 = 17;

    /// More than any common prefix.
    const FAR: i64 = 1 << 40;

    /// After `shared` equal symbols the suffix has `own`, and the pivot `other`. The later it
    /// leaves, the nearer it is to the pivot, whose own branch is 0.
    fn new(shared: usize, [own, other]: [Option<u16>; 2]) -> Self {
        let distance = (Self::FAR - shared as i64) * own.cmp(&other) as i64;
        Self(distance << Self::SYMBOL_BITS | own.map_or(0, |own| i64::from(own) + 1))
    }

    /// The length of the prefix that all suffixes of this branch share, or `None` if they end there.
    fn shared(self) -> Option<usize> {
        let goes_on = self.0 & ((1 << Self::SYMBOL_BITS) - 1) != 0;
        goes_on.then(|| (Self::FAR - (self.0 >> Self::SYMBOL_BITS).abs()) as usize + 1)
    }
}

/// Sorts `starts`, which are positions of the reference, by their suffixes.
///
/// It is a quicksort that splits many ways: one extension against the pivot tells where a suffix
/// branches off, and only the suffixes of one branch need another round.
pub(super) fn sort<const BITS: u32, const WORD: u32>(
    starts: &mut [usize],
    extender: &mut Extender<'_, '_, BITS, WORD>,
) -> Result<(), NoRoom> {
    let texts = extender.texts();
    let mut all = Workspace::collect(starts.iter().map(|&start| (Branch(0), start)))?;
    // Suffixes that are not in order yet, and the number of symbols that they are known to share.
    let mut open: Vec<_> = Workspace::collect(once((&mut all[..], 0)))?;
    while let Some((items, known)) = open.pop() {
        let Some(&(_, middle)) = items.get(items.len() / 2) else { continue };
        let Some((pivot_home, pivot)) = texts.locate(middle) else { continue };
        for (branch, start) in items.iter_mut() {
            *branch = Branch(0);
            let Some((home, at)) = texts.locate(*start).filter(|_| *start != middle) else {
                continue;
            };
            let shared = known + extender.within((home, at + known), (pivot_home, pivot + known));
            let next = [home.symbols.get(at + shared), pivot_home.symbols.get(pivot + shared)];
            *branch = Branch::new(shared, next);
        }
        items.sort_unstable_by_key(|item| item.0);
        for items in items.chunk_by_mut(|a, b| a.0 == b.0) {
            if let [(branch, _), _, ..] = items
                && let Some(shared) = branch.shared()
            {
                Workspace::push(&mut open, (items, shared))?;
            }
        }
    }
    starts.iter_mut().zip(all).for_each(|(start, (_, sorted))| *start = sorted);
    Ok(())
}

/// How many of the `sorted` suffixes are less than a query, and the most symbols that any shares
/// with it.
///
/// `compare` takes a start, and a number of symbols that are known to match. It gives the number of
/// all that do, and the order of that suffix against the query.
#[inline]
pub(in crate::search::matches) fn place(
    sorted: &[usize],
    mut compare: impl FnMut(usize, usize) -> (usize, Ordering),
) -> (usize, usize) {
    // The query belongs in `first..=end`, and shares `below` and `above` symbols with its neighbours.
    let (mut first, mut end, mut below, mut above) = (0usize, sorted.len(), 0, 0);
    while let Some(&start) = sorted.get(first.midpoint(end)).filter(|_| first < end) {
        match compare(start, below.min(above)) {
            (shared, Ordering::Less) => (first, below) = (first.midpoint(end) + 1, shared),
            (shared, _) => (end, above) = (first.midpoint(end), shared),
        }
    }
    (first, below.max(above))
}
