//! Arguments that several commands share.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueHint;

use crate::input::{Format, Input};

/// More threads would only cost memory.
const MAX_THREADS: usize = 256;

/// `INPUT`, `--input` and `--record`.
#[derive(clap::Args)]
pub struct Text {
    /// The text: any file, FASTA or FASTQ, plain or compressed; - is standard input
    #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// How to read INPUT
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    pub input: Format,

    /// Read only the record of this name from a sequence file
    #[arg(long, value_name = "NAME")]
    pub record: Option<OsString>,
}

impl Text {
    pub fn open(&self) -> Result<Input> {
        Input::open(&self.path, self.input)?.only(self.record.as_deref())
    }
}

/// `--threads`.
#[derive(clap::Args)]
pub struct Threads {
    /// The most threads to use; the result does not depend on it [default: the available cores]
    #[arg(long, value_name = "N", value_parser = positive)]
    threads: Option<usize>,
}

impl Threads {
    pub fn get(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.unwrap_or_else(cores).min(MAX_THREADS)
    }
}

/// Parses a number that must be at least 1, such as tau.
pub fn positive(text: &str) -> Result<usize, String> {
    match text.trim().parse() {
        Ok(0) => Err("it must be at least 1".into()),
        Ok(number) => Ok(number),
        Err(_) => Err(format!("expected a whole number from 1 to {}", usize::MAX)),
    }
}
