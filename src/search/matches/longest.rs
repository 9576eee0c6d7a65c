//! A longest match, by searches for one least length after another.

use super::Match;
use super::joined::Joined;
use super::prepared::{Prepared, Wanted};
use super::search::Searcher;
use super::strand::Strand;
use super::tasks::{self, Tasks};
use crate::base::bits::Workspace;
use crate::base::error::Error;
use crate::base::progress::Halt;
use crate::base::text::Text;

/// The least length that is tried first: cheap, and reached by related texts.
const FIRST_GUESS: usize = 1024;

/// A longest common factor of a text of `reference` and one of `query`, or `None` if they share no
/// symbol. Among several, the choice does not depend on `threads`.
///
/// It searches as [`maximal`](super::maximal) does for `O(log n)` least lengths at worst, and for
/// one on related genomes. Each search stops after `O(n)` matches.
///
/// ```
/// use tausync::{Bytes, matches};
///
/// let found = matches::longest(&[Bytes::new(b"synchronize")], &[Bytes::new(b"chronicle")], 1)?;
/// assert_eq!(found.map(|found| (found.reference_start, found.len)), Some((3, "chroni".len())));
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// As for [`Reference::new`](super::Reference::new).
pub fn longest<const BITS: u32, const WORD: u32>(
    reference: &[Text<'_, BITS, WORD>],
    query: &[Text<'_, BITS, WORD>],
    threads: usize,
) -> Result<Option<Match>, Error> {
    let query = Workspace::collect(query.iter().copied().map(Strand::forward))?;
    longest_where(reference, &query, threads, |_| true)
}

/// [`longest`] among the maximal matches that `is_wanted` accepts, for a query that may have reverse
/// strands. The others cost time too.
///
/// # Errors
///
/// As for [`Reference::new`](super::Reference::new).
pub fn longest_where<const BITS: u32, const WORD: u32>(
    reference: &[Text<'_, BITS, WORD>],
    query: &[Strand<'_, BITS, WORD>],
    threads: usize,
    is_wanted: impl Fn(Match) -> bool + Sync,
) -> Result<Option<Match>, Error> {
    // No match is longer than `most`.
    let most = [reference.iter().map(Text::len).max(), query.iter().map(Strand::len).max()];
    let mut most = most.into_iter().min().flatten().unwrap_or(0);
    let (query, mut best) = (Joined::of_strands(query)?, None);
    let (mut min_len, mut confirm) = (most.min(FIRST_GUESS), false);
    while len(best) < most {
        let reference = Prepared::new(reference, min_len, Wanted::All, threads)?;
        let tasks = Tasks::new(query.end(), min_len);
        // For each task, its longest match and whether it has seen all.
        let mut results = Workspace::collect(tasks.iter().map(|_| (None, true)))?;
        let (work, new_search) = (tasks.iter().zip(&mut results), || Searcher::new(&reference));
        tasks::each(work, threads, new_search, |search, (task, (best, is_whole))| {
            let mut budget = task.len() / 16;
            let outcome = search.run(&query, task, &mut |found| {
                if !is_wanted(found) {
                    return Ok(());
                }
                (*best, budget) = (longer(*best, Some(found)), budget.saturating_sub(1));
                if budget > 0 { Ok(()) } else { Err(Halt::Stopped(())) }
            });
            *is_whole = outcome.is_ok();
            if let Err(Halt::Failed(error)) = outcome { Err(error) } else { Ok(()) }
        })?;
        best = results.iter().map(|&(best, _)| best).fold(best, longer);
        if results.iter().all(|&(_, is_whole)| is_whole) {
            most = len(best).max(min_len - 1);
        }
        // The best so far is often the answer, so every other search tries just past it.
        confirm = best.is_some() && !confirm;
        min_len = len(best) + 1 + if confirm { 0 } else { (most - len(best)) / 2 };
    }
    Ok(best)
}

fn len(found: Option<Match>) -> usize {
    found.map_or(0, |found| found.len)
}

fn longer(a: Option<Match>, b: Option<Match>) -> Option<Match> {
    if len(b) > len(a) { b } else { a }
}
