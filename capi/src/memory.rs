//! The caller's pointers, checked, and objects in the caller's memory.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr::NonNull;
use core::slice;

use crate::status::{
    Status, TAUSYNC_BAD_OBJECT, TAUSYNC_MISALIGNED, TAUSYNC_NO_ROOM, TAUSYNC_NULL,
    TAUSYNC_TOO_LARGE,
};

/// The alignment that every object's memory needs. An array of uint64_t has it, and so has what
/// malloc returns.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_align() -> usize {
    align_of::<u64>()
}

/// Checks all that can be checked about `len` items at `items`.
fn checked<T>(items: *const T, len: usize) -> Result<NonNull<T>, Status> {
    let Some(start) = NonNull::new(items.cast_mut()) else {
        return if len == 0 { Ok(NonNull::dangling()) } else { Err(TAUSYNC_NULL) };
    };
    let bytes = len.saturating_mul(size_of::<T>());
    if !start.is_aligned() {
        Err(TAUSYNC_MISALIGNED)
    } else if bytes > isize::MAX as usize || items.addr().checked_add(bytes).is_none() {
        Err(TAUSYNC_TOO_LARGE)
    } else {
        Ok(start)
    }
}

/// # Safety
/// If they pass the checks, the bytes must be readable, and stay as they are for `'a`.
pub(crate) unsafe fn input<'a>(bytes: *const c_void, len: usize) -> Result<&'a [u8], Status> {
    // SAFETY: by the checks and the caller's promise.
    checked(bytes.cast(), len).map(|start| unsafe { slice::from_raw_parts(start.as_ptr(), len) })
}

/// # Safety
/// If it passes the checks, the item must be readable, and stay as it is for `'a`.
pub(crate) unsafe fn shared<'a, T>(item: *const T) -> Result<&'a T, Status> {
    // SAFETY: by the checks and the caller's promise.
    checked(item, 1).map(|item| unsafe { item.as_ref() })
}

/// # Safety
/// If they pass the checks, the items must be writable, and used by no one else for `'a`.
pub(crate) unsafe fn outputs<'a, T>(
    items: *mut T,
    len: usize,
) -> Result<&'a mut [MaybeUninit<T>], Status> {
    let start = checked(items, len)?;
    // SAFETY: by the checks and the caller's promise.
    Ok(unsafe { slice::from_raw_parts_mut(start.as_ptr().cast(), len) })
}

/// # Safety
/// As for [`outputs`].
pub(crate) unsafe fn output<'a, T>(item: *mut T) -> Result<&'a mut MaybeUninit<T>, Status> {
    // SAFETY: by the checks and the caller's promise.
    checked(item, 1).map(|item| unsafe { item.cast().as_mut() })
}

pub(crate) fn zeroed(bytes: &mut [MaybeUninit<u8>]) -> &mut [u8] {
    bytes.fill(MaybeUninit::new(0));
    // SAFETY: every byte was just written.
    unsafe { bytes.assume_init_mut() }
}

/// What C holds a pointer to. In memory it follows a seal, and its buffer follows it.
///
/// The seal is the object's address mixed with its kind, so a copy, another kind of object or
/// memory that was never set up is told from a live object. No object owns anything to drop.
pub(crate) trait Object: Sized {
    /// Differs between kinds.
    const KIND: u8;
    /// The bytes of the seal and the object.
    const SIZE: usize = {
        assert!(align_of::<Self>() <= align_of::<u64>() && !core::mem::needs_drop::<Self>());
        size_of::<Sealed<Self>>().next_multiple_of(size_of::<u64>())
    };
}

#[repr(C)]
struct Sealed<T> {
    seal: u64,
    object: T,
}

fn seal<T: Object>(at: NonNull<Sealed<T>>) -> u64 {
    at.addr().get() as u64 ^ u64::from_be_bytes([b't', b's', b'y', T::KIND, 0, 0, 0, 0])
}

/// Builds an object in `memory`, from the memory that is left after it, and stores its handle.
/// If `build` fails, whatever object the memory held is dead.
///
/// # Safety
/// As for [`outputs`], for `memory` and `handle`; `memory` for as long as the object is used.
pub(crate) unsafe fn create<T: Object>(
    memory: *mut c_void,
    size: usize,
    handle: *mut *mut T,
    build: impl FnOnce(&'static mut [MaybeUninit<u8>]) -> Result<T, Status>,
) -> Result<(), Status> {
    let at = checked(memory.cast::<u64>(), 1)?.cast::<Sealed<T>>();
    let start = checked(memory.cast::<u8>(), size)?;
    let rest = size.checked_sub(T::SIZE).ok_or(TAUSYNC_NO_ROOM)?;
    // SAFETY: the seal, the object and the rest lie side by side in the checked memory.
    unsafe {
        let handle = output(handle)?;
        at.cast::<u64>().write(0);
        let object = build(outputs(start.add(T::SIZE).as_ptr(), rest)?)?;
        at.write(Sealed { seal: seal(at), object });
        handle.write(memory.cast());
    }
    Ok(())
}

/// # Safety
/// If it is aligned and not null, `handle` must point to a readable `u64`.
unsafe fn unseal<T: Object>(handle: *const T) -> Result<NonNull<Sealed<T>>, Status> {
    let word = checked(handle.cast::<u64>(), 1)?;
    // SAFETY: by the checks and the caller's promise.
    let is_live = unsafe { word.read() } == seal::<T>(word.cast());
    if is_live { Ok(word.cast()) } else { Err(TAUSYNC_BAD_OBJECT) }
}

/// Whether `handle` passes the checks of a pointer, but leads to no live `T`.
///
/// # Safety
/// As for [`unseal`].
pub(crate) unsafe fn is_other<T: Object>(handle: *const T) -> bool {
    // SAFETY: by the caller's promise.
    unsafe { unseal(handle) }.err() == Some(TAUSYNC_BAD_OBJECT)
}

/// The object behind `handle`.
///
/// # Safety
/// As for [`unseal`]; a live object's memory and input must have been left alone.
pub(crate) unsafe fn borrow<'a, T: Object>(handle: *const T) -> Result<&'a T, Status> {
    // SAFETY: the seal shows that `create` put a `T` here.
    unsafe { Ok(&unseal(handle)?.as_ref().object) }
}

/// Lends the object behind `handle` to `change`, which says whether it lives on, as it does after
/// an error. The seal is off meanwhile, so a callback cannot get a second reference.
///
/// # Safety
/// As for [`borrow`], and no other thread may be using the object.
pub(crate) unsafe fn update<T: Object>(
    handle: *mut T,
    change: impl FnOnce(&mut T) -> Result<bool, Status>,
) -> Result<(), Status> {
    // SAFETY: the seal shows that `create` put a `T` here, and that no call has it on loan.
    unsafe {
        let at = unseal(handle)?;
        at.cast::<u64>().write(0);
        let lives_on = change(&mut (*at.as_ptr()).object);
        if lives_on != Ok(false) {
            at.cast::<u64>().write(seal(at));
        }
        lives_on.map(drop)
    }
}
