//! Checked patches for small devices: the `.tsp` format.
//!
//! Most of what changes in a rebuilt program is addresses that have moved. A patch starts with a map of
//! how far they did. The patcher spots the references in the old code and moves them itself, so the patch
//! only has to say where that goes wrong. An arithmetic coder packs the rest, with a model that fits in as
//! little as 2 KiB.
//!
//! A [`Patcher`] needs no allocator, and takes the patch in pieces. It refuses a wrong old image before it
//! writes, and a damaged patch never ends in success. Its digests catch accidents, not forgeries.
//! It can also work in bounded [steps](Patcher::step), and resume after a reset. [`in_place`] needs no second slot.
//!
//! ```
//! # #[cfg(feature = "alloc")] {
//! use tausync::tsp::{self, Options, PatchError};
//!
//! # let old = include_bytes!("../../../examples/data/logbook.txt");
//! let new = [b"A new first line.\n", &old[..]].concat();
//! let patch = tsp::diff(old, &new, Options::new().ram(4096))?;
//! assert!(patch.len() < 60);
//! assert_eq!(tsp::patch(old, &patch)?, new);
//! assert_eq!(tsp::patch(&new, &patch), Err(PatchError::AlreadyNew));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod coder;
#[cfg(feature = "alloc")]
mod encode;
mod error;
mod fields;
mod header;
pub mod in_place;
mod isa;
mod layout;
mod map;
mod model;
#[cfg(feature = "embedded-storage")]
pub mod nor_flash;
mod patcher;
mod progress;
mod read_back;
mod rebuild;
mod storage;
mod strip;
mod weights;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

#[cfg(feature = "patch")]
pub(crate) use encode::loss as slot_loss;
#[cfg(feature = "alloc")]
pub use encode::{Options, diff, encode};
pub use error::PatchError;
pub use header::Header;
pub use isa::Isa;
pub use layout::{LEAST_RAM, memory_len};
pub use patcher::{Next, Patcher, Step, saved_len};
pub use read_back::check_new;
pub use storage::{InMemory, Storage};

#[cfg(feature = "alloc")]
use crate::base::bits::{NoRoom, Workspace, clamp};

/// The new file that `patch` makes of `old`. Neither may have more bytes at its end.
///
/// # Errors
///
/// Any [`PatchError`]. A heap that cannot hold the new file is its [`Storage`](PatchError::Storage),
/// and shows at once.
#[cfg(feature = "alloc")]
pub fn patch(old: &[u8], patch: &[u8]) -> Result<Vec<u8>, PatchError<NoRoom>> {
    let (header, mut new) = (Header::of(patch)?, Vec::new());
    let surplus = patch_to(old, patch, |bytes| {
        if new.is_empty() {
            Workspace::reserve(&mut new, clamp(header.new_len))?;
        }
        new.extend_from_slice(bytes);
        Ok(())
    })?;
    if surplus.is_empty() { Ok(new) } else { Err(PatchError::Damaged) }
}

/// Gives `write` the new file piece by piece, and returns the bytes after the end of the patch.
#[cfg(feature = "alloc")]
pub(crate) fn patch_to<'a, E: From<NoRoom>>(
    old: &[u8],
    patch: &'a [u8],
    write: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<&'a [u8], PatchError<E>> {
    let memory = Workspace::heap().take(memory_len(Header::of(patch)?.ram));
    let mut memory = memory.map_err(|full| PatchError::Storage(full.into()))?;
    Patcher::<_>::new(&mut *memory).apply_prefix(&mut InMemory::new(old, write), patch)
}
