//! The index in a caller's workspace.

use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;
use core::slice;

use tausync::{Bytes, MAX_LEN, Method, Options, Workspace, workspace_words};

use crate::memory::{Object, borrow, create, input, output, outputs};
use crate::status::{Status, TAUSYNC_BAD_ARGUMENT, TAUSYNC_NO_ROOM, guarded, of_error};

/// The method that gives few positions: under 2 * len / tau on real text.
pub const TAUSYNC_THIN: c_int = 0;
/// The paper's method, which gives about ten times as many.
pub const TAUSYNC_CLASSIC: c_int = 1;

/// A text, indexed once, that gives a synchronizing set for any tau.
pub struct Index(tausync::Index<'static, 8>);

impl Object for Index {
    const KIND: u8 = 2;
}

/// The bytes that always suffice to index `len` bytes, about 17 * len; SIZE_MAX if that is too
/// long a text. Real texts need far less, and too little is only TAUSYNC_NO_ROOM.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_index_size(len: usize) -> usize {
    if len > MAX_LEN { usize::MAX } else { Index::SIZE + size_of::<u64>() * workspace_words(len) }
}

/// Indexes `text` in `memory`, in linear time. The text must stay as it is while the index is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_index_build(
    memory: *mut c_void,
    size: usize,
    text: *const c_void,
    len: usize,
    index: *mut *mut Index,
) -> Status {
    guarded(|| {
        // SAFETY: the header's terms are those of `input`.
        let text = Bytes::new(unsafe { input(text, len) }?);
        let build = |bytes: &'static mut [MaybeUninit<u8>]| {
            let (start, words) = (bytes.as_mut_ptr().cast(), bytes.len() / size_of::<u64>());
            // SAFETY: the bytes start at a word, and a workspace reads no word before it has
            // written it. Clearing them here would touch pages that are never needed.
            let workspace = Workspace::lend(unsafe { slice::from_raw_parts_mut(start, words) });
            tausync::Index::build(text, Options::new(), workspace).map(Index).map_err(of_error)
        };
        // SAFETY: the header's terms are those of `create`.
        unsafe { create(memory, size, index, build) }
    })
}

/// Lists the set for `tau` in increasing order, in O(len / tau) time plus the text's runs.
/// `method` is TAUSYNC_THIN or TAUSYNC_CLASSIC.
///
/// `count` gets the size of the set, and `rule` the id of the rule that ran, as in a .tsy file.
/// If the set has more than `capacity` positions, both are still set, `positions` holds the first
/// ones, and the status is TAUSYNC_NO_ROOM. So a capacity of 0 asks for the size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_index_positions(
    index: *const Index,
    tau: usize,
    method: c_int,
    positions: *mut u64,
    capacity: usize,
    count: *mut usize,
    rule: *mut u8,
) -> Status {
    guarded(|| {
        // SAFETY: the header's terms are those of these functions.
        let (index, slots, count, rule) = unsafe {
            (borrow(index)?, outputs(positions, capacity)?, output(count)?, output(rule)?)
        };
        let method = match method {
            TAUSYNC_THIN => Method::Thin,
            TAUSYNC_CLASSIC => Method::Classic,
            _ => return Err(TAUSYNC_BAD_ARGUMENT),
        };
        let set = index.0.sync_set_with(tau, method).map_err(of_error)?;
        rule.write(set.rule().id());
        let count = count.write(0);
        for position in set.positions() {
            if let Some(slot) = slots.get_mut(*count) {
                slot.write(position as u64);
            }
            *count += 1;
        }
        if *count > capacity { Err(TAUSYNC_NO_ROOM) } else { Ok(()) }
    })
}
