//! Memory, bitmasks and threads: what every other layer stands on.

mod bug;
pub(crate) mod mask;
pub(crate) mod threads;
pub(crate) mod word;
#[cfg(feature = "alloc")]
pub(crate) mod workers;
mod workspace;

pub(crate) use bug::OrBug;
pub(crate) use workspace::{Buffer, clamp};
pub use workspace::{NoRoom, Workspace};

/// Copies as many items as both slices hold.
#[inline]
pub(crate) fn copy<T: Copy>(to: &mut [T], from: &[T]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}

/// Whether this is firmware for a processor that loads a word from any address, as Cortex-M does from
/// the M3 on. A loop over bytes should then take words, since the compiler leaves it as it is.
pub(crate) const BYTES_AS_WORDS: bool =
    cfg!(all(small, target_arch = "arm", target_has_atomic = "32"));

/// [`copy`] for bytes.
#[inline]
pub(crate) fn copy_bytes(to: &mut [u8], from: &[u8]) {
    let mut done = 0;
    if BYTES_AS_WORDS {
        copy::<[u8; 4]>(to.as_chunks_mut().0, from.as_chunks().0);
        done = to.len().min(from.len()) / 4 * 4;
    }
    copy(to.get_mut(done..).or_bug(), from.get(done..).or_bug());
}

/// Moves `items[from..]` to the front, leaving the rest as it is.
#[inline]
pub(crate) fn shift_down<T: Copy>(items: &mut [T], from: usize) {
    let items = core::cell::Cell::from_mut(items).as_slice_of_cells();
    let moved = items.get(from..).or_bug();
    items.iter().zip(moved).for_each(|(to, from)| to.set(from.get()));
}

/// [`shift_down`] for bytes, by aligned words where the distance allows it.
pub(crate) fn shift_bytes_down(bytes: &mut [u8], from: usize) {
    let mut done = 0;
    if cfg!(small)
        && from.is_multiple_of(4)
        && let ([], words, _) = bytemuck::pod_align_to_mut::<u8, u32>(bytes)
    {
        shift_down(words, from / 4);
        done = size_of_val(words).saturating_sub(from);
    }
    shift_down(bytes.get_mut(done..).or_bug(), from);
}
