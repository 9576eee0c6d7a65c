//! Any number of questions to a stored set, for the command and for Python.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use clap::ValueEnum;

use crate::Workspace;
use crate::set::{Compact, Set};

/// A question to the compact form saves about the time that it takes to build for so many members.
const MEMBERS_FOR_QUESTION: u64 = 16;

#[derive(Clone, Copy, ValueEnum)]
pub enum Operation {
    /// The number of positions below X
    Rank,
    /// The position with X smaller ones
    Select,
    /// The greatest position that is at most X
    Pred,
    /// The least position that is at least X
    Succ,
}

/// The questions to one set. It builds the compact form once that pays.
#[derive(Default)]
pub struct Questions {
    count: AtomicU64,
    /// `None` if it could not be built. The set itself then answers.
    compact: OnceLock<Option<Box<Compact<'static>>>>,
}

impl Questions {
    /// Gives `answer` the result for each of the `numbers`. The `set` is the same in every call.
    pub fn ask(
        &self,
        set: &Set<'_>,
        operation: Operation,
        numbers: &[u64],
        mut answer: impl FnMut(Option<u64>),
    ) {
        let count = self.count.fetch_add(numbers.len() as u64, Relaxed) + numbers.len() as u64;
        let build = || Compact::from_set(set, &mut Workspace::heap()).ok().map(Box::new);
        let pays = count > MEMBERS_FOR_QUESTION + set.len() / MEMBERS_FOR_QUESTION;
        let compact = if pays { self.compact.get_or_init(build).as_ref() } else { None };
        match (compact, operation) {
            (Some(set), Operation::Rank) => set.rank_many(numbers, |rank| answer(Some(rank))),
            (Some(set), Operation::Select) => set.select_many(numbers, answer),
            (Some(set), Operation::Pred) => set.pred_many(numbers, answer),
            (Some(set), Operation::Succ) => set.succ_many(numbers, answer),
            (None, Operation::Rank) => numbers.iter().for_each(|&x| answer(Some(set.rank(x)))),
            (None, Operation::Select) => numbers.iter().for_each(|&x| answer(set.select(x))),
            (None, Operation::Pred) => numbers.iter().for_each(|&x| answer(set.pred(x))),
            (None, Operation::Succ) => numbers.iter().for_each(|&x| answer(set.succ(x))),
        }
    }
}
