//! The `tausync` command, run as a user runs it.

#![cfg(feature = "cli")]

mod build;
mod harness;
mod inputs;
mod manual;
mod outputs;
mod scan;
mod stored;
mod texts;
mod verify;
