//! The result of a search.

/// A maximal exact match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Match {
    /// Which of the query's texts or strands holds it.
    pub query: usize,
    /// Where it starts in that text. For a reverse strand too, this is its least position in the
    /// text as given.
    pub query_start: usize,
    /// Which of the reference's texts holds it.
    pub reference: usize,
    /// Where it starts in that text.
    pub reference_start: usize,
    /// Its length.
    pub len: usize,
}
