//! Applying .tsp patches.

use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;

use tausync::set::Digest;
use tausync::tsp::{self, Header, Isa, PatchError};

use crate::memory::{Object, create, input, output, shared, update, zeroed};
use crate::status::{
    Status, TAUSYNC_ALREADY_NEW, TAUSYNC_BAD_OBJECT, TAUSYNC_BAD_STATE, TAUSYNC_DAMAGED,
    TAUSYNC_NEEDS_ISA, TAUSYNC_NEWER_FILE, TAUSYNC_NO_ROOM, TAUSYNC_NOT_CHECKED, TAUSYNC_NOT_TSP,
    TAUSYNC_NULL, TAUSYNC_OTHER_PATCH, TAUSYNC_OTHER_SLOT, TAUSYNC_SMALL_JOURNAL,
    TAUSYNC_SMALL_SLOT, TAUSYNC_STORAGE_FAILED, TAUSYNC_TOO_LARGE, TAUSYNC_WRONG_NEW,
    TAUSYNC_WRONG_OLD, guarded,
};

/// A patch that predicts only pointers. Every build takes it.
pub const TAUSYNC_ISA_NONE: u32 = 0;
/// Thumb and Thumb-2.
pub const TAUSYNC_ISA_THUMB2: u32 = 1;
/// RISC-V.
pub const TAUSYNC_ISA_RISCV: u32 = 2;
/// AArch64.
pub const TAUSYNC_ISA_AARCH64: u32 = 3;
/// x86-64.
pub const TAUSYNC_ISA_X86_64: u32 = 4;

/// cbindgen:ignore
pub(crate) const ISAS: u32 = (cfg!(feature = "thumb2") as u32 * Isa::Thumb2.bit())
    | (cfg!(feature = "riscv") as u32 * Isa::RiscV.bit())
    | (cfg!(feature = "aarch64") as u32 * Isa::Aarch64.bit())
    | (cfg!(feature = "x86-64") as u32 * Isa::X86_64.bit());

/// Applies a patch as it arrives.
pub struct Patcher(pub(crate) tsp::Patcher<&'static mut [u8], ISAS>);

impl Object for Patcher {
    const KIND: u8 = 14;
}

// A patch's RAM covers the object too.
const _: () = assert!(Patcher::SIZE + tsp::memory_len(tsp::LEAST_RAM) <= tsp::LEAST_RAM);

/// The two slots of an update. Each function returns 0 on success. Anything else makes the call fail
/// with TAUSYNC_STORAGE_FAILED; keep the cause in `context`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Storage {
    /// Is passed to both functions.
    pub context: *mut c_void,
    /// The size of the slot that starts with the old image.
    pub old_capacity: u64,
    /// The size of the slot for the new image.
    pub new_capacity: u64,
    /// Fills `bytes` from `position` in the old slot. Reads come in any order, and stay in the slot.
    pub read_old: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            position: u64,
            bytes: *mut c_void,
            len: usize,
        ) -> c_int,
    >,
    /// Takes the new image's next bytes. They come in order, with no particular length or alignment. If
    /// it gathers them into pages, write the last page after tausync_patcher_finish.
    pub write_new: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            position: u64,
            bytes: *const c_void,
            len: usize,
        ) -> c_int,
    >,
}

/// What a patch says about itself.
#[repr(C)]
#[derive(Default)]
pub struct PatchInfo {
    /// The length of the old image.
    pub old_len: u64,
    /// The length of the new image.
    pub new_len: u64,
    /// The XXH64 digest of the old image.
    pub old_digest: u64,
    /// That of the new image.
    pub new_digest: u64,
    /// The memory that its patcher needs.
    pub ram: u32,
    /// One of the TAUSYNC_ISA values.
    pub isa: u32,
}

impl From<Header> for PatchInfo {
    fn from(Header { old_len, new_len, old_digest, new_digest, ram, isa, .. }: Header) -> Self {
        let isa = match isa {
            Some(Isa::Thumb2) => TAUSYNC_ISA_THUMB2,
            Some(Isa::RiscV) => TAUSYNC_ISA_RISCV,
            Some(Isa::Aarch64) => TAUSYNC_ISA_AARCH64,
            Some(Isa::X86_64) => TAUSYNC_ISA_X86_64,
            Some(other) => other as u32,
            None => TAUSYNC_ISA_NONE,
        };
        Self { old_len, new_len, old_digest, new_digest, ram: ram as u32, isa }
    }
}

