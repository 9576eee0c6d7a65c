//! Where a patch or a new file goes: into memory, or through the command's writer to a path.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pyo3::exceptions::{PyMemoryError, PyOSError};
use pyo3::prelude::*;
use tausync::cli::{Caller, Output, WriteError};

use super::failure::{Failure, Result};
use super::{callback, raw};

/// As the package gives it.
#[derive(FromPyObject)]
pub enum Destination {
    /// The output, the inputs that it must not replace, and the file whose execute bits a new one takes.
    Path(PathBuf, [PathBuf; 2], Option<PathBuf>),
    /// A `BytesIO`.
    Memory(Py<PyAny>),
}

impl Destination {
    pub fn open(&self) -> Result<Box<dyn Sink + '_>> {
        Ok(match self {
            Self::Memory(file) => Box::new(InMemory { file, pending: Vec::new() }),
            Self::Path(path, inputs, model) => {
                // To the command, `-` would be a standard stream.
                let plain = |path: &Path| Path::new(if path == "-" { "." } else { "" }).join(path);
                let ([old, other], model) =
                    (inputs.each_ref().map(|path| plain(path)), model.as_deref().map(plain));
                let output = Output::create_raw(
                    &plain(path),
                    &[&old, &other],
                    model.as_deref(),
                    Caller::Host,
                );
                Box::new(InFile { output: output.map_err(|error| refusal(&error, path))?, path })
            }
        })
    }
}

pub trait Sink: Write + Send {
    /// The most bytes that fit, if that is known.
    fn room(&self) -> Option<u64>;

    /// The exception for a result that does not fit.
    fn too_large(&self, message: &dyn Fn(&str) -> String) -> Failure;

    /// Ends the output, and adds to the `warnings`.
    fn commit(self: Box<Self>, warnings: &mut Vec<String>) -> Result<()>;
}

/// Gathers bytes for the file object. Each call of its `write` waits for the lock, so they are few.
struct InMemory<'a> {
    file: &'a Py<PyAny>,
    pending: Vec<u8>,
}

impl Write for InMemory<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const FULL: usize = 1 << 20;
        if self.pending.len() == FULL {
            self.flush()?;
        }
        let taken = &bytes[..bytes.len().min(FULL - self.pending.len())];
        self.pending.try_reserve(taken.len())?;
        self.pending.write(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        let write = |py: Python<'_>| {
            callback::call(self.file.bind(py), "write", raw::copy(py, &self.pending)?).map(drop)
        };
        // There is no lock to be had once the interpreter exits.
        let outcome = Python::try_attach(write).unwrap_or_else(|| Err(Failure::stopped().into()));
        // This kind of error is never tried again, whatever the exception is.
        outcome.map(|()| self.pending.clear()).map_err(io::Error::other)
    }
}

impl Sink for InMemory<'_> {
    #[cfg(unix)]
    #[allow(unsafe_code)]
    fn room(&self) -> Option<u64> {
        // SAFETY: `sysconf` takes a number, and touches no memory of ours.
        let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
        ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
    }

    #[cfg(not(unix))]
    fn room(&self) -> Option<u64> {
        None
    }

    fn too_large(&self, message: &dyn Fn(&str) -> String) -> Failure {
        PyMemoryError::new_err(message("this machine's memory")).into()
    }

    fn commit(mut self: Box<Self>, _: &mut Vec<String>) -> Result<()> {
        Ok(self.flush().map_err(PyErr::from)?)
    }
}

struct InFile<'a> {
    output: Output,
    path: &'a Path,
}

impl Write for InFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes).map_err(|error| io::Error::other(os_error(&error, self.path)))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush().map_err(|error| io::Error::other(os_error(&error, self.path)))
    }
}

impl Sink for InFile<'_> {
    fn room(&self) -> Option<u64> {
        self.output.room()
    }

    fn too_large(&self, message: &dyn Fn(&str) -> String) -> Failure {
        /// The number of "no space left on device", on every system that Python runs on.
        const ENOSPC: i32 = 28;
        PyOSError::new_err((ENOSPC, message("the output"), self.path.as_os_str().to_owned())).into()
    }

    fn commit(self: Box<Self>, warnings: &mut Vec<String>) -> Result<()> {
        Output::commit_for(Caller::Host, [self.output], warnings)
            .map_err(|error| refusal(&error, self.path))
    }
}

/// An `OSError` if the system has refused `path`, and else a `ValueError`.
fn refusal(error: &tausync::cli::Error, path: &Path) -> Failure {
    match error.chain().find_map(|cause| cause.downcast_ref()) {
        Some(cause) => os_error(cause, path).into(),
        None => Failure::bad_value(format_args!("{error:#}")),
    }
}

/// With its `errno` and `filename`, from which Python picks the subclass.
fn os_error(error: &io::Error, path: &Path) -> PyErr {
    let cause = WriteError::cause_of(error);
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => {
            let text = cause.to_string().replace(&format!(" (os error {number})"), "");
            PyOSError::new_err((number, text, path.as_os_str().to_owned()))
        }
        None => io::Error::new(cause.kind(), format!("{cause}: {}", path.display())).into(),
    }
}
