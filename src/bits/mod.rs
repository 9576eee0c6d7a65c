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
