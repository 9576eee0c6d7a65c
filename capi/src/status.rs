//! Error codes and their messages.

use core::ffi::{c_char, c_int};

use tausync::Error;
use tausync::set::FileError;

/// TAUSYNC_OK or a negative code. Later releases may add codes.
pub type Status = c_int;

/// Success.
pub const TAUSYNC_OK: Status = 0;
/// A pointer is null.
pub const TAUSYNC_NULL: Status = -1;
/// A pointer is not aligned.
pub const TAUSYNC_MISALIGNED: Status = -2;
/// Memory or an output array is too short, or a patch needs more RAM than its patcher has.
pub const TAUSYNC_NO_ROOM: Status = -3;
/// A length or tau is beyond what this machine can take, or the new image beyond its slot.
pub const TAUSYNC_TOO_LARGE: Status = -4;
/// The object is of another kind, moved, finished, or inside its own callback.
pub const TAUSYNC_BAD_OBJECT: Status = -5;
/// Tau is 0.
pub const TAUSYNC_ZERO_TAU: Status = -6;
/// Another argument has no meaning.
pub const TAUSYNC_BAD_ARGUMENT: Status = -7;
/// There is no such member or record.
pub const TAUSYNC_NOT_FOUND: Status = -8;
/// The bytes are no .tsy file.
pub const TAUSYNC_NOT_TSY: Status = -9;
/// The file is cut short, padded or altered.
pub const TAUSYNC_DAMAGED: Status = -10;
/// The file needs a later release.
pub const TAUSYNC_NEWER_FILE: Status = -11;
/// The bytes are no .tsp patch.
pub const TAUSYNC_NOT_TSP: Status = -20;
/// The old image is not the one that the patch was made for.
pub const TAUSYNC_WRONG_OLD: Status = -21;
/// The old image is the one that the patch gives.
pub const TAUSYNC_ALREADY_NEW: Status = -22;
/// The patch needs an instruction set that this build has left out.
pub const TAUSYNC_NEEDS_ISA: Status = -23;
/// A function of the storage has failed.
pub const TAUSYNC_STORAGE_FAILED: Status = -24;
/// The new image reads back wrongly.
pub const TAUSYNC_WRONG_NEW: Status = -25;
/// A saved state or a journal is damaged or of a later release, or there is no state to save right now.
pub const TAUSYNC_BAD_STATE: Status = -26;
/// The slot is too small to apply the patch in place.
pub const TAUSYNC_SMALL_SLOT: Status = -27;
/// The journal is too small for the patch's RAM.
pub const TAUSYNC_SMALL_JOURNAL: Status = -28;
/// The update that is under way began with another patch.
pub const TAUSYNC_OTHER_PATCH: Status = -29;
/// The update that is under way began in a slot with other bytes, or of other sizes.
pub const TAUSYNC_OTHER_SLOT: Status = -30;
/// tausync_updater_begin did not follow a successful tausync_updater_check.
pub const TAUSYNC_NOT_CHECKED: Status = -31;
/// A function of the flash has done nothing for now. Make the same call again.
pub const TAUSYNC_BUSY: Status = -32;

/// What `status` means, as a static string. It is never null.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_message(status: Status) -> *const c_char {
    let message = match status {
        TAUSYNC_OK => c"success",
        TAUSYNC_NULL => c"a pointer is null; only a buffer of length 0 may be",
        TAUSYNC_MISALIGNED => c"a pointer is misaligned; an object's memory needs tausync_align()",
        TAUSYNC_NO_ROOM => c"too little memory: a patcher needs the RAM that the patch was made for (--ram), and any other call the size that the header states",
        TAUSYNC_TOO_LARGE => c"too large: the new image does not fit its slot, or a number does not fit this machine",
        TAUSYNC_BAD_OBJECT => {
            c"the object is of another kind, moved, finished, or inside its own callback"
        }
        TAUSYNC_ZERO_TAU => c"tau is 0; it must be at least 1",
        TAUSYNC_BAD_ARGUMENT => c"an argument is none of the values that the header lists",
        TAUSYNC_NOT_FOUND => c"there is no such member or record",
        TAUSYNC_NOT_TSY => c"the bytes do not start like a .tsy file",
        TAUSYNC_DAMAGED => c"the file is truncated, padded or damaged; copy or build it again",
        TAUSYNC_NEWER_FILE => c"the file's version, codec or rule is unknown; use a newer tausync",
        TAUSYNC_NOT_TSP => c"the bytes do not start like a .tsp patch",
        TAUSYNC_WRONG_OLD => c"the old image is not the one that the patch was made for",
        TAUSYNC_ALREADY_NEW => c"the old image is already the one that the patch gives",
        TAUSYNC_NEEDS_ISA => c"the patch needs an instruction set that this build has left out",
        TAUSYNC_STORAGE_FAILED => c"reading or writing an image has failed",
        TAUSYNC_WRONG_NEW => c"the new image reads back wrongly; do not boot it",
        TAUSYNC_BAD_STATE => c"there is no whole saved state of this release",
        TAUSYNC_SMALL_SLOT => c"the slot is too small for this patch; make it with --slot and --sector",
        TAUSYNC_SMALL_JOURNAL => c"the journal must have twice the patch's RAM, each half in whole sectors",
        TAUSYNC_OTHER_PATCH => c"the update that is under way is by another patch",
        TAUSYNC_OTHER_SLOT => c"the update that is under way is for another slot",
        TAUSYNC_NOT_CHECKED => c"an update can begin only right after its check",
        TAUSYNC_BUSY => c"the flash is busy; make the same call again",
        _ => c"not a status of this release of tausync",
    };
    message.as_ptr()
}

/// Runs the body of a function of the interface.
pub(crate) fn guarded(body: impl FnOnce() -> Result<(), Status>) -> Status {
    body().err().unwrap_or(TAUSYNC_OK)
}

pub(crate) fn of_error(error: Error) -> Status {
    match error {
        Error::ZeroTau => TAUSYNC_ZERO_TAU,
        Error::TooLong { .. } => TAUSYNC_TOO_LARGE,
        Error::NoRoom(_) => TAUSYNC_NO_ROOM,
        _ => TAUSYNC_BAD_ARGUMENT,
    }
}

pub(crate) fn of_file_error(error: FileError) -> Status {
    match error {
        FileError::NotTsy => TAUSYNC_NOT_TSY,
        FileError::NewerVersion { .. }
        | FileError::UnknownCodec { .. }
        | FileError::UnknownRule { .. } => TAUSYNC_NEWER_FILE,
        _ => TAUSYNC_DAMAGED,
    }
}
