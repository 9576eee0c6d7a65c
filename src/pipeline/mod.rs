//! What the scanner and the index share: from anchors to the positions of a set.

#[cfg(vectors)]
pub(crate) mod dense;
pub(crate) mod minima;
#[cfg(vectors)]
mod rivals;
pub(crate) mod sampler;
pub(crate) mod search;
pub(crate) mod sieve;

/// What takes a list of positions, a part at a time.
pub(crate) type Sink<'a> = dyn FnMut(&[u32]) -> Result<(), crate::bits::NoRoom> + 'a;
