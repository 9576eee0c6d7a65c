//! The bytes of Python's buffers.

use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyMemoryView};

use super::failure::{Failure, Result, wrong_type};

/// The bytes of an object, which keeps them in their place for as long as this lives.
pub enum Raw {
    Bytes(PyBackedBytes),
    Buffer(PyUntypedBuffer),
}

impl Raw {
    pub fn new(object: &Bound<'_, PyAny>) -> Result<Self> {
        Self::if_any(object)?.ok_or_else(|| wrong_type("bytes or another buffer", object))
    }

    /// `None` if `object` has no buffer.
    pub fn if_any(object: &Bound<'_, PyAny>) -> Result<Option<Self>> {
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Some(Self::Bytes(bytes.clone().into())));
        }
        // PyO3 needs the shape and the strides, which some objects leave to a view to fill in.
        let view = match PyMemoryView::from(object) {
            Err(error) if error.is_instance_of::<PyTypeError>(object.py()) => return Ok(None),
            Err(_) if has_object_dtype(object) => return Err(no_bytes()),
            view => view?,
        };
        if view.getattr("ndim")?.eq(0)? {
            return Ok(None);
        }
        let buffer = PyUntypedBuffer::get(&view)?;
        // In a struct's format, the names of the fields stand between colons.
        let mut codes = buffer.format().to_bytes().split(|&byte| byte == b':').step_by(2).flatten();
        if codes.any(|code| b"Ouw".contains(code)) {
            return Err(no_bytes());
        } else if !buffer.is_c_contiguous() {
            return Err(Failure::bad_value("the buffer is not contiguous; give bytes(buffer)"));
        }
        Ok(Some(Self::Buffer(buffer)))
    }

    /// Itself if it is read-only, and else a copy, which no other thread can change.
    pub fn frozen(self, py: Python<'_>) -> Result<Self> {
        match &self {
            Self::Buffer(buffer) if !buffer.readonly() => {
                Ok(Self::Bytes(copy(py, self.bytes())?.into()))
            }
            _ => Ok(self),
        }
    }

    /// Its bytes as an object that pickles.
    pub fn to_bytes<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        match self {
            Self::Bytes(bytes) => Ok(bytes.into_pyobject(py).map_err(PyErr::from)?.to_owned()),
            Self::Buffer(_) => copy(py, self.bytes()),
        }
    }

    /// The warning for a buffer in which a position is not an index, if this is one.
    pub fn doubt(&self) -> Option<String> {
        let Self::Buffer(buffer) = self else { return None };
        let (size, dimensions) = (buffer.item_size(), buffer.dimensions());
        let what = if size > 1 && buffer.format().to_bytes().ends_with(b"s") {
            "the array's strings are joined into one text".into()
        } else if size > 1 {
            format!("the array's items have {size} bytes")
        } else if dimensions > 1 {
            "the array's rows are joined into one text".into()
        } else {
            return None;
        };
        Some(format!(
            "{what}, and positions count bytes, not items; if that is meant, give array.reshape(-1).view('uint8')"
        ))
    }

    #[allow(unsafe_code)]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            // An empty buffer may have a null pointer.
            Self::Buffer(buffer) if buffer.len_bytes() == 0 => &[],
            // SAFETY: the buffer is contiguous, and while it is held its object can neither free nor
            // move these bytes. Objects that outlive a call hold only a read-only buffer, and the
            // package's manual asks that nothing writes to one that is borrowed.
            Self::Buffer(buffer) => unsafe {
                std::slice::from_raw_parts(buffer.buf_ptr().cast(), buffer.len_bytes())
            },
        }
    }
}

/// It holds the interpreter's lock throughout, so no Python code can write to `bytes` meanwhile.
pub fn copy<'py>(py: Python<'py>, bytes: &[u8]) -> Result<Bound<'py, PyBytes>> {
    let fill = |copy: &mut [u8]| {
        copy.copy_from_slice(bytes);
        Ok(())
    };
    Ok(PyBytes::new_with(py, bytes.len(), fill)?)
}

/// NumPy gives no buffer for some such arrays, as for those of `StringDType`.
fn has_object_dtype(object: &Bound<'_, PyAny>) -> bool {
    let has_objects = || object.getattr("dtype")?.getattr("hasobject")?.is_truthy();
    has_objects().unwrap_or(false)
}

fn no_bytes() -> Failure {
    PyTypeError::new_err("the array holds objects or characters, not bytes; give a str or a list")
        .into()
}
