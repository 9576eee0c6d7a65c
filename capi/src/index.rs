//! The index in a caller's workspace.

use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;
use core::slice;

use tausync::{MAX_LEN, Method, Options, Workspace, workspace_words};

use crate::memory::{Object, borrow, create, is_other, output, outputs};
use crate::status::{Status, TAUSYNC_BAD_ARGUMENT, TAUSYNC_NO_ROOM, guarded, of_error};
use crate::text::{TAUSYNC_DNA, text};

/// The method that gives few positions: under 2 * len / tau on real text.
pub const TAUSYNC_THIN: c_int = 0;
/// The paper's method, which gives about ten times as many.
pub const TAUSYNC_CLASSIC: c_int = 1;

/// A text, indexed once, that gives a synchronizing set for any tau.
pub struct Index {
    _kinds: (),
}

/// Both kinds have one size.
type Of<const BITS: u32> = tausync::Index<'static, BITS>;

impl<const BITS: u32> Object for Of<BITS> {
    const KIND: u8 = if BITS == 8 { 2 } else { 8 };
}

/// The bytes that always suffice to index `len` symbols, about 17 * len; SIZE_MAX if that is too
/// long a text. Real texts need far less, and too little is only TAUSYNC_NO_ROOM.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_index_size(len: usize) -> usize {
    if len > MAX_LEN { usize::MAX } else { Of::<8>::SIZE + size_of::<u64>() * workspace_words(len) }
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
    // SAFETY: the terms are the same.
    unsafe { tausync_index_build_with(memory, size, text, len, 0, index) }
}

/// The same with `flags`: TAUSYNC_DNA or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_index_build_with(
    memory: *mut c_void,
    size: usize,
    symbols: *const c_void,
    len: usize,
    flags: c_int,
    index: *mut *mut Index,
) -> Status {
    // SAFETY: the header's terms are those of `build`.
    guarded(|| unsafe {
        match flags {
            0 if cfg!(feature = "bytes") => build::<8>(memory, size, text(symbols, len)?, index),
            TAUSYNC_DNA if cfg!(feature = "dna") => {
                build::<2>(memory, size, text(symbols, len)?, index)
            }
            _ => Err(TAUSYNC_BAD_ARGUMENT),
        }
    })
}

/// # Safety
/// As for [`create`].
#[inline(never)]
unsafe fn build<const BITS: u32>(
    memory: *mut c_void,
    size: usize,
    text: tausync::Text<'static, BITS>,
    index: *mut *mut Index,
) -> Result<(), Status> {
    let build = |bytes: &'static mut [MaybeUninit<u8>]| {
        let (start, words) = (bytes.as_mut_ptr().cast(), bytes.len() / size_of::<u64>());
        // SAFETY: the bytes start at a word, and a workspace reads no word before it has written
        // it. Clearing them here would touch pages that are never needed.
        let workspace = Workspace::lend(unsafe { slice::from_raw_parts_mut(start, words) });
        Of::build(text, Options::new(), workspace).map_err(of_error)
    };
    // SAFETY: by the caller's promise.
    unsafe { create(memory, size, index.cast(), build) }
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
    // SAFETY: the header's terms are those of these functions.
    guarded(|| unsafe {
        let out =
            || Ok::<_, Status>((outputs(positions, capacity)?, output(count)?, output(rule)?));
        if cfg!(feature = "dna") && (!cfg!(feature = "bytes") || is_other::<Of<8>>(index.cast())) {
            list::<2>(borrow(index.cast())?, tau, method, out()?)
        } else {
            list::<8>(borrow(index.cast())?, tau, method, out()?)
        }
    })
}

#[inline(never)]
fn list<const BITS: u32>(
    index: &Of<BITS>,
    tau: usize,
    method: c_int,
    (slots, count, rule): (&mut [MaybeUninit<u64>], &mut MaybeUninit<usize>, &mut MaybeUninit<u8>),
) -> Result<(), Status> {
    let method = match method {
        TAUSYNC_THIN => Method::Thin,
        TAUSYNC_CLASSIC => Method::Classic,
        _ => return Err(TAUSYNC_BAD_ARGUMENT),
    };
    let set = index.sync_set_with(tau, method).map_err(of_error)?;
    rule.write(set.rule().id());
    let count = count.write(0);
    for position in &mut set.positions() {
        if let Some(slot) = slots.get_mut(*count) {
            slot.write(position as u64);
        }
        *count += 1;
    }
    if *count > slots.len() { Err(TAUSYNC_NO_ROOM) } else { Ok(()) }
}
