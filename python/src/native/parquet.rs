//! Parquet files, which the package's `_parquet` reads and writes with pyarrow.

use std::io::Write;
use std::path::Path;

use pyo3::prelude::*;
use tausync::cli::jsonl::Fields;
use tausync::cli::repeats::{Found, Summary, Table, Tables};
use tausync::cli::{Error, collect, push};
use tausync::repeats::Repeat;

use super::arrays::array;
use super::failure::{self, Failure};
use super::raw::Raw;
use super::{callback, repeats};

type Result<T> = std::result::Result<T, Error>;

/// Does `work` with the lock, which is not to be had once the interpreter exits.
pub fn attached<T>(work: impl FnOnce(Python<'_>) -> failure::Result<T>) -> Result<T> {
    let outcome = Python::try_attach(work).unwrap_or_else(|| Err(Failure::stopped()));
    outcome.map_err(|failure| PyErr::from(failure).into())
}

/// An object of `_parquet`.
struct Object(Py<PyAny>);

impl Object {
    fn new(class: &str, argument: impl for<'py> IntoPyObject<'py>) -> Result<Self> {
        attached(|py| {
            let module = callback::import(pyo3::intern!(py, "tausync._parquet"))?;
            Ok(Self(callback::call(&module, class, argument)?.unbind()))
        })
    }

    /// Calls a `method` with a `label` and some `numbers`, and writes the bytes that it gives.
    fn send(
        &self,
        method: &str,
        label: impl for<'py> IntoPyObject<'py>,
        numbers: Vec<i64>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let bytes = attached(|py| {
            Raw::new(&callback::call(self.0.bind(py), method, (label, array(py, numbers)?))?)
        })?;
        Ok(out.write_all(bytes.bytes())?)
    }

    fn close(&self, out: &mut dyn Write) -> Result<()> {
        let bytes =
            attached(|py| Raw::new(&callback::call(self.0.bind(py), "finish", py.None())?))?;
        Ok(out.write_all(bytes.bytes())?)
    }
}

pub struct Parquet;

impl Tables for Parquet {
    fn open(&self, path: &Path, fields: Fields<'_>) -> Result<Box<dyn Table + '_>> {
        Ok(Box::new(Object::new("File", (path.as_os_str(), fields.text, fields.added))?))
    }
}

impl Table for Object {
    fn sizes(&mut self) -> Result<Vec<u64>> {
        attached(|py| Ok(self.0.bind(py).getattr("sizes")?.extract()?))
    }

    fn is_utf8(&mut self) -> Result<bool> {
        attached(|py| Ok(self.0.bind(py).getattr("is_utf8")?.extract()?))
    }

    fn read(&mut self, group: usize, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let columns = attached(|py| {
            repeats::items(&(callback::call(self.0.bind(py), "read", group)?, true))
        })?;
        let (documents, _) = repeats::documents(&columns).map_err(PyErr::from)?;
        documents.into_iter().try_for_each(each)
    }

    fn write(&mut self, group: usize, cuts: &[Repeat], out: &mut dyn Write) -> Result<()> {
        let numbers = cuts.iter().flat_map(|cut| [cut.document, cut.start, cut.end]);
        self.send("write", group, collect(numbers.map(|number| number as i64))?, out)
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<()> {
        self.close(out)
    }
}

/// Writes the rows of `repeats` as Parquet.
pub fn write_rows(found: &Found<'_>, out: &mut dyn Write) -> Result<Summary> {
    const ROW_GROUP: usize = 1 << 18;
    let writer = Object::new("Rows", ())?;
    // For each row: the index of its file's name, its document, its start and its end.
    let (mut names, mut numbers) = (Vec::<String>::new(), Vec::new());
    let summary = found.rows(|name, span| {
        if names.last().is_none_or(|last| last != name) {
            names.push(name.into());
        }
        for number in [names.len() as u64 - 1, span.document, span.start, span.end] {
            push(&mut numbers, number as i64)?;
        }
        if numbers.len() == 4 * ROW_GROUP {
            writer.send("write", std::mem::take(&mut names), std::mem::take(&mut numbers), out)?;
        }
        Ok(())
    })?;
    writer.send("write", names, numbers, out)?;
    writer.close(out).map(|()| summary)
}
