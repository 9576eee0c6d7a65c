//! The repeats of a corpus in files, by the command's own code.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tausync::cli::repeats::{
    self, Executor, Found, Host, Kind, Means, Query, Request, Summary, Tables, Work, top,
};
use tausync::cli::{Caller, Error, Output, WriteError, is_exhausted};

use super::failure::{Failure, Result};
use super::interrupt::{self, Interrupt};
use super::parquet::{self, Parquet, attached};
use super::{callback, raw};

/// As the package gives them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    inputs: Vec<PathBuf>,
    against: Option<Vec<PathBuf>>,
    min_len: usize,
    keeps_first: bool,
    field: String,
    against_field: String,
    skip_bad: bool,
    input: String,
    memory: Option<u64>,
    work_dir: Option<PathBuf>,
    threads: usize,
    /// Its method `run` takes a list of tickets.
    executor: Option<Py<PyAny>>,
}

impl Options {
    fn request(&self, output: Option<PathBuf>, mark: Option<String>) -> Result<Request> {
        let kind = match self.input.as_str() {
            "auto" => Kind::Auto,
            "raw" => Kind::Raw,
            "jsonl" => Kind::Jsonl,
            "fasta" => Kind::Fasta,
            "fastq" => Kind::Fastq,
            other => {
                let known = "'auto', 'raw', 'jsonl', 'fasta' or 'fastq'";
                return Err(Failure::bad_value(format_args!(
                    "input must be {known}, not '{other}'"
                )));
            }
        };
        let query = Query {
            min_len: self.min_len,
            keeps_first: self.keeps_first,
            field: self.field.clone(),
            against_field: self.against.as_ref().map(|_| self.against_field.clone()),
            mark,
            skips_bad: self.skip_bad,
            kind,
        };
        let (memory, work_dir) = (self.memory, self.work_dir.clone());
        let means = Means { threads: self.threads, memory, work_dir, room: None };
        let (corpus, against) = (self.inputs.clone(), self.against.clone().unwrap_or_default());
        Ok(Request { corpus, against, query, output, means })
    }

    /// Does `work`, and then gives its warnings.
    fn run(
        &self,
        py: Python<'_>,
        work: impl Fn(&dyn Host) -> std::result::Result<String, Error> + Sync,
    ) -> Result<String> {
        // Waiting for an executor is Python's work, and Ctrl-C ends that only on the caller's thread.
        let threads = if self.executor.is_some() { 1 } else { self.threads };
        let (outcome, warnings) = hosted(py, threads, self.executor.as_ref(), work);
        warnings.iter().try_for_each(|message| callback::warn(py, &with_keywords(message)))?;
        outcome
    }
}

struct Interpreter<'a> {
    interrupt: &'a Interrupt,
    warnings: &'a Mutex<Vec<String>>,
    executor: Option<&'a Py<PyAny>>,
}

impl Host for Interpreter<'_> {
    fn advance(&self, _: usize) -> std::result::Result<(), Error> {
        self.interrupt.check().map_err(|stopped| PyErr::from(stopped).into())
    }

    fn warn(&self, message: String) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(message);
    }

    fn tables(&self) -> Option<&dyn Tables> {
        Some(&Parquet)
    }

    fn executor(&self) -> Option<&dyn Executor> {
        self.executor.map(|_| self as _)
    }
}

impl Executor for Interpreter<'_> {
    fn run(&self, tickets: Vec<Vec<u8>>) -> std::result::Result<(), Error> {
        let warnings: Vec<String> = attached(|py| {
            let tickets = tickets.iter().map(|ticket| raw::copy(py, ticket));
            let executor = self.executor.expect("otherwise it is none").bind(py);
            Ok(callback::call(executor, "run", tickets.collect::<Result<Vec<_>>>()?)?.extract()?)
        })?;
        warnings.into_iter().for_each(|message| self.warn(message));
        Ok(())
    }
}

