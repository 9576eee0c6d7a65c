//! Updates within one slot.

use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;

use tausync::tsp::in_place::{self, Area, Geometry, Sectors};
use tausync::tsp::{LEAST_RAM, PatchError};

use crate::memory::{Object, create, output, shared, update, zeroed};
use crate::patcher::{ISAS, PatchInfo, of_update_error};
use crate::status::{
    Status, TAUSYNC_BAD_ARGUMENT, TAUSYNC_BUSY, TAUSYNC_NO_ROOM, TAUSYNC_NULL, TAUSYNC_OK,
    TAUSYNC_STORAGE_FAILED, guarded,
};

/// The slot, which starts with the old image, and in the end with the new one.
pub const TAUSYNC_AREA_SLOT: u32 = 0;
/// The stored patch, which is only read.
pub const TAUSYNC_AREA_PATCH: u32 = 1;
/// The journal.
pub const TAUSYNC_AREA_JOURNAL: u32 = 2;

/// An updater's memory is the RAM of its patches, a page, and so many bytes more.
pub const TAUSYNC_UPDATER_EXTRA: usize = 256;

/// Applies a stored patch within one slot, and survives any power cut.
pub struct Updater {
    flash: Flash,
    updater: in_place::Updater<'static, ISAS>,
}

impl Object for Updater {
    const KIND: u8 = 15;
}

const _: () = assert!(
    Updater::SIZE + in_place::memory_len(LEAST_RAM, 0) <= LEAST_RAM + TAUSYNC_UPDATER_EXTRA
);

/// The three areas of an update in place, which may lie in different chips. `area` is one of the
/// TAUSYNC_AREA values, and `offset` counts from its start.
///
/// Each function returns 0 once its work would outlast a power cut. It may return TAUSYNC_BUSY if it has
/// done nothing. Anything else is treated like a power cut, and gives TAUSYNC_STORAGE_FAILED.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Flash {
    /// Is passed to all functions.
    pub context: *mut c_void,
    /// The size of the slot.
    pub slot_size: usize,
    /// The size of its sectors: a power of two from 256 on, and a multiple of what the flash erases at once.
    pub slot_sector: usize,
    /// The size of the journal: twice the RAM of the patches, each half in whole sectors.
    pub journal_size: usize,
    /// The size of its sectors, as for the slot.
    pub journal_sector: usize,
    /// The size of a write: a power of two from 8 to 256, and a multiple of what the flash writes at once.
    pub page_size: usize,
    /// Fills `bytes`, at most 256, from any offset. A word that a cut has torn may give any value, but no
    /// error: if the flash reports a fault of its ECC, give zeros.
    pub read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            area: u32,
            offset: usize,
            bytes: *mut c_void,
            len: usize,
        ) -> c_int,
    >,
    /// Writes one page at a multiple of its size. It is erased, and has not been written since. In RAM,
    /// `bytes` starts at a multiple of tausync_align().
    pub write: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            area: u32,
            offset: usize,
            bytes: *const c_void,
            len: usize,
        ) -> c_int,
    >,
    /// Erases the one sector of `len` bytes at `offset`.
    pub erase: Option<
        unsafe extern "C" fn(context: *mut c_void, area: u32, offset: usize, len: usize) -> c_int,
    >,
}

fn number(area: Area) -> u32 {
    match area {
        Area::Slot => TAUSYNC_AREA_SLOT,
        Area::Patch => TAUSYNC_AREA_PATCH,
        Area::Journal => TAUSYNC_AREA_JOURNAL,
    }
}

fn outcome(result: Option<c_int>) -> Result<(), Status> {
    match result {
        Some(TAUSYNC_OK) => Ok(()),
        Some(TAUSYNC_BUSY) => Err(TAUSYNC_BUSY),
        _ => Err(TAUSYNC_STORAGE_FAILED),
    }
}

// Only `tausync_updater_init` takes a flash, with the caller's promise that its functions are as described.
impl in_place::Flash for Flash {
    type Error = Status;

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Status> {
        let (start, len) = (bytes.as_mut_ptr().cast(), bytes.len());
        // SAFETY: by that promise, and the bytes are writable.
        outcome(
            self.read.map(|read| unsafe { read(self.context, number(area), offset, start, len) }),
        )
    }

    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), Status> {
        let (start, len) = (bytes.as_ptr().cast(), bytes.len());
        // SAFETY: by that promise, and the bytes are readable.
        outcome(
            self.write
                .map(|write| unsafe { write(self.context, number(area), offset, start, len) }),
        )
    }

    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), Status> {
        // SAFETY: by that promise.
        outcome(self.erase.map(|erase| unsafe { erase(self.context, number(area), offset, len) }))
    }

    fn is_busy(error: &Status) -> bool {
        *error == TAUSYNC_BUSY
    }
}

