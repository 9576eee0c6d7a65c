//! Noticing that records share a name, in bounded memory.

use std::collections::HashSet;
use std::hash::{BuildHasher, Hasher};

use foldhash::{fast, quality};

use super::lines::quoted;
use crate::cli::io::report::warn;

/// The names that are kept for good, few enough to stay in the processor's cache.
const FIRST: usize = 10_000;

/// The records up to which all names are kept, in 5 MB. A file with more most likely holds reads,
/// which share names by pairs or by whole files, and for which a cache miss each is too dear.
const ALL: usize = 400_000;

/// The slots for the latest names, each of which stays until another takes its slot.
const RECENT: usize = 1 << 12;

type Hashes = HashSet<u64, fast::FixedState>;

/// Warns of the first name that comes twice. Names are known by hashes of 64 bits.
///
/// It sees every repeat up to some number of records. After that it sees a repeat of one of the
/// first names, or of a name shortly before.
pub struct Repeats {
    /// The file that has the names; `None` once it has had its warning.
    label: Option<String>,
    first: Hashes,
    recent: Vec<u64>,
    /// The names after the first, while there are under `limit` of them.
    others: Hashes,
    limit: usize,
}

impl Repeats {
    pub fn bounded(label: String) -> Self {
        Self::new(label, ALL - FIRST)
    }

    /// For a file that is known to hold reads.
    pub fn of_reads(label: String) -> Self {
        Self::new(label, 0)
    }

    /// For a caller that holds all names anyway.
    pub fn exact(label: String) -> Self {
        Self::new(label, usize::MAX)
    }

    fn new(label: String, limit: usize) -> Self {
        let (first, others) = Default::default();
        Self { label: Some(label), first, recent: vec![0; RECENT], others, limit }
    }

    #[inline]
    pub fn add(&mut self, name: &[u8]) {
        if self.label.is_some() && self.is_repeat(name) {
            self.warn(name);
        }
    }

    #[inline]
    fn is_repeat(&mut self, name: &[u8]) -> bool {
        let mut hasher = quality::FixedState::default().build_hasher();
        hasher.write(name);
        hasher.write_usize(name.len());
        let hash = hasher.finish();
        std::mem::replace(&mut self.recent[hash as usize % RECENT], hash) == hash
            || self.first.contains(&hash)
            || (self.first.len() < FIRST || self.limit > 0) && self.keep(hash)
    }

    /// Keeps `hash` if there is room, and says whether it was there already.
    fn keep(&mut self, hash: u64) -> bool {
        let is_first = self.first.len() < FIRST;
        let has_room = is_first || self.others.len() < self.limit;
        let kept = if is_first { &mut self.first } else { &mut self.others };
        // A warning is not worth running out of memory for.
        if has_room && kept.try_reserve(1).is_ok() {
            return !kept.insert(hash);
        }
        (self.others, self.limit) = Default::default();
        false
    }

    #[cold]
    fn warn(&mut self, name: &[u8]) {
        self.others = Hashes::default();
        warn(format_args!(
            "{}: several records are named {}, and the output cannot tell them apart; unless \
             they are paired reads, give each a name that differs before its first space",
            self.label.take().unwrap_or_default(),
            quoted(name)
        ));
    }
}
