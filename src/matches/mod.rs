//! Maximal exact matches between two collections of texts.
//!
//! A match is maximal if it can grow to neither side: the symbols there differ, or a text ends.
//! For a least length `L`, both sides are sampled by the [scan rule](crate::scan) with a tau of
//! about `L / 3`. A match's first `L` symbols then hold a sample at the same offset on both sides,
//! or lie in a run. Where many matches are long, an [`Lce`] index finds their ends. Hashes only propose pairs;
//! comparison of the texts decides.
//!
//! ```
//! use core::ops::ControlFlow;
//! use tausync::{Bytes, matches};
//!
//! let (reference, query) = ([Bytes::new(b"the cat sat on the mat")], [Bytes::new(b"a cat sang")]);
//! let mut found = Vec::new();
//! matches::maximal(&reference, &query, 4, 1, |m| {
//!     found.push((m.reference_start, m.query_start, m.len));
//!     ControlFlow::<()>::Continue(())
//! })?;
//! found.sort();
//! assert_eq!(found, [(3, 1, 7)]);
//! assert_eq!(matches::longest(&reference, &query, 1)?.map(|m| m.len), Some(7));
//! # Ok::<(), tausync::Error>(())
//! ```
//!
//! [`Lce`]: crate::lce::Lce

mod hash;
mod joint;
mod reference;
mod search;
mod table;
mod tasks;
mod windows;

use alloc::vec::Vec;
use core::ops::ControlFlow;

use joint::Joint;
use search::Search;
use tasks::each;

use crate::bits::Workspace;
use crate::error::Error;
use crate::text::Text;

/// The tasks that each thread gets before their matches are handed on.
const WAVE: usize = 8;

/// The matches that a task may hold. One that finds more is run again when its turn has come.
const HELD: usize = 1 << 15;

/// The least length that [`longest`] tries first: cheap, and reached by related texts.
const FIRST_GUESS: usize = 1024;

/// A maximal exact match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Match {
    /// Which of the query's texts holds it.
    pub query: usize,
    /// Where it starts in that text.
    pub query_start: usize,
    /// Which of the reference's texts holds it.
    pub reference: usize,
    /// Where it starts in that text.
    pub reference_start: usize,
    /// Its length.
    pub len: usize,
}

/// Calls `found` once for each maximal exact match of at least `min_len` symbols between a text of
/// `reference` and one of `query`, until it breaks; gives the value that it broke with.
///
/// Matches are never empty, so a `min_len` of 0 acts as 1. They come query text by query text, in
/// an order that does not depend on `threads`, which counts only with the `parallel` feature.
///
/// For `n` symbols and `k` matches it takes `O(n log n + k log n)` time, as long as hashes spread
/// as expected. Memory does not depend on `k`: a copy of the texts, and about `100 / min_len` bytes
/// for each symbol of the reference. That rises to about 20 bytes where `min_len` is under 11, and
/// inside passages that the reference repeats more than 16 to 128 times.
///
/// # Errors
///
/// [`Error::NoRoom`] if the heap is exhausted.
pub fn maximal<B, const BITS: u32, const WORD: u32>(
    reference: &[Text<'_, BITS, WORD>],
    query: &[Text<'_, BITS, WORD>],
    min_len: usize,
    threads: usize,
    mut found: impl FnMut(Match) -> ControlFlow<B>,
) -> Result<Option<B>, Error> {
    let mut copy = Vec::new();
    let joint = Joint::new(reference, query, &mut copy)?;
    let threads = if cfg!(feature = "parallel") { threads.max(1) } else { 1 };
    let search = Search::new(&joint, min_len.max(1), threads)?;

    for wave in search.tasks()?.chunks(threads.saturating_mul(WAVE)) {
        let ahead = if threads > 1 { wave } else { &[] };
        let mut held = each(ahead, threads, |task| {
            let mut held = Vec::new();
            let outcome = search.run(task, &mut |found| {
                let has_room = Workspace::push(&mut held, found).is_ok() && held.len() < HELD;
                if has_room { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            Ok(outcome.is_continue().then_some(held))
        })?
        .into_iter();
        let outcome = wave.iter().try_for_each(|task| match held.next().flatten() {
            Some(held) => held.into_iter().try_for_each(&mut found),
            None => search.run(task.clone(), &mut found),
        });
        if outcome.is_break() {
            return Ok(outcome.break_value());
        }
    }
    Ok(None)
}

/// A longest common factor of a text of `reference` and one of `query`, or `None` if they share no
/// symbol. Among several, the choice does not depend on `threads`.
///
/// It searches as [`maximal`] does for `O(log n)` least lengths at worst, and for one on related
/// genomes. Each search stops after `O(n)` matches.
///
/// # Errors
///
/// As for [`maximal`].
pub fn longest<const BITS: u32, const WORD: u32>(
    reference: &[Text<'_, BITS, WORD>],
    query: &[Text<'_, BITS, WORD>],
    threads: usize,
) -> Result<Option<Match>, Error> {
    let mut copy = Vec::new();
    let joint = Joint::new(reference, query, &mut copy)?;
    let len = |found: Option<Match>| found.map_or(0, |found| found.len);
    let longer = |a, b| if len(b) > len(a) { b } else { a };

    // No match is longer than `most`.
    let (mut best, mut most) = (None, joint.longest_possible());
    let (mut min_len, mut confirm) = (most.min(FIRST_GUESS), false);
    while len(best) < most {
        let search = Search::new(&joint, min_len, threads)?;
        let results = each(&search.tasks()?, threads, |task| {
            let (mut best, mut budget) = (None, task.len() / 16);
            let outcome = search.run(task, &mut |found| {
                (best, budget) = (longer(best, Some(found)), budget.saturating_sub(1));
                if budget > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            Ok((best, outcome.is_break()))
        })?;
        best = results.iter().map(|&(best, _)| best).fold(best, longer);
        if results.iter().all(|&(_, stopped)| !stopped) {
            most = len(best).max(min_len - 1);
        }
        // The best so far is often the answer, so every other search tries just past it.
        confirm = best.is_some() && !confirm;
        min_len = len(best) + 1 + if confirm { 0 } else { (most - len(best)) / 2 };
    }
    Ok(best)
}
