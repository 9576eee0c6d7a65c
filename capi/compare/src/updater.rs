//! The C99 updater for one slot.

use std::ffi::c_int;
use std::panic::{self, AssertUnwindSafe};
use std::{ptr, slice, thread};

use tausync::tsp::in_place::{Area, Flash};

use crate::ffi::{self, BUSY, Info, Pointer};
use crate::torn_flash::{Failure, Outcome, Sizes, TornFlash, Updates, live_with};

/// What the flash's functions get.
struct Context<F> {
    /// It is valid during a call.
    flash: *mut F,
    /// The model's panic cannot cross C, so it waits here.
    ending: thread::Result<()>,
}

/// # Safety
/// `context` must be that of a [`CUpdater<F>`] during one of its calls.
unsafe fn serve<F: Flash<Error = Failure>>(
    context: Pointer,
    area: u32,
    work: impl FnOnce(&mut F, Area) -> Result<(), Failure>,
) -> c_int {
    // SAFETY: by the caller's promise.
    let (flash, context) = unsafe {
        (&mut *(*context.cast::<Context<F>>()).flash, &mut *context.cast::<Context<F>>())
    };
    let area = [Area::Slot, Area::Patch, Area::Journal][area as usize];
    match panic::catch_unwind(AssertUnwindSafe(|| work(flash, area))) {
        Ok(Ok(())) => 0,
        Ok(Err(Failure::Busy)) => BUSY,
        Ok(Err(Failure::Cut)) => 1,
        Err(panic) => {
            context.ending = Err(panic);
            1
        }
    }
}

unsafe extern "C" fn read<F: Flash<Error = Failure>>(
    context: Pointer,
    area: u32,
    offset: usize,
    bytes: *mut u8,
    len: usize,
) -> c_int {
    // SAFETY: the updater passes its context, and its own bytes.
    unsafe {
        serve::<F>(context, area, |flash, area| {
            flash.read(area, offset, slice::from_raw_parts_mut(bytes, len))
        })
    }
}

/// In C, a write or an erase returns once it would outlast a power cut. So both sync.
unsafe extern "C" fn write<F: Flash<Error = Failure>>(
    context: Pointer,
    area: u32,
    offset: usize,
    bytes: *mut u8,
    len: usize,
) -> c_int {
    // SAFETY: as for `read`.
    unsafe {
        serve::<F>(context, area, |flash, area| {
            assert!(bytes.cast::<u64>().is_aligned());
            flash.write(area, offset, slice::from_raw_parts(bytes, len)).and_then(|()| flash.sync())
        })
    }
}

unsafe extern "C" fn erase<F: Flash<Error = Failure>>(
    context: Pointer,
    area: u32,
    offset: usize,
    len: usize,
) -> c_int {
    // SAFETY: the updater passes its context.
    unsafe {
        serve::<F>(context, area, |flash, area| {
            flash.erase(area, offset, len).and_then(|()| flash.sync())
        })
    }
}

unsafe extern "C" fn visit(new: Pointer, bytes: *const u8, len: usize) {
    // SAFETY: the updater passes the vector that `check` gave it, and its own bytes.
    unsafe { (*new.cast::<Vec<u8>>()).extend_from_slice(slice::from_raw_parts(bytes, len)) }
}

/// The calls of [`tausync::tsp::in_place::Updater`], in C. Each is sound as the handle is live.
pub struct CUpdater<F> {
    handle: Pointer,
    /// A vector, unlike a box, may move while C points into it.
    context: Vec<Context<F>>,
    _memory: Vec<u64>,
}

impl<F: Flash<Error = Failure>> CUpdater<F> {
    pub fn new(sizes: Sizes) -> Self {
        const EXTRA: usize = 256;
        let mut context = vec![Context::<F> { flash: ptr::null_mut(), ending: Ok(()) }];
        let flash = ffi::Flash {
            context: context.as_mut_ptr().cast(),
            sizes: [sizes.slot, sizes.sector, sizes.journal(), sizes.journal_sector, sizes.page],
            read: read::<F>,
            write: write::<F>,
            erase: erase::<F>,
        };
        let size = sizes.ram + sizes.page + EXTRA;
        let (mut memory, mut handle) = (ffi::memory(size), ptr::null_mut());
        // SAFETY: the memory has that size, and it and the context stay where they are.
        let status =
            unsafe { ffi::tausync_updater_init(memory.as_mut_ptr(), size, &flash, &mut handle) };
        assert_eq!(status, 0);
        Self { handle, context, _memory: memory }
    }

    /// It gives the answer that `work` has stored.
    fn call(
        &mut self,
        flash: &mut F,
        work: impl FnOnce(Pointer, &mut c_int) -> c_int,
    ) -> Outcome<bool> {
        self.context[0].flash = flash;
        let mut answer = 0;
        let status = work(self.handle, &mut answer);
        std::mem::replace(&mut self.context[0].ending, Ok(()))
            .unwrap_or_else(|panic| panic::resume_unwind(panic));
        ffi::outcome(status, || if status == BUSY { Failure::Busy } else { Failure::Cut })
            .map(|()| answer != 0)
    }
}

impl<F: Flash<Error = Failure>> Updates<F> for CUpdater<F> {
    fn check(&mut self, flash: &mut F, len: usize, new: &mut Vec<u8>) -> Outcome<()> {
        // SAFETY: see the type.
        let work = |updater, _: &mut _| unsafe {
            ffi::tausync_updater_check(
                updater,
                len,
                visit,
                ptr::from_mut(new).cast(),
                &mut Info::default(),
            )
        };
        self.call(flash, work).map(drop)
    }

    fn begin(&mut self, flash: &mut F) -> Outcome<()> {
        // SAFETY: see the type.
        self.call(flash, |updater, _| unsafe { ffi::tausync_updater_begin(updater) }).map(drop)
    }

    fn is_under_way(&mut self, flash: &mut F) -> Outcome<bool> {
        // SAFETY: see the type.
        self.call(flash, |updater, answer| unsafe {
            ffi::tausync_updater_is_under_way(updater, answer)
        })
    }

    fn resume(&mut self, flash: &mut F) -> Outcome<bool> {
        // SAFETY: see the type.
        self.call(flash, |updater, answer| unsafe { ffi::tausync_updater_resume(updater, answer) })
    }
}

/// [`live`](crate::torn_flash::live), for a device with the C99 updater.
pub fn live_in_c<F: Flash<Error = Failure>>(
    flash: &mut F,
    model: fn(&F) -> &TornFlash,
    images: [&[u8]; 2],
) -> bool {
    live_with(&mut CUpdater::new(model(flash).sizes), flash, model, images)
}
