//! Huge pages for large tables. Faulting small ones in takes a sixth of an index's time.

#![allow(unsafe_code)]

const HUGE_PAGE: usize = 2 << 20;

/// Advises the kernel to back the whole huge pages inside `memory` as such. It may decline.
pub(super) fn ask_for_huge_ones(memory: &mut [u8]) {
    let skipped = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let pages = memory.get_mut(skipped..).unwrap_or_default().as_chunks_mut::<HUGE_PAGE>().0;
    if !pages.is_empty() {
        // SAFETY: the range is aligned and lies in memory that we borrow exclusively, and this
        // advice changes neither its contents nor its validity.
        unsafe {
            libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), libc::MADV_HUGEPAGE)
        };
    }
}
