//! Queries on a stored set.

use core::ffi::c_char;

use tausync::set::Record;

use crate::memory::{Object, borrow, output};
use crate::status::{Status, TAUSYNC_NOT_FOUND, guarded};

/// One record's set. It reads the file's bytes, and does not need the tausync_file.
pub struct Set(pub(crate) Record<'static>);

impl Object for Set {
    const KIND: u8 = 4;
}

/// What a file says about one record.
#[repr(C)]
pub struct SetInfo {
    /// The number of members.
    pub count: u64,
    /// The length of the text.
    pub text_len: u64,
    /// The text's tausync_digest.
    pub digest: u64,
    /// The record's name, inside the file's bytes. No 0 ends it.
    pub name: *const c_char,
    /// The bytes of the name.
    pub name_len: usize,
    /// The id of the rule that chose the members.
    pub rule: u8,
}

/// The bytes that an open set needs.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_set_size() -> usize {
    Set::SIZE
}

/// Describes the set and its text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_set_describe(set: *const Set, info: *mut SetInfo) -> Status {
    let describe = |record: &Record<'_>| {
        Some(SetInfo {
            count: record.set.len(),
            text_len: record.text_len,
            digest: record.digest,
            name: record.name.as_ptr().cast(),
            name_len: record.name.len(),
            rule: record.rule.id(),
        })
    };
    // SAFETY: the header's terms are those of `ask`.
    unsafe { ask(set, info, describe) }
}

/// The number of members below `position`, by one predecessor search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_set_rank(
    set: *const Set,
    position: u64,
    rank: *mut u64,
) -> Status {
    // SAFETY: the header's terms are those of `ask`.
    unsafe { ask(set, rank, |record| Some(record.set.rank(position))) }
}

/// The member with `rank` members below it, in constant time; or TAUSYNC_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_set_select(
    set: *const Set,
    rank: u64,
    member: *mut u64,
) -> Status {
    // SAFETY: the header's terms are those of `ask`.
    unsafe { ask(set, member, |record| record.set.select(rank)) }
}

/// The greatest member up to `position`, by one predecessor search; or TAUSYNC_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_set_pred(
    set: *const Set,
    position: u64,
    member: *mut u64,
) -> Status {
    // SAFETY: the header's terms are those of `ask`.
    unsafe { ask(set, member, |record| record.set.pred(position)) }
}

/// The least member from `position` on, by one predecessor search; or TAUSYNC_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_set_succ(
    set: *const Set,
    position: u64,
    member: *mut u64,
) -> Status {
    // SAFETY: the header's terms are those of `ask`.
    unsafe { ask(set, member, |record| record.set.succ(position)) }
}

/// # Safety
/// As for [`borrow`] and [`output`].
unsafe fn ask<T>(
    set: *const Set,
    answer: *mut T,
    query: impl FnOnce(&Record<'_>) -> Option<T>,
) -> Status {
    guarded(|| {
        // SAFETY: by the caller's promise.
        let (set, answer) = unsafe { (borrow(set)?, output(answer)?) };
        answer.write(query(&set.0).ok_or(TAUSYNC_NOT_FOUND)?);
        Ok(())
    })
}
