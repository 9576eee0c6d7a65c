//! The functions and classes that Python sees.

mod arrays;
mod callback;
mod chunks;
mod corpus;
mod destination;
mod failure;
mod index;
mod interrupt;
mod matches;
mod one_pass;
mod parquet;
mod patches;
mod raw;
mod repeats;
mod sample;
mod sequences;
mod source;
mod stored;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        chunks::chunk_ends,
        corpus::{dedup_files, repeats_files, run_task},
        failure::NotSynchronizing,
        index::{Index, Lce, runs, verify},
        matches::Reference,
        patches::{describe_patch, diff, patch, patch_in_place, read_firmware},
        repeats::repeats,
        sample::{sample, seeds},
        sequences::{Batch, Reader},
        stored::File,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit status. It may also end the process.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tausync::cli::run(arguments))
    }
}
