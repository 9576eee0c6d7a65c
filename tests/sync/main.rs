//! Texts, levels, runs and synchronizing sets, against naive models.

#![cfg(feature = "std")]

mod bitscan;
mod canonical;
mod lean;
mod level_model;
mod levels;
mod model;
mod paths;
mod runs;
mod scan;
#[cfg(feature = "alloc")]
mod seeds;
mod sets;
mod strand_model;
mod text;
mod texts;
mod verify;
