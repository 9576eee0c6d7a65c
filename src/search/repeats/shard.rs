//! The search of one shard of a larger corpus, which also gives the samples that other shards must hear of.

use alloc::vec::Vec;

use super::buckets::Buckets;
use super::copies::Copies;
use super::corpus::{Corpus, Repeat};
use super::groups::Roles;
use super::options::Keep;
use super::search::settle;
use super::shape::Shape;
use crate::base::arch::vector::Isa;
use crate::base::arch::{Cpu, Kernel};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::progress::{Crew, Halt};
use crate::base::text::long_hash;

/// A sample. Equal windows of any two shards have samples with one hash.
#[derive(Clone, Copy)]
pub(crate) struct Export {
    pub(crate) hash: u64,
    /// It counts through all documents of the shard.
    pub(crate) position: u32,
    /// It serves the windows that start up to so many bytes before it.
    pub(crate) reach: u32,
}

/// The repeats within `documents`, and samples for at least the first copy of each window.
///
/// Without a `keep` nothing is searched, and the samples are those of all windows. The documents have under 4 GiB.
pub(crate) fn survey(
    documents: &[&[u8]],
    shape: Shape,
    keep: Option<Keep>,
    crew: Crew<'_>,
) -> Result<(Vec<Repeat>, Vec<Export>), Halt> {
    let corpus = Corpus::new(&[], documents)?;
    debug_assert!(u32::try_from(corpus.len()).is_ok());
    let (buckets, copies) = (Buckets::fill(&corpus, shape, crew)?, Copies::new(corpus.len())?);
    let marks = keep
        .map(|keep| settle(&corpus, &buckets, shape, Roles::of(keep), Some(&copies), crew))
        .transpose()?;
    let exporting =
        Exporting { corpus: &corpus, buckets: &buckets, copies: &copies, context: shape.context };
    let exports = Cpu::new(None)?.run(exporting)?;
    drop(buckets);
    let repeats = marks.map(|marks| corpus.ranges(marks.windows(), shape.window)).transpose()?;
    Ok((repeats.unwrap_or_default(), exports))
}

/// Hashes the contexts again, since an entry holds only a part of its hash.
struct Exporting<'a> {
    corpus: &'a Corpus<'a>,
    buckets: &'a Buckets,
    copies: &'a Copies,
    context: usize,
}

impl Kernel for Exporting<'_> {
    type Output = Result<Vec<Export>, NoRoom>;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> Self::Output {
        let (Self { corpus, buckets, copies, context }, mut exports) = (self, Vec::new());
        Workspace::reserve(&mut exports, buckets.len())?;
        for &entry in buckets.entries().flatten() {
            let position = buckets.layout.position(entry);
            if !copies.contains(position) {
                let (document, at) = corpus.locate(position);
                exports.push(Export {
                    hash: long_hash::of_bytes(document.get(at..at + context).or_bug()),
                    position: position as u32,
                    reach: buckets.layout.reach(entry) as u32,
                });
            }
        }
        Ok(exports)
    }
}