/// A caller's storage, whose functions may be called as the header says.
pub(crate) struct Slots(Storage);

impl Slots {
    /// # Safety
    /// As for [`shared`], and its functions must take the arguments that [`Storage`] describes.
    pub(crate) unsafe fn new(storage: *const Storage) -> Result<Self, Status> {
        // SAFETY: by the caller's promise.
        let storage = *unsafe { shared(storage) }?;
        storage.read_old.and(storage.write_new).map(|_| Self(storage)).ok_or(TAUSYNC_NULL)
    }
}

fn succeeded(result: Option<c_int>) -> Result<(), Status> {
    if result == Some(0) { Ok(()) } else { Err(TAUSYNC_STORAGE_FAILED) }
}

impl tsp::Storage for Slots {
    type Error = Status;

    fn may_have(&self, len: u64) -> bool {
        len <= self.0.old_capacity
    }

    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), Status> {
        let (start, len) = (bytes.as_mut_ptr().cast(), bytes.len());
        // SAFETY: `new` has the caller's promise, and the bytes are writable.
        succeeded(self.0.read_old.map(|read| unsafe { read(self.0.context, position, start, len) }))
    }

    fn start_new(&mut self, len: u64) -> Result<(), Status> {
        if len <= self.0.new_capacity { Ok(()) } else { Err(TAUSYNC_TOO_LARGE) }
    }

    fn resume_new(&mut self, len: u64, _: u64) -> Result<(), Status> {
        self.start_new(len)
    }

    fn write_new(&mut self, position: u64, bytes: &[u8]) -> Result<(), Status> {
        let (start, len) = (bytes.as_ptr().cast(), bytes.len());
        // SAFETY: `new` has the caller's promise, and the bytes are readable.
        succeeded(
            self.0.write_new.map(|write| unsafe { write(self.0.context, position, start, len) }),
        )
    }
}

fn of_patch_error<E>(error: PatchError<E>, of_storage: fn(E) -> Status) -> Status {
    match error {
        PatchError::NotTsp => TAUSYNC_NOT_TSP,
        PatchError::NewerVersion { .. } => TAUSYNC_NEWER_FILE,
        PatchError::WrongOld => TAUSYNC_WRONG_OLD,
        PatchError::WrongNew => TAUSYNC_WRONG_NEW,
        PatchError::AlreadyNew => TAUSYNC_ALREADY_NEW,
        PatchError::NeedsRam { .. } => TAUSYNC_NO_ROOM,
        PatchError::NeedsIsa(_) => TAUSYNC_NEEDS_ISA,
        PatchError::TooLarge => TAUSYNC_TOO_LARGE,
        PatchError::Ended => TAUSYNC_BAD_OBJECT,
        PatchError::BadState => TAUSYNC_BAD_STATE,
        PatchError::NeedsSlot { .. } => TAUSYNC_SMALL_SLOT,
        PatchError::NeedsJournal { .. } => TAUSYNC_SMALL_JOURNAL,
        PatchError::OtherPatch => TAUSYNC_OTHER_PATCH,
        PatchError::OtherSlot => TAUSYNC_OTHER_SLOT,
        PatchError::NotChecked => TAUSYNC_NOT_CHECKED,
        PatchError::Storage(error) => of_storage(error),
        _ => TAUSYNC_DAMAGED,
    }
}

pub(crate) fn of_update_error(error: PatchError<Status>) -> Status {
    of_patch_error(error, |status| status)
}

/// Reads the header of a patch, for which its first 39 bytes are enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patch_describe(
    patch: *const c_void,
    len: usize,
    info: *mut PatchInfo,
) -> Status {
    guarded(|| {
        // SAFETY: the header's terms are those of `input` and `output`.
        let (patch, info) = unsafe { (input(patch, len)?, output(info)?) };
        let header =
            Header::parse(patch).map_err(|error| of_patch_error(error, |never| match never {}))?;
        info.write(header.into());
        Ok(())
    })
}

/// Sets up a patcher in `memory`. It takes the patches that were made with a --ram of up to `size`, and
/// refuses others at their header with TAUSYNC_NO_ROOM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_init(
    memory: *mut c_void,
    size: usize,
    patcher: *mut *mut Patcher,
) -> Status {
    let build = |rest: &'static mut [MaybeUninit<u8>]| {
        let rest = rest.get_mut(..tsp::memory_len(size)).filter(|_| size >= tsp::LEAST_RAM);
        Ok(Patcher(tsp::Patcher::new(zeroed(rest.ok_or(TAUSYNC_NO_ROOM)?))))
    };
    // SAFETY: the header's terms are those of `create`.
    guarded(|| unsafe { create(memory, size, patcher, build) })
}

