//! The cuts of a buffer, or of what a binary file object reads.

use pyo3::prelude::*;
use tausync::chunk::{self, Bounds, Chunker};
use tausync::cli::{collect, push};

use super::arrays::{Array, array};
use super::callback;
use super::failure::{Failure, Result, wrong_type};
use super::interrupt;
use super::raw::Raw;

/// The bytes that are read at a time, and that are cut between two looks for signals.
const PART: usize = 1 << 22;

/// The end of each chunk.
#[pyfunction]
pub fn chunk_ends<'py>(
    data: &Bound<'py, PyAny>,
    min: usize,
    average: usize,
    max: usize,
) -> Result<Array<'py>> {
    let bounds = Bounds::new(min, average, max).map_err(|error| {
        Failure::bad_value(format_args!(
            "cannot cut with min_len={min}, average={average} and max_len={max}: {error}"
        ))
    })?;
    let ends = match Raw::if_any(data)? {
        Some(raw) => {
            raw.doubt().map(|doubt| callback::warn(data.py(), &doubt)).transpose()?;
            of_bytes(data.py(), raw.bytes(), bounds)?
        }
        None if data.hasattr("read")? => of_file(data, bounds)?,
        None => return Err(wrong_type("bytes, another buffer or a binary file", data)),
    };
    array(data.py(), ends)
}

fn of_bytes(py: Python<'_>, bytes: &[u8], bounds: Bounds) -> Result<Vec<i64>> {
    interrupt::run(py, 1, |interrupt| {
        let (mut ends, mut checked) = (Vec::new(), 0);
        for end in chunk::ends(bytes, 0, bounds) {
            push(&mut ends, end as i64)?;
            if end - checked >= PART {
                interrupt.check()?;
                checked = end;
            }
        }
        Ok(ends)
    })
}

fn of_file(file: &Bound<'_, PyAny>, bounds: Bounds) -> Result<Vec<i64>> {
    let (py, mut ends) = (file.py(), Vec::new());
    let mut chunker = Chunker::new(bounds, collect(std::iter::repeat_n(0, bounds.buffer_len()))?)?;
    loop {
        py.check_signals()?;
        let part = callback::call(file, "read", PART)?;
        let raw =
            Raw::if_any(&part)?.ok_or_else(|| wrong_type("a file that reads bytes", &part))?;
        let bytes = raw.bytes();
        // The chunker's calls cannot fail, so there must be room for all ends that they can find.
        ends.try_reserve((bytes.len() + bounds.buffer_len()) / bounds.min().max(1) + 1)?;
        let keep = |end| ends.push(end as i64);
        if bytes.is_empty() {
            chunker.finish(keep);
            return Ok(ends);
        }
        py.detach(|| chunker.push(bytes, keep));
    }
}
