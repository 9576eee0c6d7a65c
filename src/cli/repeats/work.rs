//! A request whose files are listed and identified.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use super::budget::{Budget, MIB, THREAD};
use super::host::Host;
use super::names;
use super::request::{Query, Request};
use super::scratch::{JOB_FOLDER, Scratch, make_folder};
use crate::cli::io::corpus::{self, File, Kind};
use crate::cli::io::input;
use crate::cli::io::jsonl::Fields;
use crate::cli::threads;

pub struct Work {
    pub query: Query,
    /// Those that are only compared with, and then those of the corpus.
    pub files: Vec<File>,
    /// The index of the corpus's first.
    pub first: usize,
    /// For `dedup`: one for each file of the corpus.
    pub outputs: Vec<PathBuf>,
    pub scratch: Scratch,
}

impl Work {
    /// Lists the files, and makes the folders. It reads no input yet.
    pub fn new(request: &Request, warn: &dyn Fn(String)) -> Result<Self> {
        let Request { corpus, against, query, output, means } = request;
        let pipes = corpus.iter().chain(against).filter(|path| input::is_stdin(path));
        ensure!(pipes.count() < 2, "standard input can be read only once");
        ensure!(
            query.mark.as_ref() != Some(&query.field),
            "--mark names the field of the text; give it a new one"
        );
        let is_ours = |path: &Path| path.ends_with(JOB_FOLDER) && path.join("lock").is_file();
        let list = |paths| corpus::list(paths, &is_ours, warn);
        let (corpus, mut files) = (list(corpus)?, list(against)?);
        let first = files.len();
        files.extend(corpus);
        let mut outputs = Vec::new();
        if let Some(folder) = output {
            let inputs: Vec<_> = files.iter().map(|file| &*file.path).collect();
            outputs = names::choose(&files[first..], folder, &inputs)?;
            make_folder(folder)?;
        }
        let scratch = Scratch::new(means.work_dir.as_deref(), output.as_deref())?;
        Ok(Self { query: query.clone(), files, first, outputs, scratch })
    }

    pub fn paths(&self) -> Vec<&Path> {
        self.files.iter().map(|file| &*file.path).collect()
    }

    pub fn corpus(&self) -> &[File] {
        &self.files[self.first..]
    }

    pub(super) fn fields(&self, file: usize) -> Fields<'_> {
        self.query.fields(file < self.first)
    }

    /// Reads the start of each file, and all of each pipe.
    pub(super) fn identify(&mut self, budget: Budget, host: &dyn Host) -> Result<()> {
        let Self { query, files, first, outputs, scratch } = self;
        let identify = |(number, file): (usize, &mut File)| {
            host.advance(0)?;
            ensure!(
                host.executor().is_none() || input::can_reopen(&file.path) || !file.path.exists(),
                "{}: the tasks of an executor read only regular files",
                file.label()
            );
            file.hold(|| scratch.file())?;
            let field = query.fields(number < *first).text;
            let mut warning =
                corpus::identify(file, query.kind, field).with_context(|| file.label())?;
            if file.kind == Kind::Parquet && (host.tables().is_none() || file.compression.is_some())
            {
                let doubt = "it is Parquet; call tausync.repeats_files or dedup_files in Python";
                (file.kind, warning) = (Kind::Raw, Some(file.read_as_raw(doubt)));
            }
            match refusal(file.kind, query).filter(|_| number >= *first && !outputs.is_empty()) {
                Some(cause) => Err(anyhow!("it is read as {}, and {cause}", file.kind.name())
                    .context(file.label())),
                None => Ok(warning),
            }
        };
        // Nothing is known yet of the memory that a file's decoder takes.
        let threads = budget.threads_with(THREAD + 128 * MIB);
        let warnings = threads::map(files.iter_mut().enumerate(), threads, identify)?;
        warnings.into_iter().flatten().for_each(|message| host.warn(message));
        Ok(())
    }
}

/// Why `dedup` cannot write a `kind` of file, if it cannot.
fn refusal(kind: Kind, query: &Query) -> Option<&'static str> {
    match kind {
        Kind::Fasta | Kind::Fastq => {
            Some("dedup cuts no sequences; list them with repeats, or give --input raw")
        }
        Kind::Raw if query.mark.is_some() => Some("--mark is for JSONL"),
        _ => None,
    }
}
