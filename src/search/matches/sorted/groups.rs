//! Large groups of equal listed L-mers.
//!
//! The table holds only one period of a run's L-mers, but a sorted group holds the start of each. So a
//! group is sorted only once trying its L-mers one by one has cost about as much as sorting would.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::OnceLock;

use super::suffixes;
use crate::base::bits::{NoRoom, Workspace};
use crate::search::matches::extend::Extender;
use crate::search::matches::listed::ListedLmers;
use crate::search::matches::lmers::BEFORE;
use crate::search::matches::table::LmerEntry;

/// Up to this many L-mers, trying each is about as quick as a search.
const SMALL: usize = 16;

/// How many pairs are tried before a group is sorted, for each of its L-mers that repeats in a run.
/// Those L-mers take no memory until then, and one pass over them is often all that a query needs.
const PAIRS_FOR_A_REPEAT: usize = 8;

/// The L-mers that have one hash.
struct Group {
    hash: u64,
    /// The pairs that may still be tried one by one.
    allowance: AtomicUsize,
    /// The starts of the L-mers, unless memory has run out.
    sorted: OnceLock<Option<Vec<usize>>>,
}

/// The large groups of a [`ListedLmers`], by their hashes. They are found when the first is asked for.
#[derive(Default)]
pub(in crate::search::matches) struct Groups(OnceLock<Result<Vec<Group>, NoRoom>>);

impl Groups {
    fn find(&self, listed: &ListedLmers, key: u64) -> Result<Option<&Group>, NoRoom> {
        let large = |entries: &[LmerEntry]| {
            let (hash, lmers) = (entries.first()?.key & !BEFORE, listed.count(entries));
            let repeats = (lmers - entries.len()).saturating_mul(PAIRS_FOR_A_REPEAT);
            let allowance = repeats.saturating_add(entries.len() / 4).into();
            (lmers > SMALL).then(|| Group { hash, allowance, sorted: OnceLock::new() })
        };
        let groups = self.0.get_or_init(|| Workspace::collect(listed.groups().filter_map(large)));
        let groups = groups.as_ref().map_err(|full| *full)?;
        let place = groups.binary_search_by_key(&(key & !BEFORE), |group| group.hash);
        Ok(place.ok().and_then(|place| groups.get(place)))
    }

    /// The sorted group of the L-mer with this `key`. `None` tells the caller to try its `partners`
    /// one by one, and those count towards sorting.
    pub(in crate::search::matches) fn sorted<const BITS: u32, const WORD: u32>(
        &self,
        listed: &ListedLmers,
        key: u64,
        partners: &[&[LmerEntry]],
        extender: &mut Extender<'_, '_, BITS, WORD>,
    ) -> Result<Option<&[usize]>, NoRoom> {
        let Some(group) = self.find(listed, key)? else { return Ok(None) };
        if group.sorted.get().is_none() {
            let pairs = partners.iter().map(|entries| listed.count(entries)).sum();
            if group.allowance.try_update(Relaxed, Relaxed, |left| left.checked_sub(pairs)).is_ok()
            {
                return Ok(None);
            }
        }
        let sort = || {
            let (entries, mut starts) = (listed.group(key), Vec::new());
            Workspace::reserve(&mut starts, listed.count(entries)).ok()?;
            starts.extend(entries.iter().flat_map(|entry| listed.starts(entry)));
            suffixes::sort(&mut starts, extender).ok().map(|()| starts)
        };
        Ok(group.sorted.get_or_init(sort).as_deref())
    }
}
