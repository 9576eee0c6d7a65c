//! The file that says what a job is, for its tasks and for a run that takes it up again.

use std::ffi::OsString;
use std::path::{Path, absolute};

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::folder::{Folder, JOB};
use super::layout::Layout;
use crate::cli::io::compression::Compression;
use crate::cli::io::corpus::{File, Kind, Stamp};
use crate::cli::repeats::request::Query;
use crate::cli::repeats::scratch::{JOB_FOLDER, Scratch};
use crate::cli::repeats::work::Work;

/// All who share a job's files must agree on these: the release, the files' layout, and the order of a number's bytes.
pub fn version() -> String {
    let order = if cfg!(target_endian = "big") { "big" } else { "little" };
    format!("{} (work files 2, {order}-endian)", env!("CARGO_PKG_VERSION"))
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Input {
    path: OsString,
    stamp: Stamp,
    kind: Kind,
    compression: Option<Compression>,
}

/// Its paths are absolute.
#[derive(Serialize, Deserialize)]
pub struct Stored {
    version: String,
    pub token: u64,
    query: Query,
    inputs: Vec<Input>,
    first: usize,
    outputs: Vec<OsString>,
    pub layout: Layout,
}

fn input(file: &File) -> Result<Input> {
    let File { path, stamp, kind, compression, .. } = file;
    Ok(Input {
        path: absolute(path)?.into(),
        stamp: *stamp,
        kind: *kind,
        compression: *compression,
    })
}

fn outputs(work: &Work) -> impl Iterator<Item = Result<OsString>> {
    work.outputs.iter().map(|path| Ok(absolute(path)?.into()))
}

impl Stored {
    pub fn new(work: &Work, layout: Layout) -> Result<Self> {
        use std::hash::{BuildHasher, RandomState};

        Ok(Self {
            version: version(),
            token: RandomState::new().hash_one(std::time::SystemTime::now()),
            query: work.query.clone(),
            inputs: work.files.iter().map(input).collect::<Result<_>>()?,
            first: work.first,
            outputs: outputs(work).collect::<Result<_>>()?,
            layout,
        })
    }

    pub fn load(work_dir: &Path) -> Result<Self> {
        let index = Folder::named(work_dir, 0).index(JOB)?;
        let other: String = index.note()?;
        if other != version() {
            bail!(refusal(work_dir, &format!("it is one of tausync {other}")));
        }
        index.note()
    }

    /// An error unless this is the job for that `work`.
    pub fn check(&self, work: &Work, work_dir: &Path) -> Result<()> {
        let refusal = |cause: &str| refusal(work_dir, cause);
        ensure!(self.query == work.query, refusal("its options were others"));
        ensure!(
            (self.inputs.len(), self.first) == (work.files.len(), work.first),
            refusal("its inputs were others")
        );
        for (stored, file) in self.inputs.iter().zip(&work.files) {
            let now = input(file)?;
            ensure!(stored.path == now.path, refusal("its inputs were others"));
            ensure!(*stored == now, refusal(&format!("{} has changed since", file.label())));
        }
        let has_same_outputs = self.outputs.len() == work.outputs.len()
            && outputs(work)
                .zip(&self.outputs)
                .all(|(now, then)| now.is_ok_and(|now| now == *then));
        ensure!(has_same_outputs, refusal("its outputs were others"));
        Ok(())
    }

    pub fn into_parts(self, scratch: Scratch) -> (Work, Layout) {
        let file = |Input { path, stamp, kind, compression }| File {
            path: path.into(),
            stamp,
            kind,
            compression,
            ..File::default()
        };
        let files = self.inputs.into_iter().map(file).collect();
        let outputs = self.outputs.into_iter().map(Into::into).collect();
        (Work { query: self.query, files, first: self.first, outputs, scratch }, self.layout)
    }
}

pub fn refusal(work_dir: &Path, cause: &str) -> String {
    format!(
        "{} holds an unfinished job, and {cause}; to start anew, remove that folder or give another --work-dir",
        work_dir.join(JOB_FOLDER).display()
    )
}
