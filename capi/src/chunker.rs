//! Chunks for deduplication.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use tausync::chunk::{self, Bounds};

use crate::memory::{Object, create, input, update, zeroed};
use crate::status::{Status, TAUSYNC_BAD_ARGUMENT, TAUSYNC_NO_ROOM, TAUSYNC_NULL, guarded};
use crate::text::Found;

/// Cuts a stream of bytes into chunks, by their content.
pub struct Chunker(chunk::Chunker<&'static mut [u8]>);

impl Object for Chunker {
    const KIND: u8 = 9;
}

/// The bytes that a chunker needs, about 2 * (min + average + max); SIZE_MAX if it refuses these
/// lengths. It takes an average from 64 on, a min from 1 to half the average, and a max from one and
/// a half averages to 2^28.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_chunker_size(min: usize, average: usize, max: usize) -> usize {
    Bounds::new(min, average, max).map_or(usize::MAX, |bounds| Chunker::SIZE + bounds.buffer_len())
}

/// Sets up a chunker at the start of a stream, in `memory`. Every chunk but the last will have from
/// `min` to `max` bytes. Lengths that it refuses are TAUSYNC_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_chunker_init(
    memory: *mut c_void,
    size: usize,
    min: usize,
    average: usize,
    max: usize,
    chunker: *mut *mut Chunker,
) -> Status {
    guarded(|| {
        let bounds = Bounds::new(min, average, max).map_err(|_| TAUSYNC_BAD_ARGUMENT)?;
        let build = |buffer: &'static mut [MaybeUninit<u8>]| {
            chunk::Chunker::new(bounds, zeroed(buffer)).map(Chunker).map_err(|_| TAUSYNC_NO_ROOM)
        };
        // SAFETY: the header's terms are those of `create`.
        unsafe { create(memory, size, chunker, build) }
    })
}

/// Takes the stream's next `len` bytes, in linear time, and calls `found` with the offset after each
/// chunk that is settled. The chunks do not depend on how the stream is cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_chunker_push(
    chunker: *mut Chunker,
    bytes: *const c_void,
    len: usize,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `input`, `update` and the callback.
    guarded(|| unsafe {
        let (bytes, found) = (input(bytes, len)?, found.ok_or(TAUSYNC_NULL)?);
        update(chunker, |chunker| {
            chunker.0.push(bytes, |end| found(context, end));
            Ok(true)
        })
    })
}

/// Reports the last chunks and ends the stream. The chunker is refused from then on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_chunker_finish(
    chunker: *mut Chunker,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `update` and the callback. The object is never read
    // again, so the chunker can be moved out of it.
    guarded(|| unsafe {
        let found = found.ok_or(TAUSYNC_NULL)?;
        update(chunker, |chunker| {
            core::ptr::read(chunker).0.finish(|end| found(context, end));
            Ok(false)
        })
    })
}
