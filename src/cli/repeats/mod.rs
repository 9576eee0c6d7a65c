//! The repeats of a corpus in files, for the commands `repeats` and `dedup` and for Python. `docs/repeats.md` and
//! `docs/large-corpora.md` are their manual.
//!
//! A [`Request`] becomes [`Work`], which is searched whole if it fits the budget (`in_memory`), and otherwise in
//! `passes`. Either gives each file's ranges as `spans`, from which come the rows, the summary and the outputs.

mod array;
mod budget;
pub mod cuts;
mod disk;
mod documents;
mod found;
mod host;
mod in_memory;
mod machine;
mod names;
mod passes;
mod request;
mod rewrite;
mod scratch;
mod search;
mod spans;
mod summary;
pub mod top;
mod work;

pub use found::Found;
pub use host::{Executor, Host, Table, Tables, commit};
pub use machine::keep_heap_tight;
pub use passes::run_task;
pub use request::{Means, Query, Request};
pub use search::{dedup, search};
pub use spans::Span;
pub use summary::Summary;
pub use work::Work;

pub use crate::cli::io::corpus::Kind;
