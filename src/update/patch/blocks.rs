//! The blocks that two files share, of which there may be more than fit in memory.

use core::ops::ControlFlow;
use std::io::Write;

use super::spool::Kept;
use super::watch::Watch;
use super::{Error, Event, Options, Stage};
use crate::update::delta::{self, Block};

/// A block's three numbers.
type Record = [[u8; size_of::<usize>()]; 3];

pub(super) struct Blocks {
    records: Kept,
}

impl Blocks {
    pub(super) fn find(
        old: &[u8],
        new: &[u8],
        options: Options,
        watch: &Watch<'_>,
    ) -> Result<Self, Error> {
        let mut records = options.spool();
        let mut take = |event| match event {
            delta::Event::Sampled(bytes) | delta::Event::Searched(bytes) => watch.reach(bytes),
            delta::Event::Sets { finest_tau, sure_len, is_reduced } => {
                if is_reduced {
                    watch.report(Event::Reduced { finest_tau, sure_len })?;
                }
                watch.begin(Stage::Searching, new.len())
            }
            delta::Event::Block(Block { new_start, old_start, len }) => {
                let record: Record = [new_start, old_start, len].map(usize::to_ne_bytes);
                Ok(records.write_all(record.as_flattened())?)
            }
        };
        watch.begin(Stage::Sampling, old.len())?;
        let limits = delta::Options::new().memory(options.work_memory()).threads(options.threads);
        let mut failure = None;
        let mut visit = |event| {
            take(event)
                .map_err(|error| failure = Some(error))
                .map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        let check = || watch.advance(0).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        if delta::find_checking(old, new, limits, &mut visit, &check)?.is_break() {
            return Err(failure.unwrap_or(Error::Stopped));
        }
        Ok(Self { records: records.finish()? })
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Block> + Clone {
        self.records.as_chunks().0.as_chunks().0.iter().map(|record: &Record| {
            let [new_start, old_start, len] = record.map(usize::from_ne_bytes);
            Block::new(new_start, old_start, len)
        })
    }
}
