//! The steps of a search, in their order.

use alloc::vec::Vec;

use super::buckets::{self, Buckets};
use super::copies::Copies;
use super::corpus::{Corpus, Repeat};
use super::groups::{Groups, Roles};
use super::marks::Marks;
use super::options::Options;
use super::shape::Shape;
use crate::base::bits::{NoRoom, clamp};
use crate::base::progress::{Crew, Halt};

/// The most bytes that a sample takes while its bucket is settled.
const IN_CROWD: usize = 200;

pub(super) fn search(
    documents: &[&[u8]],
    min_len: usize,
    options: Options<'_>,
    crew: Crew<'_>,
) -> Result<Vec<Repeat>, Halt> {
    let corpus = Corpus::new(options.against.unwrap_or_default(), documents)?;
    let shape = Shape::new(min_len.max(1));
    let roles = match options.against {
        Some(_) => Roles::Split(corpus.boundary()),
        None => Roles::of(options.keep),
    };
    let buckets = Buckets::fill(&corpus, shape, crew)?;
    if let Some(room) = options.room {
        let at_once = buckets.largest().saturating_mul(options.threads.max(1)).min(buckets.len());
        let marks = clamp(corpus.len() / shape.window as u64 * 8);
        let needed = at_once.saturating_mul(IN_CROWD).saturating_add(8 * buckets.len() + marks);
        if needed > room {
            return Err(NoRoom { needed, available: room }.into());
        }
    }
    let marks = settle(&corpus, &buckets, shape, roles, None, crew)?;
    drop(buckets);
    Ok(corpus.ranges(marks.windows(), shape.window)?)
}

/// Marks the repeated windows around all samples, and advances the `crew` by the length of the `corpus`.
pub(super) fn settle(
    corpus: &Corpus<'_>,
    buckets: &Buckets,
    shape: Shape,
    roles: Roles,
    copies: Option<&Copies>,
    crew: Crew<'_>,
) -> Result<Marks, Halt> {
    let marks = Marks::new(corpus.len(), shape.window)?;
    let new_state = || (Groups::new(shape, roles, &marks, copies, crew), buckets::Room::default());
    crew.each(0..buckets.count(), new_state, |(groups, room), bucket| {
        groups.settle_all(corpus, buckets.recurring(bucket, room)?, buckets.layout)?;
        crew.advance(buckets.share(bucket, corpus.len()))
    })?;
    Ok(marks)
}
