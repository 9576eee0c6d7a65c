//! The `tausync` command. `docs/command.md` is its manual.
//!
//! This module is public only for `main`, the Python package and the fuzzers. It is no part of the API,
//! and may change in any release.

// A panic here ends one run, and no firmware links this.
#![allow(
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::missing_errors_doc,
    clippy::unreachable
)]

mod commands;
mod io;
mod memory;
mod program;
pub mod questions;
pub mod repeats;
pub mod seeds;
pub mod threads;

pub use anyhow::Error;
pub use commands::delta::{advice, in_place, isa, limit};
pub use commands::matches::uncovered;
pub use commands::verify::claims;
pub use io::firmware::Firmware;
pub use io::jsonl;
pub use io::output::{Caller, Output, WriteError};
pub use io::report::gather_warnings;
pub use io::{
    format::Format as SetFormat,
    input::{Contents, Format, Input, letter},
};
pub use memory::{collect, is_exhausted, push};
pub use program::run;
