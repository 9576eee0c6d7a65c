//! The C99 patcher for two slots.

use std::ffi::c_int;
use std::{ptr, slice};

use tausync::tsp::{self, PatchError, Storage};

use crate::ffi::{self, Info, Pointer, Step};

pub type Outcome<T> = Result<T, PatchError<()>>;

/// Two slots in memory. A write beyond `room` bytes fails, and any access out of order or bounds panics.
#[derive(Clone)]
pub struct Slots<'a> {
    pub old: &'a [u8],
    pub new: Vec<u8>,
    pub room: usize,
}

impl Storage for Slots<'_> {
    type Error = ();

    fn may_have(&self, len: u64) -> bool {
        len <= self.old.len() as u64
    }

    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), ()> {
        bytes.copy_from_slice(&self.old[position as usize..][..bytes.len()]);
        Ok(())
    }

    fn write_new(&mut self, position: u64, bytes: &[u8]) -> Result<(), ()> {
        assert_eq!(position, self.new.len() as u64);
        let fits = self.new.len() + bytes.len() <= self.room;
        fits.then(|| self.new.extend_from_slice(bytes)).ok_or(())
    }
}

unsafe extern "C" fn read_old(slots: Pointer, position: u64, bytes: *mut u8, len: usize) -> c_int {
    // SAFETY: `CPatcher::call` gives the context, and the patcher its own bytes.
    let (slots, bytes) =
        unsafe { (&mut *slots.cast::<Slots>(), slice::from_raw_parts_mut(bytes, len)) };
    slots.read_old(position, bytes).is_err().into()
}

unsafe extern "C" fn write_new(slots: Pointer, position: u64, bytes: *mut u8, len: usize) -> c_int {
    // SAFETY: as for `read_old`.
    let (slots, bytes) =
        unsafe { (&mut *slots.cast::<Slots>(), slice::from_raw_parts(bytes, len)) };
    slots.write_new(position, bytes).is_err().into()
}

/// The calls of [`tsp::Patcher`], in C. Each is sound as the handle is live, and the buffers are slices.
pub struct CPatcher {
    handle: Pointer,
    _memory: Vec<u64>,
}

impl CPatcher {
    pub fn new(ram: usize) -> Self {
        let (mut memory, mut handle) = (ffi::memory(ram), ptr::null_mut());
        // SAFETY: the memory has that size, and stays where it is.
        assert_eq!(unsafe { ffi::tausync_patcher_init(memory.as_mut_ptr(), ram, &mut handle) }, 0);
        Self { handle, _memory: memory }
    }

    pub(crate) fn describe(patch: &[u8]) -> Outcome<Info> {
        let mut info = Info::default();
        // SAFETY: the bytes are a slice.
        let status = unsafe { ffi::tausync_patch_describe(patch.as_ptr(), patch.len(), &mut info) };
        ffi::outcome(status, || ()).map(|()| info)
    }

    fn call(
        &mut self,
        slots: &mut Slots,
        work: impl FnOnce(Pointer, &ffi::Storage) -> c_int,
    ) -> Outcome<()> {
        let capacities = [slots.old.len() as u64, u64::MAX];
        let storage =
            ffi::Storage { context: ptr::from_mut(slots).cast(), capacities, read_old, write_new };
        ffi::outcome(work(self.handle, &storage), || ())
    }

    pub fn push(&mut self, slots: &mut Slots, bytes: &[u8]) -> Outcome<()> {
        // SAFETY: see the type.
        self.call(slots, |patcher, storage| unsafe {
            ffi::tausync_patcher_push(patcher, storage, bytes.as_ptr(), bytes.len())
        })
    }

    pub fn finish(&mut self, slots: &mut Slots) -> Outcome<()> {
        // SAFETY: see the type.
        self.call(slots, |patcher, storage| unsafe {
            ffi::tausync_patcher_finish(patcher, storage)
        })
    }

    pub(crate) fn step(&mut self, slots: &mut Slots, bytes: &[u8], is_last: bool) -> Outcome<Step> {
        let mut step = Step::default();
        // SAFETY: see the type.
        let outcome = self.call(slots, |patcher, storage| unsafe {
            ffi::tausync_patcher_step(
                patcher,
                storage,
                bytes.as_ptr(),
                bytes.len(),
                is_last.into(),
                &mut step,
            )
        });
        outcome.map(|()| step)
    }

    /// The state for a patch with this `ram`.
    pub fn save(&mut self, ram: usize) -> Outcome<Vec<u8>> {
        let mut state = vec![0; tsp::saved_len(ram)];
        // SAFETY: see the type.
        let status =
            unsafe { ffi::tausync_patcher_save(self.handle, 0, state.as_mut_ptr(), state.len()) };
        ffi::outcome(status, || ()).map(|()| state)
    }

    /// Loads `state` in pieces, and gives the byte of the patch that it goes on from.
    pub fn resume(&mut self, slots: &mut Slots, state: &[u8]) -> Outcome<usize> {
        const PIECE: usize = 100;
        for (offset, piece) in (0..).step_by(PIECE).zip(state.chunks(PIECE)) {
            // SAFETY: see the type.
            let status = unsafe {
                ffi::tausync_patcher_load(self.handle, offset, piece.as_ptr(), piece.len())
            };
            assert_eq!(status, 0);
        }
        let mut step = Step::default();
        // SAFETY: see the type.
        let outcome = self.call(slots, |patcher, storage| unsafe {
            ffi::tausync_patcher_resume(patcher, storage, &mut step)
        });
        outcome.map(|()| step.read as usize)
    }
}
