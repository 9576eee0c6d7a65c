//! Visiting the fields of a saved state, as the bytes that `docs/tsp-resume.md` specifies.
//!
//! One list of the fields serves saving, loading and the checksum: the visitor reads or overwrites the
//! bytes of each field, and the field takes whatever they then say.

use bytemuck::{Pod, Zeroable};

/// What a saved state starts with. Both have their lowest byte first.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Seal {
    pub(super) tag: u64,
    /// The digest of all that follows.
    pub(super) checksum: u64,
}

impl Seal {
    pub(super) const EMPTY: Self = Self { tag: 0, checksum: 0 };
}

pub(super) struct Fields<'a>(pub(super) &'a mut dyn FnMut(&mut [u8]));

impl Fields<'_> {
    #[inline(never)]
    pub(super) fn bytes(&mut self, bytes: &mut [u8]) {
        (self.0)(bytes);
    }

    /// Visits integers, each with its lowest byte first.
    #[inline(always)]
    pub(super) fn numbers<T: Pod>(&mut self, numbers: &mut [T]) {
        let reverse = |numbers: &mut [T]| {
            if cfg!(target_endian = "big") {
                numbers.iter_mut().for_each(|number| bytemuck::bytes_of_mut(number).reverse());
            }
        };
        reverse(numbers);
        self.bytes(bytemuck::must_cast_slice_mut(numbers));
        reverse(numbers);
    }

    #[inline(always)]
    pub(super) fn number<T: Pod>(&mut self, number: &mut T) {
        self.numbers(core::slice::from_mut(number));
    }

    /// Visits a position or a shift, as 64 bits with a sign on every machine.
    #[inline(never)]
    pub(super) fn size(&mut self, size: &mut usize) {
        let mut wide = *size as isize as i64;
        self.number(&mut wide);
        *size = wide as usize;
    }

    /// Visits a byte that stands for a field, and gives it.
    #[inline(never)]
    pub(super) fn code(&mut self, mut code: u8) -> u8 {
        self.number(&mut code);
        code
    }
}