/// Does `work` without the lock. It gives its warnings too.
fn hosted<T: Send>(
    py: Python<'_>,
    threads: usize,
    executor: Option<&Py<PyAny>>,
    work: impl Fn(&dyn Host) -> std::result::Result<T, Error> + Sync,
) -> (Result<T>, Vec<String>) {
    let warnings = Mutex::default();
    let outcome = interrupt::run(py, threads, |interrupt| {
        work(&Interpreter { interrupt, warnings: &warnings, executor })
            .map_err(|error| exception(error, with_keywords))
    });
    (outcome, warnings.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// The command's `message`, with Python's names for its options.
fn with_keywords(message: &str) -> String {
    let flags = ["against", "field", "mark", "memory", "min-len", "skip-bad", "work-dir"];
    flags.iter().fold(message.replace("--input raw", "input='raw'"), |message, flag| {
        message.replace(&format!("--{flag}"), &flag.replace('-', "_"))
    })
}

/// One of the command's errors, whose message gets Python's terms from `reword`.
pub fn exception(error: Error, reword: fn(&str) -> String) -> Failure {
    if error.is::<PyErr>() {
        let places: Vec<_> = error.chain().take_while(|cause| !cause.is::<PyErr>()).collect();
        let note = places.first().map(|place| format!("in {place}"));
        let raised = error.downcast::<PyErr>().expect("it is one");
        // Without the note, the exception still names its cause.
        Python::try_attach(|py| note.map(|note| raised.add_note(py, note)));
        return raised.into();
    } else if error.chain().any(is_exhausted) {
        return Failure::no_memory();
    }
    let message = reword(&format!("{error:#}"));
    let Some(cause) = error.chain().find_map(|cause| cause.downcast_ref::<io::Error>()) else {
        return Failure::bad_value(message);
    };
    match (WriteError::cause_of(cause).raw_os_error(), cause.kind()) {
        (Some(number), _) if cfg!(unix) => {
            PyOSError::new_err((number, message.replace(&format!(" (os error {number})"), "")))
                .into()
        }
        (None, io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof) => {
            Failure::bad_value(message)
        }
        (_, kind) => PyErr::from(io::Error::new(kind, message)).into(),
    }
}

/// The summary, as JSON.
#[pyfunction]
pub fn dedup_files(
    py: Python<'_>,
    options: Options,
    output: PathBuf,
    mark: Option<String>,
) -> Result<String> {
    let request = options.request(Some(output), mark)?;
    options.run(py, |host| {
        let mut work = Work::new(&request, &|message| host.warn(message))?;
        Ok(repeats::dedup(&mut work, &request.means, host)?.json().to_string())
    })
}

/// The same.
#[pyfunction]
pub fn repeats_files(
    py: Python<'_>,
    options: Options,
    output: Option<PathBuf>,
    top: usize,
) -> Result<String> {
    let request = options.request(None, None)?;
    options.run(py, |host| {
        let mut work = Work::new(&request, &|message| host.warn(message))?;
        let open = |path| Output::create_for(Caller::Host, path, &work.paths());
        let out = output.as_deref().map(open).transpose()?;
        repeats::search(&mut work, &request.means, host, |found| {
            let passages = (top > 0).then(|| top::passages(found, top)).transpose()?;
            let summary = match output.as_deref().zip(out) {
                Some((path, out)) => write_rows(found, path, out, host)?,
                None => found.rows(|_, _| Ok(()))?,
            };
            Ok(top::with_passages(summary.json(), passages.as_deref()).to_string())
        })
    })
}

fn write_rows(
    found: &Found<'_>,
    path: &Path,
    mut out: Output,
    host: &dyn Host,
) -> std::result::Result<Summary, Error> {
    let summary = match path.extension() {
        Some(extension) if extension == "parquet" => parquet::write_rows(found, &mut out)?,
        _ => found.write_rows(&mut out)?,
    };
    repeats::commit(out, host).map(|()| summary)
}

/// It gives the task's warnings.
#[pyfunction]
pub fn run_task(ticket: &Bound<'_, PyBytes>) -> Result<Vec<String>> {
    let bytes = ticket.as_bytes();
    let (outcome, warnings) = hosted(ticket.py(), 1, None, |host| repeats::run_task(bytes, host));
    outcome.map(|()| warnings)
}
