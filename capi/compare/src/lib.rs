//! The C99 patcher behind the shapes of the Rust one, so that the same tests and fuzzers drive both.

mod agree;
mod ffi;
mod patcher;
#[path = "../../../tests/tsp/torn_flash.rs"]
#[allow(clippy::len_without_is_empty, reason = "its `len` is that of an area")]
pub mod torn_flash;
mod updater;

pub use agree::agree;
pub use ffi::plain;
pub use patcher::{CPatcher, Slots};
pub use updater::{CUpdater, live_in_c};
