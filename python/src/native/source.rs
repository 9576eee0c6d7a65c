//! Texts that are borrowed from Python's objects.

use std::borrow::Cow;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyString};
use tausync::{Error, sequence};

use super::callback;
use super::failure::{Failure, Result, wrong_type};
use super::raw::{self, Raw};

/// The letters that are translated at a time. Their symbols stay in the processor's cache.
pub const LETTERS: usize = 1 << 15;

/// Takes the texts of one call, and warns of the first that is likely to be misread.
#[derive(Default)]
pub struct Sources {
    count: usize,
    has_warned: bool,
}

impl Sources {
    /// Asking the file system for each of a million reads would take longer than sampling them.
    const LOOKED_UP: usize = 16;

    #[inline]
    pub fn take(&mut self, object: &Bound<'_, PyAny>) -> Result<Source> {
        let source = match object.cast::<PyString>() {
            Ok(letters) => Source::Letters(letters.clone().try_into()?),
            Err(_) => Source::Raw(
                Raw::if_any(object)?
                    .ok_or_else(|| wrong_type("a str, bytes or another buffer", object))?,
            ),
        };
        self.count += 1;
        let doubt = match &source {
            _ if self.has_warned => None,
            Source::Raw(raw) => raw.doubt(),
            Source::Letters(name) if self.count <= Self::LOOKED_UP && is_file_name(name) => {
                Some(format!(
                    "{:?} names a file, but a str is taken as the sequence itself; read the file, and give its letters",
                    &**name
                ))
            }
            Source::Letters(_) => None,
        };
        if let Some(doubt) = doubt {
            self.has_warned = true;
            callback::warn(object.py(), &doubt)?;
        }
        Ok(source)
    }
}

/// Plain bases are not looked up, which keeps a call on one read quick.
fn is_file_name(text: &str) -> bool {
    const LONGEST_PATH: usize = 4096;
    let is_base =
        |letter: u8| matches!(letter.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T' | b'U' | b'N');
    text.len() <= LONGEST_PATH
        && !text.bytes().fold(true, |all, letter| all & is_base(letter))
        && std::path::Path::new(text).is_file()
}

/// A sequence's letters, or raw bytes.
pub enum Source {
    Letters(PyBackedStr),
    Raw(Raw),
}

impl Source {
    /// The only text of a call.
    pub fn new(object: &Bound<'_, PyAny>) -> Result<Self> {
        Sources::default().take(object)
    }

    /// Its bytes, or its letters and blanks.
    pub fn len(&self) -> usize {
        match self {
            Self::Letters(letters) => letters.len(),
            Self::Raw(raw) => raw.bytes().len(),
        }
    }

    /// All symbols, with U as itself.
    pub fn symbols(&self) -> Result<Cow<'_, [u8]>> {
        match self {
            Self::Raw(raw) => Ok(raw.bytes().into()),
            Self::Letters(letters) => {
                let mut symbols = Vec::new();
                translate(letters, 0, letters.len(), false, &mut symbols)?;
                Ok(symbols.into())
            }
        }
    }
}

/// A text that a class keeps: raw bytes, or a sequence's symbols.
pub enum Held {
    Raw(Raw),
    Symbols(Vec<u8>),
}

impl Held {
    pub fn new(object: &Bound<'_, PyAny>) -> Result<Self> {
        Ok(match Source::new(object)? {
            Source::Raw(raw) => Self::Raw(raw.frozen(object.py())?),
            letters => Self::Symbols(object.py().detach(|| letters.symbols())?.into_owned()),
        })
    }

    pub fn symbols(&self) -> &[u8] {
        match self {
            Self::Raw(raw) => raw.bytes(),
            Self::Symbols(symbols) => symbols,
        }
    }

    /// Its symbols as raw bytes, of which an equal object is built.
    pub fn to_bytes<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        match self {
            Self::Raw(raw) => raw.to_bytes(py),
            Self::Symbols(symbols) => raw::copy(py, symbols),
        }
    }
}

/// Appends the symbols of up to `len` of the `letters` from `start`. Those before are all valid.
#[inline]
pub fn translate(
    letters: &str,
    start: usize,
    len: usize,
    u_is_t: bool,
    symbols: &mut Vec<u8>,
) -> Result<()> {
    let part = &letters.as_bytes()[start..letters.len().min(start + len)];
    sequence::translate(part, u_is_t, symbols).map_err(|error| match error {
        Error::BadSymbol { position, .. } => bad_letter(letters, start + position),
        _ => error.into(),
    })
}

/// Only ASCII comes before `position`, so it is the index that Python would use too.
#[cold]
fn bad_letter(letters: &str, position: usize) -> Failure {
    let found = letters[position..].chars().next().expect("a byte was refused there");
    Failure::bad_value(format_args!(
        "{found:?} at index {position} cannot be part of a sequence; a str may hold letters, '*', \
         '-' and '.', so give any other text as bytes"
    ))
}
