//! What `repeats` and `dedup` share: their options, and the search of their files.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{ValueEnum, ValueHint};

use crate::cli::commands::options;
use crate::cli::io::corpus::{self, Corpus, File, Kind, Loaded, Reading};
use crate::cli::io::input;
use crate::cli::io::jsonl::Fields;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{counted, warn};
use crate::repeats::{self, Options, Repeat};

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
    pub min_len: usize,

    /// Which copy of a passage is no repeat [default: first]
    #[arg(long, value_enum, value_name = "COPY")]
    keep: Option<Keep>,

    /// Count only the passages that occur in this file or folder, such as a test set; it may be given again
    #[arg(long, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    against: Vec<PathBuf>,

    /// For JSONL: the field that holds the document
    #[arg(long, value_name = "NAME", default_value = "text")]
    pub field: String,

    /// The same for the files of --against [default: --field]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_field: Option<String>,

    /// For JSONL: pass over a line that is broken or lacks the field, and count it
    #[arg(long)]
    skip_bad: bool,

    /// How to read the files
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    input: Kind,

    #[command(flatten)]
    pub threads: options::Threads,
}

/// The files that the arguments name.
pub struct Inputs {
    pub files: Vec<File>,
    against: Vec<File>,
}

impl Inputs {
    pub fn paths(&self) -> Vec<&Path> {
        self.files.iter().chain(&self.against).map(|file| &*file.path).collect()
    }
}

/// What a search has found.
pub struct Found<'a> {
    pub files: &'a [File],
    pub loaded: &'a [Loaded],
    pub documents: &'a [&'a [u8]],
    pub repeats: Vec<Repeat>,
}

/// The part of that in one file.
pub struct InFile<'a> {
    pub file: &'a File,
    pub loaded: &'a Loaded,
    /// The index of its first document among all. Those of the repeats count through all.
    pub first: usize,
    pub documents: &'a [&'a [u8]],
    pub repeats: &'a [Repeat],
}

impl Found<'_> {
    pub fn by_file(&self) -> Vec<InFile<'_>> {
        let (mut parts, mut first, mut rest) = (Vec::new(), 0, &self.repeats[..]);
        for (file, loaded) in self.files.iter().zip(self.loaded) {
            let end = first + loaded.count();
            let (repeats, later) =
                rest.split_at(rest.partition_point(|repeat| repeat.document < end));
            parts.push(InFile {
                file,
                loaded,
                first,
                documents: &self.documents[first..end],
                repeats,
            });
            (first, rest) = (end, later);
        }
        parts
    }
}

impl Args {
    pub fn inputs(&self) -> Result<Inputs> {
        let pipes = self.files.iter().chain(&self.against).filter(|path| input::is_stdin(path));
        ensure!(pipes.count() < 2, "standard input can be read only once");
        ensure!(
            self.against.is_empty() || self.keep != Some(Keep::First),
            "with --against, every copy of a passage from those files counts; leave out --keep"
        );
        Ok(Inputs { files: corpus::list(&self.files)?, against: corpus::list(&self.against)? })
    }

    /// How the corpus is read, unless a command asks for more.
    pub fn reading(&self) -> Reading<'_> {
        let fields = Fields { text: &self.field, added: None };
        Reading { kind: self.input, fields, skips_bad: self.skip_bad, refusal: &|_| None }
    }

    /// Reads and searches the `inputs`, and gives `then` the result.
    pub fn search<T>(
        &self,
        inputs: &Inputs,
        reading: Reading<'_>,
        progress: &Progress,
        then: impl FnOnce(Found<'_>) -> Result<T>,
    ) -> Result<T> {
        let threads = self.threads.get();
        progress.step_through_some("reading");
        let fields =
            Fields { text: self.against_field.as_ref().unwrap_or(&self.field), added: None };
        let against =
            Corpus::load(&inputs.against, Reading { fields, ..self.reading() }, threads, progress)?;
        let corpus = Corpus::load(&inputs.files, reading, threads, progress)?;
        warn_of_bad_lines(&inputs.against, &against.loaded);
        warn_of_bad_lines(&inputs.files, &corpus.loaded);
        let (others, documents) = (against.documents()?, corpus.documents()?);

        let keep =
            if self.keep == Some(Keep::None) { repeats::Keep::None } else { repeats::Keep::First };
        let mut options = Options::new().keep(keep).threads(threads);
        if !self.against.is_empty() {
            options = options.against(&others);
            self.warn_of_short(&others);
        }
        progress.step_by_share(
            "searching",
            2 * others.iter().chain(&documents).map(|text| text.len()).sum::<usize>(),
        );
        let advance = |more| {
            progress.advance(more);
            ControlFlow::Continue(())
        };
        let repeats = repeats::find_with(&documents, self.min_len, options, advance)?
            .expect("nothing stops it");
        then(Found { files: &inputs.files, loaded: &corpus.loaded, documents: &documents, repeats })
    }

    /// A test whose questions are all too short would look as if it had not leaked.
    fn warn_of_short(&self, against: &[&[u8]]) {
        let short = against.iter().filter(|text| (1..self.min_len).contains(&text.len())).count();
        if short > 0 {
            warn(format_args!(
                "--against has {} of under {} bytes, which cannot be found with this --min-len",
                counted(short as u64, "document"),
                self.min_len
            ));
        }
    }
}

fn warn_of_bad_lines(files: &[File], loaded: &[Loaded]) {
    let count = loaded.iter().map(|loaded| loaded.bad_lines as u64).sum();
    if let Some((file, (line, fault))) =
        files.iter().zip(loaded).find_map(|(file, loaded)| Some((file, loaded.first_bad.as_ref()?)))
    {
        let (count, name) = (counted(count, "bad line"), input::label(&file.path));
        warn(format_args!("{count} passed over; the first is line {line} of {name}: {fault}"));
    }
}
