//! The constants that most files here share.

/// Below this tau, a context has no room for a pattern that is rare enough to pay.
pub(super) const LEAST_TAU: usize = 32;

/// Whether a sampler may take 40 KiB of stack. Without `std` there may be only 16 KiB, and in Linux 4 KiB.
#[cfg(not(small))]
pub(super) const LONG_LISTS: bool = cfg!(all(feature = "std", roomy_stack));
