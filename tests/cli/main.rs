//! The `tausync` command, run as a user runs it.

#![cfg(feature = "cli")]

mod advice;
mod bitscan;
mod build;
mod chunk;
mod compressed;
mod containers;
#[cfg(unix)]
mod cut_inputs;
mod dedup;
mod delta;
mod destinations;
mod device_patches;
#[cfg(target_os = "linux")]
mod durability;
mod firmware;
mod harness;
mod in_place;
mod inputs;
mod large_corpora;
mod large_deltas;
mod manual;
mod memory;
mod misreads;
mod outputs;
mod repeats;
mod runs;
mod scan;
mod size_limits;
mod sizes;
mod stored;
mod strands;
mod texts;
mod tools;
mod tsp;
mod verify;
#[path = "../uses/window_model.rs"]
mod window_model;
#[cfg(windows)]
mod windows;