/// Takes the patch's next `len` bytes, and writes what they settle of the new image. The call that
/// completes the header first reads the whole old image, and refuses a wrong one before any write. Pass the
/// same `storage` to each call. After an error of the patch or the storage, the patcher is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_push(
    patcher: *mut Patcher,
    storage: *const Storage,
    bytes: *const c_void,
    len: usize,
) -> Status {
    // SAFETY: the header's terms are those of `Slots::new`, `input` and `update`.
    guarded(|| unsafe {
        let (mut slots, bytes) = (Slots::new(storage)?, input(bytes, len)?);
        update(patcher, |patcher| {
            patcher.0.push(&mut slots, bytes).map(|()| true).map_err(of_update_error)
        })
    })
}

/// Ends the patch, and writes the rest of the new image. Only TAUSYNC_OK says that `write_new` has
/// been given the whole, right image. The patcher is refused from then on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_finish(
    patcher: *mut Patcher,
    storage: *const Storage,
) -> Status {
    let mut unused = MaybeUninit::uninit();
    // SAFETY: the terms are the same, and `unused` is writable.
    unsafe { tausync_patcher_finish_with_info(patcher, storage, unused.as_mut_ptr()) }
}

/// The same, and on success describes the patch, for tausync_patch_check_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_finish_with_info(
    patcher: *mut Patcher,
    storage: *const Storage,
    info: *mut PatchInfo,
) -> Status {
    // SAFETY: the header's terms are those of `Slots::new`, `output` and `update`.
    guarded(|| unsafe {
        let (mut slots, info) = (Slots::new(storage)?, output(info)?);
        update(patcher, |patcher| {
            info.write(patcher.0.finish(&mut slots).map_err(of_update_error)?.into());
            Ok(false)
        })
    })
}

/// Reads the new image back, and gives TAUSYNC_WRONG_NEW unless it is the one that `info` describes. A
/// patcher cannot see a flash that has stored other bytes than it was given, so call this after the last
/// write, and before the slots switch. `read_new` fills `bytes` from `position` in the new slot, and
/// returns 0 on success. It gets 128 bytes at a time, in order, and fewer at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patch_check_new(
    info: *const PatchInfo,
    read_new: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            position: u64,
            bytes: *mut c_void,
            len: usize,
        ) -> c_int,
    >,
    context: *mut c_void,
) -> Status {
    guarded(|| {
        // SAFETY: the header's terms are those of `shared` and `digest_of`.
        let (info, found) = unsafe {
            let info = shared(info)?;
            (info, digest_of(info.new_len, read_new, context)?)
        };
        if found == info.new_digest { Ok(()) } else { Err(TAUSYNC_WRONG_NEW) }
    })
}

/// The digest by which patches name an image of `len` bytes, as `tausync info` prints it. A device can
/// report that of its running image, and get the patch that fits. `read` is as for
/// tausync_patch_check_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_image_digest(
    len: u64,
    read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            position: u64,
            bytes: *mut c_void,
            len: usize,
        ) -> c_int,
    >,
    context: *mut c_void,
    digest: *mut u64,
) -> Status {
    // SAFETY: the header's terms are those of `output` and `digest_of`.
    guarded(|| unsafe {
        output(digest)?.write(digest_of(len, read, context)?);
        Ok(())
    })
}

/// # Safety
/// `read` must take `context`, a position under `len`, and a buffer with its length.
#[inline(never)]
unsafe fn digest_of(
    len: u64,
    read: Option<unsafe extern "C" fn(*mut c_void, u64, *mut c_void, usize) -> c_int>,
    context: *mut c_void,
) -> Result<u64, Status> {
    let (read, mut digest, mut buffer) = (read.ok_or(TAUSYNC_NULL)?, Digest::new(), [0u8; 128]);
    let mut done = 0;
    while done < len {
        let (piece, _) = buffer.split_at_mut((len - done).min(128) as usize);
        // SAFETY: by the caller's promise, and the bytes are writable.
        succeeded(Some(unsafe { read(context, done, piece.as_mut_ptr().cast(), piece.len()) }))?;
        digest.update(piece);
        done += piece.len() as u64;
    }
    Ok(digest.finish())
}
