//! Texts, levels, runs and synchronizing sets, against naive models.

#![cfg(feature = "std")]

mod levels;
mod model;
mod paths;
mod runs;
mod scan;
mod sets;
mod text;
mod texts;
mod verify;
