//! What can go wrong with texts, indexes, scanners and checks.

use core::fmt;

use crate::base::bits::NoRoom;
use crate::base::violation::Violation;

/// Why a request was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// Tau is 0.
    ZeroTau,
    /// The text has more symbols than the call takes; for an index, [`MAX_LEN`](crate::MAX_LEN).
    TooLong {
        /// The text's length.
        len: usize,
        /// The greatest length that works.
        max: usize,
    },
    /// A workspace or buffer is too small, or the heap is exhausted.
    NoRoom(NoRoom),
    /// A symbol does not belong to the alphabet.
    BadSymbol {
        /// Where it stands.
        position: usize,
        /// Its value.
        symbol: u16,
    },
    /// Packed bytes hold fewer symbols than stated.
    ShortText {
        /// The bytes that the stated length takes.
        needed: usize,
        /// The bytes given.
        given: usize,
    },
    /// Runs were asked for with a least length under twice their greatest period.
    ShortRuns {
        /// The least length asked for.
        min_len: usize,
        /// The greatest period asked for.
        max_period: usize,
    },
    /// This processor or this build lacks the back end that was asked for.
    NoBackend,
    /// A list of positions is no synchronizing set.
    Invalid(Violation),
}

impl From<NoRoom> for Error {
    fn from(error: NoRoom) -> Self {
        Self::NoRoom(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ZeroTau => f.write_str("tau is 0; it must be at least 1"),
            Self::TooLong { len, max } => {
                write!(f, "the text has {len} symbols; the limit is {max}")
            }
            Self::NoRoom(error) => error.fmt(f),
            Self::Invalid(violation) => violation.fmt(f),
            Self::BadSymbol { position, symbol } => {
                write!(f, "symbol {symbol} at position {position} is outside the alphabet")
            }
            Self::ShortText { needed, given } => {
                write!(f, "the text's length takes {needed} packed bytes, but {given} were given")
            }
            Self::ShortRuns { min_len, max_period } => write!(
                f,
                "the least length {min_len} must be at least twice the greatest period {max_period}"
            ),
            Self::NoBackend => f.write_str("this processor or build lacks the chosen back end"),
        }
    }
}

impl core::error::Error for Error {}
