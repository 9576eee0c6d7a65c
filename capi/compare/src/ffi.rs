//! The declarations of `capi/c99/tausync.h`.

use std::ffi::{c_int, c_void};

use tausync::tsp::{Header, Isa, PatchError};

pub type Pointer = *mut c_void;
type Transfer = unsafe extern "C" fn(Pointer, u64, *mut u8, usize) -> c_int;
type AreaTransfer = unsafe extern "C" fn(Pointer, u32, usize, *mut u8, usize) -> c_int;

pub const STORAGE_FAILED: c_int = -24;
pub const BUSY: c_int = -32;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Info {
    lens: [u64; 2],
    digests: [u64; 2],
    ram: u32,
    isa: u32,
}

impl From<&Header> for Info {
    fn from(header: &Header) -> Self {
        Self {
            lens: [header.old_len, header.new_len],
            digests: [header.old_digest, header.new_digest],
            ram: header.ram as u32,
            isa: header.isa.map_or(0, |isa| isa as u32),
        }
    }
}

#[repr(C)]
pub struct Storage {
    pub context: Pointer,
    pub capacities: [u64; 2],
    pub read_old: Transfer,
    pub write_new: Transfer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Step {
    pub info: Info,
    pub read: u64,
    pub written: u64,
    pub taken: usize,
    pub next: u32,
    pub can_save: c_int,
}

#[repr(C)]
pub struct Flash {
    pub context: Pointer,
    /// Of the slot and its sectors, of the journal and its sectors, and of a page.
    pub sizes: [usize; 5],
    pub read: AreaTransfer,
    pub write: AreaTransfer,
    pub erase: unsafe extern "C" fn(Pointer, u32, usize, usize) -> c_int,
}

unsafe extern "C" {
    pub fn tausync_patch_describe(patch: *const u8, len: usize, info: &mut Info) -> c_int;
    pub fn tausync_patcher_init(memory: *mut u64, size: usize, patcher: &mut Pointer) -> c_int;
    pub fn tausync_patcher_push(
        patcher: Pointer,
        storage: &Storage,
        bytes: *const u8,
        len: usize,
    ) -> c_int;
    pub fn tausync_patcher_finish(patcher: Pointer, storage: &Storage) -> c_int;
    pub fn tausync_patcher_step(
        patcher: Pointer,
        storage: &Storage,
        bytes: *const u8,
        len: usize,
        is_last: c_int,
        step: &mut Step,
    ) -> c_int;
    pub fn tausync_patcher_save(
        patcher: Pointer,
        offset: usize,
        bytes: *mut u8,
        len: usize,
    ) -> c_int;
    pub fn tausync_patcher_load(
        patcher: Pointer,
        offset: usize,
        bytes: *const u8,
        len: usize,
    ) -> c_int;
    pub fn tausync_patcher_resume(patcher: Pointer, storage: &Storage, step: &mut Step) -> c_int;
    pub fn tausync_updater_init(
        memory: *mut u64,
        size: usize,
        flash: &Flash,
        updater: &mut Pointer,
    ) -> c_int;
    pub fn tausync_updater_check(
        updater: Pointer,
        patch_len: usize,
        visit: unsafe extern "C" fn(Pointer, *const u8, usize),
        context: Pointer,
        info: &mut Info,
    ) -> c_int;
    pub fn tausync_updater_begin(updater: Pointer) -> c_int;
    pub fn tausync_updater_is_under_way(updater: Pointer, answer: &mut c_int) -> c_int;
    pub fn tausync_updater_resume(updater: Pointer, answer: &mut c_int) -> c_int;
}

/// Memory of exactly `size` bytes, so that AddressSanitizer sees any access beyond, and with no zeros.
pub fn memory(size: usize) -> Vec<u64> {
    assert!(size.is_multiple_of(8));
    vec![0xa5a5_a5a5_a5a5_a5a5; size / 8]
}

/// What a `status` says, as [`plain`] would give it. `failure` is the cause if the storage has failed.
pub fn outcome<E>(status: c_int, failure: impl FnOnce() -> E) -> Result<(), PatchError<E>> {
    Err(match status {
        0 => return Ok(()),
        -3 => PatchError::NeedsRam { ram: 0 },
        -4 => PatchError::TooLarge,
        -5 => PatchError::Ended,
        -10 => PatchError::Damaged,
        -11 => PatchError::NewerVersion { version: 0 },
        -20 => PatchError::NotTsp,
        -21 => PatchError::WrongOld,
        -22 => PatchError::AlreadyNew,
        -23 => PatchError::NeedsIsa(Isa::Thumb2),
        -25 => PatchError::WrongNew,
        -26 => PatchError::BadState,
        -27 => PatchError::NeedsSlot { len: 0 },
        -28 => PatchError::NeedsJournal { len: 0 },
        -29 => PatchError::OtherPatch,
        -30 => PatchError::OtherSlot,
        -31 => PatchError::NotChecked,
        STORAGE_FAILED | BUSY => PatchError::Storage(failure()),
        _ => panic!("the status {status} is for a wrong call"),
    })
}

/// `error` without the details that a status lacks.
pub fn plain<E>(error: PatchError<E>) -> PatchError<E> {
    match error {
        PatchError::Cut => PatchError::Damaged,
        PatchError::NeedsRam { .. } => PatchError::NeedsRam { ram: 0 },
        PatchError::NewerVersion { .. } => PatchError::NewerVersion { version: 0 },
        PatchError::NeedsSlot { .. } => PatchError::NeedsSlot { len: 0 },
        PatchError::NeedsJournal { .. } => PatchError::NeedsJournal { len: 0 },
        _ => error,
    }
}
