//! The patcher in bounded steps, and its saved state.

use core::ffi::{c_int, c_void};

use tausync::tsp::{self, Next};

use crate::memory::{input, output, outputs, update, zeroed};
use crate::patcher::{PatchInfo, Patcher, Slots, Storage, of_update_error};
use crate::status::{Status, TAUSYNC_BAD_STATE, guarded};

/// Step again, with the bytes that were not taken, even if there are none.
pub const TAUSYNC_NEXT_AGAIN: u32 = 0;
/// Step again with further bytes, or with `is_last`. All bytes so far are taken.
pub const TAUSYNC_NEXT_MORE_BYTES: u32 = 1;
/// The patch has ended, and `write_new` has been given the whole, right image.
pub const TAUSYNC_NEXT_DONE: u32 = 2;

/// A saved state has so many bytes fewer than the RAM of its patch.
pub const TAUSYNC_SAVED_UNDER_RAM: usize = 320;

const _: () = assert!(tsp::saved_len(tsp::LEAST_RAM) + TAUSYNC_SAVED_UNDER_RAM == tsp::LEAST_RAM);

/// How far a patcher has come.
#[repr(C)]
#[derive(Default)]
pub struct Step {
    /// What the patch says about itself. It is all zero until the old image has proved right.
    pub info: PatchInfo,
    /// The bytes of the patch that are decoded. A state that is saved now goes on from this byte. At the
    /// end it is the patch's length, without any padding.
    pub read: u64,
    /// The bytes of the new image that `write_new` has taken.
    pub written: u64,
    /// How many of its `bytes` this call has taken.
    pub taken: usize,
    /// One of the TAUSYNC_NEXT values.
    pub next: u32,
    /// Not 0 if this step has written up to a multiple of 256, with more to come. Until the next step the
    /// patcher can then be saved.
    pub can_save: c_int,
}

impl Step {
    fn note(&mut self, step: tsp::Step, patcher: &Patcher) {
        self.info = patcher.0.header().map(|&header| header.into()).unwrap_or_default();
        (self.read, self.written, self.can_save) = (step.read, step.written, step.can_save.into());
        self.next = match step.next {
            Next::Again => TAUSYNC_NEXT_AGAIN,
            Next::MoreBytes => TAUSYNC_NEXT_MORE_BYTES,
            Next::Done => TAUSYNC_NEXT_DONE,
        };
    }
}

/// Does a bounded piece of work: it checks or writes at most 128 bytes of an image. Set `is_last` if no
/// bytes will follow these, since the patcher holds back up to 80 until it knows. Bytes after the end of
/// the patch are ignored.
///
/// After TAUSYNC_STORAGE_FAILED, `step` has only `taken`, and the next step makes the same call of the
/// storage again. After any other error of the patch, the patcher is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_step(
    patcher: *mut Patcher,
    storage: *const Storage,
    bytes: *const c_void,
    len: usize,
    is_last: c_int,
    step: *mut Step,
) -> Status {
    // SAFETY: the header's terms are those of `Slots::new`, `input`, `output` and `update`.
    guarded(|| unsafe {
        let (mut slots, mut rest, step) = (Slots::new(storage)?, input(bytes, len)?, output(step)?);
        update(patcher, |patcher| {
            let outcome = patcher.0.step(&mut slots, &mut rest, is_last != 0);
            let step = step.write(Step { taken: len - rest.len(), ..Step::default() });
            step.note(outcome.map_err(of_update_error)?, patcher);
            Ok(true)
        })
    })
}

/// Fills `bytes` from `offset` in the patcher's state, and with zeros after its end. Start at offset 0, and
/// take no step until all is stored. Save when a step has `can_save`, and once the new slot would keep the
/// `written` bytes through a reset. In a flash that is at the end of a sector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_save(
    patcher: *mut Patcher,
    offset: usize,
    bytes: *mut c_void,
    len: usize,
) -> Status {
    // SAFETY: the header's terms are those of `outputs` and `update`.
    guarded(|| unsafe {
        let bytes = outputs(bytes.cast::<u8>(), len)?;
        update(patcher, |patcher| {
            patcher.0.save(offset, zeroed(bytes)).map(|()| true).or(Err(TAUSYNC_BAD_STATE))
        })
    })
}

/// Takes the `bytes` from `offset` in a saved state. Give a new patcher all of them, in order and in pieces
/// of any size, and then call tausync_patcher_resume. Bytes after the end of the state are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_load(
    patcher: *mut Patcher,
    offset: usize,
    bytes: *const c_void,
    len: usize,
) -> Status {
    // SAFETY: the header's terms are those of `input` and `update`.
    guarded(|| unsafe {
        let bytes = input(bytes, len)?;
        update(patcher, |patcher| {
            patcher.0.load(offset, bytes);
            Ok(true)
        })
    })
}

/// Checks the loaded state, and goes on from it. The next step must start with byte `read` of the patch, and
/// `write_new` goes on from `written`: erase that sector again. A state that is torn or erased gives
/// TAUSYNC_BAD_STATE; then set the patcher up again, and start from the patch's first byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_patcher_resume(
    patcher: *mut Patcher,
    storage: *const Storage,
    step: *mut Step,
) -> Status {
    // SAFETY: the header's terms are those of `Slots::new`, `output` and `update`.
    guarded(|| unsafe {
        let (mut slots, step) = (Slots::new(storage)?, output(step)?);
        update(patcher, |patcher| {
            let resumed = patcher.0.resume(&mut slots).map_err(of_update_error)?;
            step.write(Step::default()).note(resumed, patcher);
            Ok(true)
        })
    })
}
