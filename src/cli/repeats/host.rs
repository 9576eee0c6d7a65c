//! What a search needs of the program that runs it: the command, or Python.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::OnceLock;

use anyhow::Result;

use crate::base::progress::Halt;
use crate::cli::io::jsonl::Fields;
use crate::cli::io::output::{Caller, Output};
use crate::repeats::{self, Options, Repeat};

pub trait Host: Sync {
    /// A step begins, whose work has this `amount` if that is known. Otherwise it counts bytes.
    fn step(&self, _name: &'static str, _amount: Option<u64>) {}

    /// So much more of the step is done, which may be 0. An error ends the search.
    fn advance(&self, amount: usize) -> Result<()>;

    fn warn(&self, message: String);

    /// `None` if it reads no Parquet.
    fn tables(&self) -> Option<&dyn Tables> {
        None
    }

    /// `None` if tasks run on threads.
    fn executor(&self) -> Option<&dyn Executor> {
        None
    }
}

pub trait Executor {
    /// Has `run_task` called with each ticket, anywhere and at least once, and waits for all.
    fn run(&self, tickets: Vec<Vec<u8>>) -> Result<()>;
}

pub trait Tables {
    fn open(&self, path: &Path, fields: Fields<'_>) -> Result<Box<dyn Table + '_>>;
}

/// A Parquet file.
pub trait Table {
    /// For each row group, about the bytes of its documents.
    fn sizes(&mut self) -> Result<Vec<u64>>;

    /// Whether the documents are strings, and not any bytes.
    fn is_utf8(&mut self) -> Result<bool>;

    /// Gives `each` the documents of a row group. A null is an empty one.
    fn read(&mut self, group: usize, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>;

    /// Writes the next row group of a copy, with these `cuts` of its rows made or marked.
    fn write(&mut self, group: usize, cuts: &[Repeat], out: &mut dyn Write) -> Result<()>;

    /// Writes the end of the copy.
    fn finish(&mut self, out: &mut dyn Write) -> Result<()>;
}

/// Ends an `output`. Others may follow, so a request to end the run keeps its effect.
pub fn commit(output: Output, host: &dyn Host) -> Result<()> {
    let mut warnings = Vec::new();
    let outcome = Output::commit_for(Caller::Host, [output], &mut warnings);
    warnings.into_iter().for_each(|message| host.warn(message));
    outcome
}

/// The library's search, which calls `advance`.
pub(super) fn find(
    documents: &[&[u8]],
    min_len: usize,
    options: Options<'_>,
    advance: impl Fn(usize) -> Result<()> + Sync,
) -> Result<Vec<Repeat>> {
    watched(advance, |watcher| {
        repeats::find_with(documents, min_len, options, watcher)?.ok_or(Halt::Stopped(()))
    })
}

/// Does the library's `work`, which gets a watcher that calls `advance`.
pub(super) fn watched<T>(
    advance: impl Fn(usize) -> Result<()> + Sync,
    work: impl FnOnce(&(dyn Fn(usize) -> ControlFlow<()> + Sync)) -> Result<T, Halt>,
) -> Result<T> {
    let cause = OnceLock::new();
    let outcome = work(&|amount| match advance(amount) {
        Ok(()) => ControlFlow::Continue(()),
        Err(error) => {
            cause.get_or_init(|| error);
            ControlFlow::Break(())
        }
    });
    outcome.map_err(|halt| match halt {
        Halt::Failed(error) => error.into(),
        Halt::Stopped(()) => cause.into_inner().expect("only an error stops it"),
    })
}
