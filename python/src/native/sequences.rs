//! FASTA and FASTQ files, by the command's reader.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use tausync::cli::{Error, Format, Input, collect, gather_warnings, letter, push};

use super::arrays::{Array, array};
use super::corpus::exception;
use super::failure::{Failure, Result};
use super::interrupt::{self, Interrupt};
use super::{callback, raw};

/// The symbols that are taken from the reader at a time.
const STRETCH: usize = 1 << 20;

/// What a record takes beside its name and its symbols.
const FOR_RECORD: usize = 2 * size_of::<usize>();

/// Strings of bytes, side by side.
#[derive(Default)]
pub struct Joined {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Joined {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        &self.bytes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    fn extend(&mut self, bytes: &[u8]) -> std::result::Result<(), Error> {
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn end(&mut self) -> std::result::Result<(), Error> {
        Ok(push(&mut self.ends, self.bytes.len())?)
    }

    /// The bytes, and the ends with eight bytes each.
    fn pickled<'py>(&self, py: Python<'py>) -> Result<Pickled<'py>> {
        let ends = collect(self.ends.iter().map(|&end| (end as u64).to_le_bytes()))?;
        Ok((raw::copy(py, &self.bytes)?, raw::copy(py, ends.as_flattened())?))
    }

    fn unpickled((bytes, ends): &Pickled<'_>) -> Result<Self> {
        let ends =
            ends.as_bytes().as_chunks().0.iter().map(|&end| u64::from_le_bytes(end) as usize);
        Ok(Self { bytes: collect(bytes.as_bytes().iter().copied())?, ends: collect(ends)? })
    }

    fn is_sound(&self) -> bool {
        self.ends.iter().chain([&self.bytes.len()]).is_sorted()
    }
}

type Pickled<'py> = (Bound<'py, PyBytes>, Bound<'py, PyBytes>);

/// Some records of a file.
#[pyclass(frozen, module = "tausync._native")]
pub struct Batch {
    names: Joined,
    /// U is itself.
    pub symbols: Arc<Joined>,
}

#[pymethods]
impl Batch {
    #[new]
    fn new(names: Pickled<'_>, symbols: Pickled<'_>) -> Result<Self> {
        let (names, symbols) = (Joined::unpickled(&names)?, Joined::unpickled(&symbols)?);
        if names.is_sound() && symbols.is_sound() && names.len() == symbols.len() {
            return Ok(Self { names, symbols: symbols.into() });
        }
        Err(Failure::bad_value("the pickle of these sequences is damaged"))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> Result<(Pickled<'py>, Pickled<'py>)> {
        Ok((self.names.pickled(py)?, self.symbols.pickled(py)?))
    }

    fn count(&self) -> usize {
        self.names.len()
    }

    fn lengths<'py>(&self, py: Python<'py>) -> Result<Array<'py>> {
        array(py, collect((0..self.count()).map(|number| self.symbols.get(number).len() as i64))?)
    }

    fn name(&self, number: usize) -> PyResult<&[u8]> {
        self.require(number).map(|()| self.names.get(number))
    }

    fn letters<'py>(&self, py: Python<'py>, number: usize) -> Result<Bound<'py, PyString>> {
        self.require(number)?;
        Ok(PyString::from_bytes(
            py,
            &collect(self.symbols.get(number).iter().copied().map(letter))?,
        )?)
    }
}

impl Batch {
    fn require(&self, number: usize) -> PyResult<()> {
        if number < self.count() {
            Ok(())
        } else {
            Err(PyIndexError::new_err("the batch has no such record"))
        }
    }
}

/// An open file. It is `None` after a failure, which may have left it inside a record.
#[pyclass(frozen, module = "tausync._native")]
pub struct Reader(Mutex<Option<Input>>);

#[pymethods]
impl Reader {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> Result<Self> {
        reading(py, |_| {
            let mut input = Input::open(&path, Format::Auto)?;
            input.prefer_sequences()?;
            if !input.is_sequences() {
                return Err(Error::msg(format!(
                    "{}: it is neither FASTA nor FASTQ",
                    path.display()
                )));
            }
            Ok(Self(Some(input).into()))
        })
    }

    /// The next records, until they take `size` bytes.
    fn read(&self, py: Python<'_>, size: usize) -> Result<Batch> {
        reading(py, |interrupt| {
            let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let mut input = slot
                .take()
                .ok_or_else(|| Error::msg("the file is closed, or an earlier read has failed"))?;
            let (mut names, mut symbols, mut spare, mut checked) =
                (Joined::default(), Joined::default(), Vec::new(), 0);
            while names.bytes.len() + symbols.bytes.len() + FOR_RECORD * names.len() < size
                && input.advance()?
            {
                names.extend(input.name())?;
                for start in (0..).step_by(STRETCH) {
                    let window = input.window(start, STRETCH)?;
                    symbols.extend(window.get(0..window.len(), &mut spare)?)?;
                    let done = (names.bytes.len() + symbols.bytes.len()) / STRETCH;
                    if std::mem::replace(&mut checked, done) < done {
                        interrupt.check().map_err(PyErr::from)?;
                    }
                    if window.len() < STRETCH {
                        break;
                    }
                }
                names.end().and(symbols.end())?;
            }
            *slot = Some(input);
            Ok(Batch { names, symbols: symbols.into() })
        })
    }

    fn close(&self, py: Python<'_>) {
        py.detach(|| *self.0.lock().unwrap_or_else(PoisonError::into_inner) = None);
    }
}

/// Does `work` without the lock, and then gives its warnings.
fn reading<T: Send>(
    py: Python<'_>,
    work: impl Fn(&Interrupt) -> std::result::Result<T, Error> + Sync,
) -> Result<T> {
    let (outcome, warnings) =
        interrupt::run(py, 1, |interrupt| Ok(gather_warnings(|| work(interrupt))))?;
    let outcome = outcome.map_err(|error| exception(error, without_flags))?;
    warnings.iter().try_for_each(|message| callback::warn(py, &without_flags(message)))?;
    Ok(outcome)
}

/// The command's `message`, less its advice to read raw bytes.
fn without_flags(message: &str) -> String {
    let advice = [
        " (--input raw takes the bytes as they are)",
        " (if this is no sequence file, give --input raw)",
        ", or give --input raw",
    ];
    let message =
        message.replace("give --input raw or --input fasta", "if it is FASTA, end its name in .fa");
    advice.iter().fold(message, |message, advice| message.replace(advice, ""))
}
