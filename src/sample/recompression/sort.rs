//! Sorting in place with no recursion and no panic path, which `core`'s sorts both have.

use crate::base::bits::OrBug;

/// Sorts `items` by their bits in `key`, and calls `visit` on each group with one key, in order.
///
/// Each item is visited at most twice for each bit of `key`, which has up to 24.
pub(super) fn groups(mut items: &mut [u64], key: u64, mut visit: impl FnMut(&mut [u64])) {
    // The lengths of the parts that wait behind the current one, the next of them last.
    let mut waiting = heapless::Vec::<usize, 24>::new();
    let mut len = items.len();
    while let Some(part @ [_, ..]) = items.get_mut(..len) {
        let (any, all) = part.iter().fold((0, key), |(any, all), item| (any | item, all & item));
        if let Some(bit) = ((any ^ all) & key).checked_ilog2() {
            let clear = partition(part, 1 << bit);
            if waiting.push(len - clear).is_ok() {
                len = clear;
                continue;
            }
        }
        visit(items.split_off_mut(..len).or_bug());
        len = waiting.pop().unwrap_or(0);
    }
}

/// Moves the items without `bit` to the front, and counts them.
fn partition(items: &mut [u64], bit: u64) -> usize {
    let items = core::cell::Cell::from_mut(items).as_slice_of_cells();
    let mut clear = 0;
    for cell in items {
        let item = cell.get();
        if let Some(first_set) = items.get(clear).none_is_bug() {
            cell.set(first_set.replace(item));
        }
        clear += usize::from(item & bit == 0);
    }
    clear
}

pub(super) fn heapsort(items: &mut [u64], is_less: impl Fn(u64, u64) -> bool) {
    let items = core::cell::Cell::from_mut(items).as_slice_of_cells();
    let sink = |mut parent: usize, len: usize| {
        let heap = items.get(..len).or_bug();
        loop {
            let mut child = 2 * parent + 1;
            if let Some([left, right, ..]) = heap.get(child..) {
                child += usize::from(is_less(left.get(), right.get()));
            }
            match (heap.get(parent), heap.get(child)) {
                (Some(high), Some(low)) if is_less(high.get(), low.get()) => {
                    high.set(low.replace(high.get()));
                }
                _ => return,
            }
            parent = child;
        }
    };
    (0..items.len() / 2).rev().for_each(|parent| sink(parent, items.len()));
    for len in (1..items.len()).rev() {
        if let Some([first, .., last]) = items.get(..=len).none_is_bug() {
            first.set(last.replace(first.get()));
        }
        sink(0, len);
    }
}
