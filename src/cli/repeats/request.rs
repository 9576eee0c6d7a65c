//! What the user asks for.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::cli::io::corpus::Kind;
use crate::cli::io::jsonl::Fields;
use crate::repeats::Keep;

pub struct Request {
    /// Files and folders.
    pub corpus: Vec<PathBuf>,
    pub against: Vec<PathBuf>,
    pub query: Query,
    /// For `dedup`: the folder of its outputs.
    pub output: Option<PathBuf>,
    pub means: Means,
}

/// The options that the result depends on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Query {
    pub min_len: usize,
    pub keeps_first: bool,
    pub field: String,
    /// The field of the files that the corpus is only compared with. It is `None` unless those are asked for.
    pub against_field: Option<String>,
    /// The field that `dedup` adds, if it is to cut nothing.
    pub mark: Option<String>,
    pub skips_bad: bool,
    pub kind: Kind,
}

impl Query {
    pub(super) fn keep(&self) -> Keep {
        if self.keeps_first { Keep::First } else { Keep::None }
    }

    pub(super) fn fields(&self, is_against: bool) -> Fields<'_> {
        match &self.against_field {
            Some(text) if is_against => Fields { text, added: None },
            _ => Fields { text: &self.field, added: self.mark.as_deref() },
        }
    }
}

/// The options that it does not depend on.
#[derive(Clone, Default)]
pub struct Means {
    pub threads: usize,
    /// In bytes. With an executor it is that of each task.
    pub memory: Option<u64>,
    pub work_dir: Option<PathBuf>,
    /// For tests: work in passes, with tasks that hold about so many bytes, however few.
    pub room: Option<usize>,
}
