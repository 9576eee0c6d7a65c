//! The `.tsp` format: against a plain decoder of its specification, and as a device meets it.

#![cfg(feature = "std")]

mod fields;
mod format;
mod in_place;
mod model;
#[cfg(feature = "embedded-storage")]
mod nor_flash;
#[cfg(feature = "embedded-storage-async")]
mod partitions;
mod patcher;
mod power_cuts;
mod programs;
mod references;
mod steps;
#[allow(dead_code)]
#[path = "../sync/texts.rs"]
mod texts;
mod torn_flash;

fn noise(len: usize, seed: u64) -> Vec<u8> {
    texts::random(len, 256, seed).into_iter().map(|symbol| symbol as u8).collect()
}
