//! Plain loops for copying and clearing. The compiler's own routines take 2 KiB.
//!
//! The accesses are volatile, or the compiler would turn each loop into a call of itself.

/// All give their first argument, as C's do. Arm's callers ignore it.
macro_rules! export {
    ($arch:literal: $($name:ident),+ => $function:ident $parameters:tt $arguments:tt) => {$(
        #[cfg(target_arch = $arch)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name $parameters -> *mut u8 {
            // SAFETY: the compiler calls these with `len` valid bytes at each pointer.
            unsafe { $function $arguments }
        }
    )+};
}

export!(
    "arm": __aeabi_memcpy, __aeabi_memcpy4, __aeabi_memcpy8,
    __aeabi_memmove, __aeabi_memmove4, __aeabi_memmove8
    => copy(to: *mut u8, from: *const u8, len: usize)(to, from, len)
);
export!(
    "arm": __aeabi_memclr, __aeabi_memclr4, __aeabi_memclr8
    => fill(to: *mut u8, len: usize)(to, len, 0)
);
export!(
    "arm": __aeabi_memset, __aeabi_memset4, __aeabi_memset8
    => fill(to: *mut u8, len: usize, byte: u32)(to, len, byte as u8)
);
export!("riscv32": memcpy, memmove => copy(to: *mut u8, from: *const u8, len: usize)(to, from, len));
export!("riscv32": memset => fill(to: *mut u8, byte: u32, len: usize)(to, len, byte as u8));

#[inline(never)]
unsafe fn copy(to: *mut u8, from: *const u8, len: usize) -> *mut u8 {
    let (words, mut copied) = (to.addr() | from.addr() | len, 0);
    while words.is_multiple_of(4) && to.addr().wrapping_sub(from.addr()) >= len && copied < len {
        // SAFETY: all three are multiples of 4, and `copied < len`.
        unsafe {
            to.add(copied)
                .cast::<u32>()
                .write_volatile(from.add(copied).cast::<u32>().read_volatile())
        };
        copied += 4;
    }
    for done in copied..len {
        let at = if to.addr() < from.addr() { done } else { len - 1 - done };
        // SAFETY: `at < len`.
        unsafe { to.add(at).write_volatile(from.add(at).read_volatile()) };
    }
    to
}

#[inline(never)]
unsafe fn fill(to: *mut u8, len: usize, byte: u8) -> *mut u8 {
    let words = if to.addr().is_multiple_of(4) { len / 4 } else { 0 };
    for at in 0..words {
        // SAFETY: `to` is aligned, and the word ends within `len`.
        unsafe { to.cast::<u32>().add(at).write_volatile(u32::from_ne_bytes([byte; 4])) };
    }
    for at in 4 * words..len {
        // SAFETY: `at < len`.
        unsafe { to.add(at).write_volatile(byte) };
    }
    to
}
