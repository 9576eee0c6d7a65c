//! Texts that are borrowed from Python's objects.

use std::borrow::Cow;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyString};
use tausync::{Error, sequence};

use super::arrays::extend;
use super::callback;
use super::failure::{Failure, Result, wrong_type};
use super::raw::{self, Raw};
use super::sequences::{Batch, Joined};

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

    /// Those of a batch from a file, or of any iterable.
    pub fn of<'py>(
        texts: &Bound<'py, PyAny>,
    ) -> Result<Box<dyn Iterator<Item = Result<Source>> + 'py>> {
        if let Ok(batch) = texts.cast::<Batch>() {
            let records = batch.get().symbols.clone();
            let numbers = 0..records.len();
            return Ok(Box::new(numbers.map(move |number| {
                Ok(Source::Letters(Letters::Record(records.clone(), number)))
            })));
        }
        let mut sources = Self::default();
        Ok(Box::new(callback::iterate(texts)?.map(move |text| sources.take(&text?))))
    }

    #[inline]
    pub fn take(&mut self, object: &Bound<'_, PyAny>) -> Result<Source> {
        let source = match object.cast::<PyString>() {
            Ok(letters) => Source::Letters(Letters::Str(letters.clone().try_into()?)),
            Err(_) => Source::Raw(
                Raw::if_any(object)?
                    .ok_or_else(|| wrong_type("a str, bytes or another buffer", object))?,
            ),
        };
        self.count += 1;
        let doubt = match &source {
            _ if self.has_warned => None,
            Source::Raw(raw) => raw.doubt(),
            Source::Letters(Letters::Str(name))
                if self.count <= Self::LOOKED_UP && is_file_name(name) =>
            {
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

pub enum Letters {
    Str(PyBackedStr),
    /// The symbols of a batch's records, and the number of one.
    Record(Arc<Joined>, usize),
}

impl Letters {
    /// With any blanks.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Str(letters) => letters.len(),
            Self::Record(records, number) => records.get(*number).len(),
        }
    }

    /// Appends the symbols of up to `len` of them from `start`. Those before are all valid.
    #[inline]
    pub fn translate(
        &self,
        start: usize,
        len: usize,
        u_is_t: bool,
        symbols: &mut Vec<u8>,
    ) -> Result<()> {
        let part = start..self.len().min(start + len);
        match self {
            Self::Str(letters) => sequence::translate(&letters.as_bytes()[part], u_is_t, symbols)
                .map_err(|error| match error {
                    Error::BadSymbol { position, .. } => bad_letter(letters, start + position),
                    _ => error.into(),
                }),
            Self::Record(records, number) => {
                let of_u = if u_is_t { sequence::code(b'T') } else { b'U' };
                let part = records.get(*number)[part].iter();
                extend(symbols, part.map(|&symbol| if symbol == b'U' { of_u } else { symbol }))
            }
        }
    }
}

/// A sequence's letters, or raw bytes.
pub enum Source {
    Letters(Letters),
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
                letters.translate(0, letters.len(), false, &mut symbols)?;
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

/// Only ASCII comes before `position`, so it is the index that Python would use too.
#[cold]
fn bad_letter(letters: &str, position: usize) -> Failure {
    let found = letters[position..].chars().next().expect("a byte was refused there");
    Failure::bad_value(format_args!(
        "{found:?} at index {position} cannot be part of a sequence; a str may hold letters, '*', \
         '-' and '.', so give any other text as bytes"
    ))
}
