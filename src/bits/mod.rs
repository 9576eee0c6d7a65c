//! Memory, bitmasks and threads: what every other layer stands on.

pub(crate) mod mask;
pub(crate) mod threads;
mod workspace;

pub(crate) use workspace::Buffer;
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
    let moved = items.get(from..).unwrap_or_default();
    items.iter().zip(moved).for_each(|(to, from)| to.set(from.get()));
}
