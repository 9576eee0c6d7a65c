//! The blocks that two files share, of which there may be more than fit in memory.

use core::ops::ControlFlow;
use std::io::Write;

use super::spool::Kept;
use super::{Error, Event, Options, Stage};
use crate::base::progress::Job;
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
        job: &mut Job<'_, Event>,
    ) -> Result<Self, Error> {
        let mut records = options.spool();
        job.report(Event::Began(Stage::Sampling, old.len()))?;
        let crew = job.crew;
        let mut take = |event| -> Result<(), Error> {
            match event {
                delta::Event::Sampled(bytes) | delta::Event::Searched(bytes) => {
                    job.report(Event::Reached(bytes))?
                }
                delta::Event::Sets { finest_tau, sure_len, is_reduced } => {
                    if is_reduced {
                        job.report(Event::Reduced { finest_tau, sure_len })?;
                    }
                    job.report(Event::Began(Stage::Searching, new.len()))?;
                }
                delta::Event::Block(Block { new_start, old_start, len }) => {
                    let record: Record = [new_start, old_start, len].map(usize::to_ne_bytes);
                    records.write_all(record.as_flattened())?;
                }
            }
            Ok(())
        };
        let visit = |event| take(event).map_or_else(ControlFlow::Break, ControlFlow::Continue);
        if let ControlFlow::Break(failure) =
            delta::find_by(crew, [old, new], options.work_memory(), visit)?
        {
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
