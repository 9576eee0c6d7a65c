//! `tausync._native`, which the Python package is built on.
//!
//! The package's Python code documents the calls, and checks the ranges of their numbers.
//! `package/tausync/_native.pyi` lists what is here.

mod native;
