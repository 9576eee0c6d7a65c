//! Running Python code from ours: generators, file objects and imports.
//!
//! When the interpreter exits, Python before 3.14 ends a daemon thread by unwinding its stack. That
//! aborts the process if the stack holds a call that Rust thinks cannot unwind, as PyO3's are. The
//! calls here can, and put such a thread to sleep for good, as Python 3.14 does itself.
#![allow(unsafe_code)]

use std::{mem, ptr, thread};

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

type Object = *mut PyObject;

struct SleepIfUnwound;

impl Drop for SleepIfUnwound {
    fn drop(&mut self) {
        loop {
            thread::park();
        }
    }
}

/// The object that `work` returns, or `None` if it returns null with no exception.
///
/// # Safety
///
/// `work` returns a new reference or null.
unsafe fn guarded(
    py: Python<'_>,
    work: impl FnOnce() -> Object,
) -> PyResult<Option<Bound<'_, PyAny>>> {
    let guard = SleepIfUnwound;
    let object = work();
    mem::forget(guard);
    // SAFETY: the caller has promised it.
    match unsafe { Bound::from_owned_ptr_or_opt(py, object) } {
        None => PyErr::take(py).map_or(Ok(None), Err),
        found => Ok(found),
    }
}

/// # Safety
///
/// `function` takes this `object`, and returns a new reference or null.
unsafe fn apply<'py>(
    function: unsafe extern "C" fn(Object) -> Object,
    object: &Bound<'py, PyAny>,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    type Unwinding = unsafe extern "C-unwind" fn(Object) -> Object;
    // SAFETY: the two calling conventions are compatible, and we hold the lock. The volatile read
    // hides from the compiler that the function was declared not to unwind.
    unsafe {
        let function = ptr::read_volatile(ptr::from_ref(&function).cast::<Unwinding>());
        guarded(object.py(), || function(object.as_ptr()))
    }
}

/// `object.method(argument)`.
pub fn call<'py>(
    object: &Bound<'py, PyAny>,
    method: &str,
    argument: impl IntoPyObject<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    type Unwinding = unsafe extern "C-unwind" fn(Object, Object) -> Object;
    let (method, arguments) = (object.getattr(method)?, PyTuple::new(object.py(), [argument])?);
    let function: unsafe extern "C" fn(Object, Object) -> Object = ffi::PyObject_CallObject;
    // SAFETY: as in `apply`. This function takes any object and a tuple, and returns a new reference.
    let result = unsafe {
        let function = ptr::read_volatile(ptr::from_ref(&function).cast::<Unwinding>());
        guarded(object.py(), || function(method.as_ptr(), arguments.as_ptr()))?
    };
    Ok(result.expect("a call gives a result or an exception"))
}

pub fn import<'py>(name: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: it takes a string, and returns a new reference or null.
    let module = unsafe { apply(ffi::PyImport_Import, name) }?;
    Ok(module.expect("an import gives a module or an exception"))
}

/// Gives a `UserWarning` at the line that has called the package.
pub fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    call(&import(pyo3::intern!(py, "tausync._warnings"))?, "warn", message).map(drop)
}

pub fn iterate<'py>(
    items: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>> + use<'py>> {
    // SAFETY: it takes any object, and returns a new reference or null.
    let iterator = unsafe { apply(ffi::PyObject_GetIter, items) }?;
    let iterator = iterator.expect("`iter` gives an iterator or an exception");
    // SAFETY: it takes an iterator, and returns a new reference or null.
    Ok(std::iter::from_fn(move || unsafe { apply(ffi::PyIter_Next, &iterator) }.transpose()).fuse())
}
