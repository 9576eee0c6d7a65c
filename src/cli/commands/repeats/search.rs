//! What `repeats` and `dedup` share: their options, and how they show progress.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{ValueEnum, ValueHint};

use crate::cli::commands::options;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::warn;
use crate::cli::repeats::{Host, Kind, Means, Query, Request};

/// The values of `--keep`.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Keep {
    /// The first copy of a passage does not count
    First,
    /// Every copy counts
    None,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The corpus, in order: JSONL or any other files, plain or compressed, or folders of them
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,

    /// The least length of a repeated passage, in bytes
    #[arg(long, value_name = "L", value_parser = options::length)]
    min_len: usize,

    /// Which copy of a passage is no repeat [default: first]
    #[arg(long, value_enum, value_name = "COPY")]
    keep: Option<Keep>,

    /// Count only the passages that occur in this file or folder, such as a test set; it may be given again
    #[arg(long, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    against: Vec<PathBuf>,

    /// For JSONL: the field that holds the document
    #[arg(long, value_name = "NAME", default_value = "text")]
    field: String,

    /// The same for the files of --against [default: --field]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_field: Option<String>,

    /// For JSONL: pass over a line that is broken or lacks the field, and count it
    #[arg(long)]
    skip_bad: bool,

    /// How to read the files
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    input: Kind,

    /// The most memory to use, such as 4G; the result does not depend on it [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = options::file_size)]
    memory: Option<u64>,

    /// Keep the work files of a corpus that does not fit --memory here, so that a job that is killed can go on
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    work_dir: Option<PathBuf>,

    #[command(flatten)]
    threads: options::Threads,
}

impl Args {
    /// The request of `repeats`.
    pub fn request(&self) -> Result<Request> {
        let has_against = !self.against.is_empty();
        ensure!(
            !has_against || self.keep != Some(Keep::First),
            "with --against, every copy of a passage from those files counts; leave out --keep"
        );
        let against_field = self.against_field.as_ref().unwrap_or(&self.field);
        let query = Query {
            min_len: self.min_len,
            keeps_first: self.keep != Some(Keep::None),
            field: self.field.clone(),
            against_field: has_against.then(|| against_field.clone()),
            mark: None,
            skips_bad: self.skip_bad,
            kind: self.input,
        };
        let (memory, work_dir) = (self.memory, self.work_dir.clone());
        let means = Means { threads: self.threads.get(), memory, work_dir, room: None };
        let (corpus, against) = (self.files.clone(), self.against.clone());
        Ok(Request { corpus, against, query, output: None, means })
    }
}

impl Host for Progress {
    fn step(&self, name: &'static str, amount: Option<u64>) {
        match amount {
            Some(amount) => self.step_by_share(name, amount as usize),
            None => self.step_through_some(name),
        }
    }

    fn advance(&self, amount: usize) -> Result<()> {
        if amount > 0 {
            Progress::advance(self, amount);
        }
        Ok(())
    }

    fn warn(&self, message: String) {
        warn(message);
    }
}
