//! A `.tsy` file, read in place.

use core::ffi::c_void;

use tausync::set::{self, Digest, Records};

use crate::memory::{Object, borrow, create, input, output, update};
use crate::set::Set;
use crate::status::{Status, TAUSYNC_NOT_FOUND, guarded, of_file_error};

/// A .tsy file: a stored set for each record of an input.
pub struct File {
    file: set::File<'static>,
    unread: Records<'static>,
}

impl Object for File {
    const KIND: u8 = 3;
}

/// What a file says about all its records.
#[repr(C)]
pub struct FileInfo {
    /// The tau of all sets.
    pub tau: u64,
    /// The number of records.
    pub records: u64,
    /// What the texts were read from: 0 for raw bytes, 1 for named sequences.
    pub input: u8,
}

/// The bytes that an open file needs.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_file_size() -> usize {
    File::SIZE
}

/// Checks a file's `len` bytes, in linear time, and opens it in `memory`. The bytes may have any
/// alignment. They are not copied, and must stay as they are while the file or its sets are used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_file_open(
    memory: *mut c_void,
    size: usize,
    bytes: *const c_void,
    len: usize,
    file: *mut *mut File,
) -> Status {
    // SAFETY: the header's terms are those of `input` and `create`.
    guarded(|| unsafe {
        let opened = set::File::open(input(bytes, len)?).map_err(of_file_error)?;
        create(memory, size, file, |_| Ok(File { file: opened, unread: opened.records() }))
    })
}

/// Describes the file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_file_describe(file: *const File, info: *mut FileInfo) -> Status {
    guarded(|| {
        // SAFETY: the header's terms are those of `borrow` and `output`.
        let (file, info) = unsafe { (borrow(file)?.file, output(info)?) };
        let records = file.records().len() as u64;
        info.write(FileInfo { tau: file.tau(), records, input: file.input() as u8 });
        Ok(())
    })
}

/// Opens the next record's set in `memory`, in constant time, starting with the first record.
/// After the last one the status is TAUSYNC_NOT_FOUND. An error skips no record.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_file_next(
    file: *mut File,
    memory: *mut c_void,
    size: usize,
    set: *mut *mut Set,
) -> Status {
    // SAFETY: the header's terms are those of these functions.
    guarded(|| unsafe {
        let mut unread = borrow(file)?.unread.clone();
        let record = unread.next().ok_or(TAUSYNC_NOT_FOUND)?;
        create(memory, size, set, |_| Ok(Set(record)))?;
        update(file, |file| {
            file.unread = unread;
            Ok(true)
        })
    })
}

/// Opens the set of the first record called `name` in `memory`, in time linear in the records
/// before it; or gives TAUSYNC_NOT_FOUND. The one record of raw bytes has the empty name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_file_find(
    file: *const File,
    name: *const c_void,
    name_len: usize,
    memory: *mut c_void,
    size: usize,
    set: *mut *mut Set,
) -> Status {
    // SAFETY: the header's terms are those of these functions.
    guarded(|| unsafe {
        let record = borrow(file)?.file.find(input(name, name_len)?).ok_or(TAUSYNC_NOT_FOUND)?;
        create(memory, size, set, |_| Ok(Set(record)))
    })
}

/// The digest that a file stores for a text, XXH64 with seed 0, in linear time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_digest(
    text: *const c_void,
    len: usize,
    digest: *mut u64,
) -> Status {
    guarded(|| {
        // SAFETY: the header's terms are those of `input` and `output`.
        let (text, digest) = unsafe { (input(text, len)?, output(digest)?) };
        digest.write(Digest::of(text));
        Ok(())
    })
}
