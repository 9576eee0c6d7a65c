//! The tables of a reference, for one least length.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::{ControlFlow, Range};

use super::extend::LazyLce;
use super::joined::Joined;
use super::listed::ListedLmers;
use super::lmers::{Buffers, Lmers, Stretch};
use super::samples::{SampleTable, ShardShape};
use super::shard::{CROWDED, Pile};
use super::sorted::crowds::Crowds;
#[cfg(feature = "std")]
use super::sorted::groups::Groups;
use super::strand::Strand;
use super::tasks::{self, Tasks};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::error::Error;
use crate::base::progress::{Crew, Halt};
use crate::base::text::Text;

/// Which matches a search of the tables reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    All,
    /// Enough matches to tell which are unique. The search may leave out a match that two reported ones equal in the
    /// query or that a longer one covers there, and report one that could grow to the left.
    Covering,
}

pub(super) struct Prepared<'a, const BITS: u32, const WORD: u32> {
    pub(super) texts: Joined<Text<'a, BITS, WORD>>,
    pub(super) lmers: Lmers,
    pub(super) samples: SampleTable,
    pub(super) listed: ListedLmers,
    /// For [`Wanted::Covering`] only. `listed` then lacks the L-mers of crowded samples.
    pub(super) crowds: Option<Crowds>,
    #[cfg(feature = "std")]
    pub(super) groups: Groups,
    pub(super) index: LazyLce<'a>,
}

impl<'a, const BITS: u32, const WORD: u32> Prepared<'a, BITS, WORD> {
    pub(super) fn new(
        texts: &[Text<'a, BITS, WORD>],
        min_len: usize,
        wanted: Wanted,
        threads: usize,
    ) -> Result<Self, Error> {
        Ok(Self::build(texts, min_len, wanted, Crew::<Infallible>::unwatched(threads))?)
    }

    /// It calls `check` now and then, and ends with its error.
    pub(super) fn new_with<E: From<Error> + From<NoRoom> + Send>(
        texts: &[Text<'a, BITS, WORD>],
        min_len: usize,
        wanted: Wanted,
        threads: usize,
        check: impl Fn() -> Result<(), E> + Sync,
    ) -> Result<Self, E> {
        let watcher = |_| check().map_or_else(ControlFlow::Break, ControlFlow::Continue);
        Self::build(texts, min_len, wanted, Crew::watched(threads, &watcher)).map_err(|halt| {
            match halt {
                Halt::Failed(Error::NoRoom(full)) => full.into(),
                Halt::Failed(error) => error.into(),
                Halt::Stopped(error) => error,
            }
        })
    }

    pub(super) fn build<B: Send>(
        texts: &[Text<'a, BITS, WORD>],
        min_len: usize,
        wanted: Wanted,
        crew: Crew<'_, B>,
    ) -> Result<Self, Halt<B>> {
        let most = usize::try_from(CROWDED).unwrap_or(usize::MAX - 1);
        let (texts, lmers) = (Joined::new(texts, Text::len, most)?, Lmers::new(min_len.max(1)));
        let shape = ShardShape::new(lmers.expected_samples(texts.end()));
        let tasks = Tasks::new(texts.end(), lmers.len);
        let workers = tasks::workers(crew.threads, tasks.iter().len());
        let mut shares = crew.each(tasks.iter(), Gathered::default, |share, task| {
            if share.piles.is_empty() {
                share.piles = shape.piles(workers)?;
            }
            Ok(share.gather(&texts, &lmers, shape, task)?)
        })?;

        let gaps = Workspace::collect(shares.iter_mut().flat_map(|share| share.gaps.drain(..)))?;
        let mut piles = Workspace::collect(shares.into_iter().map(|share| share.piles))?;
        // A sample stands for about tau L-mers, so trying as many pairs costs no more than those.
        let (samples, crowded) =
            SampleTable::new(shape, &mut piles, lmers.tau.clamp(32, 128), crew)?;
        let index = LazyLce::new(&texts)?;
        let (crowds, crowded) = match wanted {
            Wanted::All => (None, crowded),
            Wanted::Covering => {
                (Some(Crowds::new(&texts, &index, &lmers, crowded, crew)?), Vec::new())
            }
        };
        let listed = ListedLmers::new(&texts, &lmers, gaps, crowded, crew)?;
        Ok(Self {
            texts,
            lmers,
            samples,
            listed,
            crowds,
            #[cfg(feature = "std")]
            groups: Groups::default(),
            index,
        })
    }
}

/// What one thread has found in the reference.
#[derive(Default)]
struct Gathered {
    buffers: Buffers,
    piles: Vec<Pile>,
    gaps: Vec<Stretch>,
}

impl Gathered {
    /// Keeps the samples and gaps that the L-mers in `task` belong to.
    fn gather<const BITS: u32, const WORD: u32>(
        &mut self,
        texts: &Joined<Text<'_, BITS, WORD>>,
        lmers: &Lmers,
        shape: ShardShape,
        task: Range<usize>,
    ) -> Result<(), NoRoom> {
        for (part, positions) in texts.within(task) {
            let strand = Strand::forward(part.symbols);
            let Some(piece) = lmers.piece(strand, positions, &mut self.buffers)? else {
                continue;
            };
            let origin = part.start + piece.origin;
            for sample in piece.own_samples().iter().map(|&sample| sample as usize) {
                let (shard, fingerprint) = shape.place(lmers.sample_key(piece.text, sample));
                if let Some(pile) = self.piles.get_mut(shard).none_is_bug() {
                    pile.push(fingerprint, (origin + sample) as u64)?;
                }
            }
            for (_, Stretch { starts, period }) in piece.gaps() {
                let starts = origin + starts.start..origin + starts.end;
                Workspace::push(&mut self.gaps, Stretch { starts, period })?;
            }
        }
        Ok(())
    }
}
