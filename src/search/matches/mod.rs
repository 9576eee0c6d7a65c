//! Maximal exact matches between two collections of texts.
//!
//! A match is maximal if it can grow to neither side: the symbols there differ, or a text ends.
//! For a least length `L`, both sides are sampled with a tau of about `L / 3`, by the faster of
//! [`scan`](crate::scan) and [`bitscan`](crate::bitscan). A match's first `L` symbols then hold a sample
//! at the same offset on both sides, or lie in a run. Where many matches are long, an [`Lce`] index
//! finds their ends. Hashes only propose pairs; comparison of the texts decides.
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
//! A [`Reference`] is built once and asked many times, for one [`Strand`] of a query or for both.
//! [`Unique`] does the same for the matches whose string occurs once in the reference.
//! [`Records`] makes the texts and strands of sequences, in which an N matches nothing.
//!
//! [`Lce`]: crate::lce::Lce

// An L-mer is a fragment of `L` symbols, and each match starts with two equal ones (`lmers`). The search is:
//
//     put the reference's samples into a hash table, by their contexts            (`samples`, `shard`)
//     list the L-mers that hold no sample, or only one of a frequent context      (`listed`, `table`)
//     for each piece of the query:                                                (`tasks`, `relay`)
//         look up each sample, and each L-mer that holds none                     (`search`)
//         extend each pair that is found to the left, and then to the right       (`extend`)
//
// A frequent context is called crowded, and its samples a crowd. For unique matches, crowds are sorted
// (`sorted`) so that most of their pairs need no visit (`shortcut`).
mod extend;
mod found;
mod hash;
mod joined;
mod listed;
mod lmers;
mod longest;
mod prepared;
mod records;
mod reference;
mod relay;
mod samples;
mod search;
mod shard;
mod shortcut;
mod sorted;
mod strand;
mod symbols;
mod table;
mod tasks;
mod unique;

use core::ops::ControlFlow;

pub use found::Match;
pub use longest::{longest, longest_where};
pub use records::{Query, Records};
pub use reference::Reference;
pub use strand::Strand;
pub use unique::Unique;

use crate::base::bits::Workspace;
use crate::base::error::Error;
use crate::base::text::Text;

/// Calls `found` once for each maximal exact match of at least `min_len` symbols between a text of
/// `reference` and one of `query`, until it breaks; gives the value that it broke with.
///
/// Matches are never empty, so a `min_len` of 0 acts as 1. They come query text by query text, in
/// an order that does not depend on `threads`, which counts only with the `parallel` feature.
///
/// This builds a [`Reference`] and asks it once. The costs are given there.
///
/// # Errors
///
/// As for [`Reference::new`].
pub fn maximal<B, const BITS: u32, const WORD: u32>(
    reference: &[Text<'_, BITS, WORD>],
    query: &[Text<'_, BITS, WORD>],
    min_len: usize,
    threads: usize,
    found: impl FnMut(Match) -> ControlFlow<B>,
) -> Result<Option<B>, Error> {
    let query = Workspace::collect(query.iter().copied().map(Strand::forward))?;
    Reference::new(reference, min_len, threads)?.maximal(&query, threads, found)
}
