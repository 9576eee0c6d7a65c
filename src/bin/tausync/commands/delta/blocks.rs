//! The blocks that two files share, of which there may be more than fit in memory.

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::Result;
use tausync::delta::{self, Block, Event, Options};

use super::budget::Budget;
use crate::io::progress::Progress;
use crate::io::spool::Kept;

/// A block's three numbers.
type Record = [[u8; size_of::<usize>()]; 3];

pub struct Blocks {
    records: Kept,
    /// What the summary adds if finer sets were left out.
    pub remark: String,
}

impl Blocks {
    pub fn find(
        [old, new]: [&[u8]; 2],
        (budget, threads): (Budget, usize),
        progress: &Progress,
    ) -> Result<Self> {
        let memory = budget.work();
        let (mut records, mut remark) = (budget.spool(), String::new());
        progress.step_through("sampling OLD", old.len());
        let failure = delta::find(
            old,
            new,
            Options::new().memory(memory).threads(threads),
            |event| {
                match event {
                    Event::Sampled(bytes) | Event::Searched(bytes) => progress.reach(bytes),
                    Event::Sets { finest_tau, sure_len, is_reduced } => {
                        if is_reduced {
                            remark = format!(
                                "; to fit --memory, the sets finer than tau {finest_tau} were left out, \
                             so matches of under {sure_len} bytes may be missed"
                            );
                        }
                        progress.step_through("searching NEW", new.len());
                    }
                    Event::Block(Block { new_start, old_start, len, .. }) => {
                        let record: Record = [new_start, old_start, len].map(usize::to_ne_bytes);
                        if let Err(error) = records.write_all(record.as_flattened()) {
                            return ControlFlow::Break(error);
                        }
                    }
                    _ => {}
                }
                ControlFlow::Continue(())
            },
        )?;
        failure.map_or(Ok(()), Err)?;
        Ok(Self { records: records.finish()?, remark })
    }

    pub fn iter(&self) -> impl Iterator<Item = Block> + Clone {
        self.records.as_chunks().0.as_chunks().0.iter().map(|record: &Record| {
            let [new_start, old_start, len] = record.map(usize::from_ne_bytes);
            Block::new(new_start, old_start, len)
        })
    }
}
