//! The repeated passages of many texts.

use std::ops::ControlFlow;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyString, PyTuple};
use tausync::cli::repeats::cuts;
use tausync::cli::{collect, push};
use tausync::repeats::{self as library, Keep, Options};

use super::arrays::{Array, array, extend};
use super::failure::{Failure, Result, wrong_type};
use super::interrupt;
use super::raw::Raw;

/// One text, or a column of them.
pub enum Item {
    Missing,
    Prose(PyBackedStr),
    /// With whether they are UTF-8.
    Bytes(Raw, bool),
    /// The same, and the start and the end of each text in them.
    Column(Raw, bool, Vec<[usize; 2]>),
}

impl Item {
    /// The package gives a column as a tuple.
    fn new(object: &Bound<'_, PyAny>, is_column: bool) -> Result<Self> {
        if is_column {
            let (bytes, is_utf8, bounds): (Bound<'_, PyAny>, _, PyReadonlyArray1<'_, i64>) =
                object.cast::<PyTuple>().map_err(PyErr::from)?.extract()?;
            let (raw, bounds) = (Raw::new(&bytes)?, bounds.as_slice().map_err(Failure::bad_value)?);
            let bounds = collect(
                bounds.as_chunks().0.iter().map(|pair: &[i64; 2]| pair.map(|at| at as usize)),
            )?;
            if bounds.iter().any(|&[start, end]| raw.bytes().get(start..end).is_none()) {
                return Err(Failure::bad_value(
                    "the Arrow array is damaged: its offsets leave its data",
                ));
            }
            Ok(Self::Column(raw, is_utf8, bounds))
        } else if let Ok(text) = object.cast::<PyString>() {
            match text.clone().try_into() {
                Ok(text) => Ok(Self::Prose(text)),
                // It has a lone surrogate.
                Err(_) => Ok(Self::Bytes(
                    Raw::new(&text.call_method1("encode", ("utf-8", "surrogatepass"))?)?,
                    true,
                )),
            }
        } else if object.is_none() {
            Ok(Self::Missing)
        } else {
            let raw = Raw::if_any(object)?
                .ok_or_else(|| wrong_type("a str or bytes as each text", object))?;
            Ok(Self::Bytes(raw, false))
        }
    }
}

/// A list of texts or of columns, and whether they are columns.
pub type Texts<'py> = (Bound<'py, PyAny>, bool);

pub fn items((texts, are_columns): &Texts<'_>) -> Result<Vec<Item>> {
    let mut items = Vec::new();
    for text in texts.try_iter()? {
        push(&mut items, Item::new(&text?, *are_columns)?)?;
    }
    Ok(items)
}

/// The bytes of each text, and whether they are UTF-8.
pub fn documents(items: &[Item]) -> Result<(Vec<&[u8]>, Vec<bool>)> {
    let (mut documents, mut are_utf8) = (Vec::new(), Vec::new());
    for item in items {
        let (bytes, is_utf8) = match item {
            Item::Missing => (&[][..], false),
            Item::Prose(text) => (text.as_bytes(), true),
            Item::Bytes(raw, is_utf8) | Item::Column(raw, is_utf8, _) => (raw.bytes(), *is_utf8),
        };
        let bounds =
            if let Item::Column(.., bounds) = item { &bounds[..] } else { &[[0, bytes.len()]] };
        extend(&mut documents, bounds.iter().map(|&[start, end]| &bytes[start..end]))?;
        extend(&mut are_utf8, bounds.iter().map(|_| is_utf8))?;
    }
    Ok((documents, are_utf8))
}

/// The document, the start and the end of each range in turn. If they `are_cuts`, those in UTF-8 shrink to whole
/// characters.
#[pyfunction]
pub fn repeats<'py>(
    texts: Texts<'py>,
    against: Option<Texts<'py>>,
    min_len: usize,
    keeps_first: bool,
    are_cuts: bool,
    threads: usize,
) -> Result<Array<'py>> {
    let (own, others) = (items(&texts)?, against.as_ref().map(items).transpose()?);
    let ((documents, are_utf8), others) =
        (documents(&own)?, others.as_deref().map(documents).transpose()?);
    let options =
        Options::new().keep(if keeps_first { Keep::First } else { Keep::None }).threads(threads);
    let options = others.as_ref().map_or(options, |(others, _)| options.against(others));
    let numbers = interrupt::run(texts.0.py(), threads, |interrupt| {
        let watch = |_| interrupt.check().map_or(ControlFlow::Break(()), ControlFlow::Continue);
        let (found, mut numbers) =
            (library::find_with(&documents, min_len, options, watch)?, Vec::new());
        for repeats in found.ok_or_else(Failure::stopped)?.chunk_by(|a, b| a.document == b.document)
        {
            let document = repeats[0].document;
            for cut in cuts::of(documents[document], repeats, are_cuts && are_utf8[document]) {
                extend(
                    &mut numbers,
                    [document, cut.start, cut.end].map(|number| number as i64).into_iter(),
                )?;
            }
        }
        Ok(numbers)
    })?;
    array(texts.0.py(), numbers)
}
