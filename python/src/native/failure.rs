//! The library's errors as Python's exceptions.

use std::collections::TryReserveError;
use std::fmt::Display;

use pyo3::create_exception;
use pyo3::exceptions::{
    PyKeyboardInterrupt, PyMemoryError, PyRuntimeError, PyTypeError, PyValueError,
};
use pyo3::prelude::*;
use tausync::{Error, NoRoom, patch};

create_exception!(
    tausync,
    NotSynchronizing,
    PyValueError,
    "The positions are no synchronizing set. The message names a place that shows it."
);

/// An exception. Making one does not need the interpreter's lock.
pub struct Failure(PyErr);

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn bad_value(cause: impl Display) -> Self {
        Self(PyValueError::new_err(cause.to_string()))
    }

    /// What stopped work returns. The caller then raises the signal handler's own exception.
    pub fn stopped() -> Self {
        Self(PyKeyboardInterrupt::new_err(()))
    }

    /// Notes which text of a list has a bad letter. The first may be the only one, and gets no note.
    #[cold]
    pub fn in_text(self, number: usize) -> Self {
        Python::try_attach(|py| {
            if number > 0 && self.0.is_instance_of::<PyValueError>(py) {
                // Without the note, the exception still names its cause.
                let _ = self.0.add_note(py, format!("in text {number}, counted from 0"));
            }
        });
        self
    }

    pub fn no_memory() -> Self {
        Self(PyMemoryError::new_err("out of memory"))
    }
}

pub fn wrong_type(expected: &str, found: &Bound<'_, PyAny>) -> Failure {
    match found.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {expected}, not {name}")).into(),
        Err(error) => error.into(),
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<NoRoom> for Failure {
    fn from(_: NoRoom) -> Self {
        Self::no_memory()
    }
}

impl From<TryReserveError> for Failure {
    fn from(_: TryReserveError) -> Self {
        Self::no_memory()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::NoRoom(_) => Self::no_memory(),
            Error::Invalid(violation) => Self(NotSynchronizing::new_err(violation.to_string())),
            _ => Self::bad_value(error),
        }
    }
}

impl From<patch::Error> for Failure {
    fn from(error: patch::Error) -> Self {
        match error {
            patch::Error::Core(error) => error.into(),
            // An exception from a file object comes out as it went in.
            patch::Error::Io(error) => Self(error.into()),
            patch::Error::Stopped => Self::stopped(),
            patch::Error::FailedTrial => Self(PyRuntimeError::new_err(error.to_string())),
            patch::Error::NoEspImage(_) => Self::bad_value(format_args!("old: {error}")),
            _ => Self::bad_value(error),
        }
    }
}
