//! Copying and clearing a byte at a time. The compiler's own routines go by words, and take 2 KiB.
//!
//! The accesses are volatile, or the compiler would turn each loop into a call of itself.

macro_rules! export {
    ($($name:ident),+ => $function:ident $parameters:tt $arguments:tt) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name $parameters {
            // SAFETY: the compiler calls these with `len` valid bytes at each pointer.
            unsafe { $function $arguments }
        }
    )+};
}

export!(
    __aeabi_memcpy, __aeabi_memcpy4, __aeabi_memcpy8,
    __aeabi_memmove, __aeabi_memmove4, __aeabi_memmove8
    => copy(to: *mut u8, from: *const u8, len: usize)(to, from, len)
);
export!(
    __aeabi_memclr, __aeabi_memclr4, __aeabi_memclr8 => fill(to: *mut u8, len: usize)(to, len, 0)
);
export!(
    __aeabi_memset, __aeabi_memset4, __aeabi_memset8
    => fill(to: *mut u8, len: usize, byte: u32)(to, len, byte as u8)
);

#[inline(never)]
unsafe fn copy(to: *mut u8, from: *const u8, len: usize) {
    for done in 0..len {
        let at = if to.addr() < from.addr() { done } else { len - 1 - done };
        // SAFETY: `at < len`.
        unsafe { to.add(at).write_volatile(from.add(at).read_volatile()) };
    }
}

#[inline(never)]
unsafe fn fill(to: *mut u8, len: usize, byte: u8) {
    for at in 0..len {
        // SAFETY: `at < len`.
        unsafe { to.add(at).write_volatile(byte) };
    }
}