/// Makes a call of the updater behind `handle`, and gives its result to `keep`.
///
/// # Safety
/// As for [`update`].
unsafe fn call<T>(
    handle: *mut Updater,
    work: impl FnOnce(
        &mut in_place::Updater<'static, ISAS>,
        &mut Flash,
    ) -> Result<T, PatchError<Status>>,
    keep: impl FnOnce(T),
) -> Result<(), Status> {
    let change = |Updater { flash, updater }: &mut Updater| {
        work(updater, flash).map(keep).map(|()| true).map_err(of_update_error)
    };
    // SAFETY: by the caller's promise.
    unsafe { update(handle, change) }
}

/// Sets up an updater in `memory`, with a copy of `flash`. For patches of up to a --ram, `size` is that RAM,
/// plus `page_size`, plus TAUSYNC_UPDATER_EXTRA. Sizes in `flash` that cannot work give TAUSYNC_BAD_ARGUMENT.
///
/// After TAUSYNC_BUSY, the same call of the updater goes on where it stopped. After any other error it
/// starts over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_updater_init(
    memory: *mut c_void,
    size: usize,
    flash: *const Flash,
    updater: *mut *mut Updater,
) -> Status {
    guarded(|| {
        // SAFETY: the header's terms are those of `shared`.
        let flash = *unsafe { shared(flash) }?;
        flash.read.and(flash.write).and(flash.erase).ok_or(TAUSYNC_NULL)?;
        let geometry = Sectors::new(flash.slot_size, flash.slot_sector)
            .zip(Sectors::new(flash.journal_size, flash.journal_sector))
            .and_then(|(slot, journal)| Geometry::new(slot, journal, flash.page_size))
            .ok_or(TAUSYNC_BAD_ARGUMENT)?;
        let build = |rest: &'static mut [MaybeUninit<u8>]| {
            // Every build takes the same patches, whatever the size of its own part.
            let ram = size.saturating_sub(flash.page_size + TAUSYNC_UPDATER_EXTRA);
            let rest = rest.get_mut(..in_place::memory_len(ram, flash.page_size));
            let rest = rest.filter(|_| ram >= LEAST_RAM).ok_or(TAUSYNC_NO_ROOM)?;
            let updater = in_place::Updater::new(zeroed(rest), geometry).ok_or(TAUSYNC_NO_ROOM)?;
            Ok(Updater { flash, updater })
        };
        // SAFETY: the header's terms are those of `create`.
        unsafe { create(memory, size, updater, build) }
    })
}

/// The dry run, which writes nothing. It proves that the slot holds the old image, that the patch is whole,
/// and that it fits the slot and the journal. The patch lies in the first `patch_len` bytes of its area;
/// padding after it is ignored.
///
/// `visit`, unless it is null, gets all bytes of the new image in order, so that a signature can be checked
/// while the old one still boots. They are right only if the call succeeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_updater_check(
    updater: *mut Updater,
    patch_len: usize,
    visit: Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const c_void, len: usize)>,
    context: *mut c_void,
    info: *mut PatchInfo,
) -> Status {
    let visit = |bytes: &[u8]| {
        if let Some(visit) = visit {
            // SAFETY: the header says how `visit` is called, and the bytes are readable.
            unsafe { visit(context, bytes.as_ptr().cast(), bytes.len()) }
        }
    };
    // SAFETY: the header's terms are those of `output` and `call`.
    guarded(|| unsafe {
        let info = output(info)?;
        let keep = |plan: in_place::Plan| *info = MaybeUninit::new(plan.header.into());
        call(updater, |updater, flash| updater.check(flash, patch_len, visit), keep)
    })
}

/// Commits to the update that tausync_updater_check has just passed. It writes only the journal, so the
/// application may call it while it runs from the slot. From then on, leave the stored patch alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_updater_begin(updater: *mut Updater) -> Status {
    // SAFETY: the header's terms are those of `call`.
    guarded(|| unsafe { call(updater, |updater, flash| updater.begin(flash), drop) })
}

/// Says whether an update has begun and is not done. If not, the slot holds a whole image.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_updater_is_under_way(
    updater: *mut Updater,
    is_under_way: *mut c_int,
) -> Status {
    // SAFETY: the header's terms are those of `output` and `call`.
    guarded(|| unsafe {
        let answer = output(is_under_way)?;
        let keep = |found: bool| *answer = MaybeUninit::new(found.into());
        call(updater, |updater, flash| updater.is_under_way(flash), keep)
    })
}

/// Goes on with the update that is under way, to its end. On success the slot holds a whole image; after
/// any error, do not boot it. `is_new` says whether that is the new image, which has been read back. It is 0
/// if there was no update, or one that was dropped while the old image was still whole, as when the stored
/// patch has changed since tausync_updater_begin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_updater_resume(
    updater: *mut Updater,
    is_new: *mut c_int,
) -> Status {
    // SAFETY: the header's terms are those of `output` and `call`.
    guarded(|| unsafe {
        let answer = output(is_new)?;
        let keep = |found: bool| *answer = MaybeUninit::new(found.into());
        call(updater, |updater, flash| updater.resume(flash), keep)
    })
}
