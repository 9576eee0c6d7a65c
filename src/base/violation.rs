//! Witnesses that a list of positions is no synchronizing set.

use core::fmt;

/// Why a list of positions is no synchronizing set. See [`verify`](crate::verify).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Violation {
    /// A position is not greater than the one before it.
    Order {
        /// The position.
        position: usize,
        /// The one before it.
        previous: usize,
    },
    /// Fewer than `2 * tau` symbols start at a position.
    Range {
        /// The position.
        position: usize,
    },
    /// None of the `tau` positions from `window` is in the set, though the `3 * tau - 1` symbols
    /// from there have no period of at most `tau / 3`.
    Gap {
        /// The first of those positions.
        window: usize,
    },
    /// One of the `tau` positions from `window` is in the set, though the `3 * tau - 1` symbols
    /// from there have a period of at most `tau / 3`.
    Periodic {
        /// The first of those positions.
        window: usize,
        /// The one in the set.
        position: usize,
    },
    /// Two positions have the same `2 * tau` symbols, and only one is in the set.
    Inconsistent {
        /// The one in the set.
        member: usize,
        /// The other.
        missing: usize,
    },
    /// The context of a position holds a symbol that is to be [skipped](crate::verify_skipping).
    Skipped {
        /// The position.
        position: usize,
    },
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Order { position, previous } => {
                write!(f, "order: {position} follows {previous}, but positions must increase")
            }
            Self::Range { position } => {
                write!(f, "range: fewer than 2 tau symbols start at {position}")
            }
            Self::Gap { window } => write!(
                f,
                "density: none of the tau positions from {window} is in the set, \
                 and the text there is not periodic"
            ),
            Self::Periodic { window, position } => write!(
                f,
                "density: {position} is in the set, but lies in the periodic window at {window}"
            ),
            Self::Inconsistent { member, missing } => write!(
                f,
                "consistency: {member} is in the set, and {missing} has the same context but is not"
            ),
            Self::Skipped { position } => {
                write!(f, "skipping: {position} is in the set, but its context is to be left out")
            }
        }
    }
}
