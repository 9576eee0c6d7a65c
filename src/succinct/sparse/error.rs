//! What can go wrong with an encoding.

use core::fmt;

use super::MAX_STATES;
use crate::NoRoom;

/// Bits that are no encoding, or symbols that cannot be encoded as asked.
///
/// A field `bit` is the offset at which the offending token starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Error {
    /// The bits end inside the token at `bit`.
    Truncated { bit: u64 },
    /// The token at `bit` holds a number above `u64::MAX`.
    Overlong { bit: u64 },
    /// The zero-run at `bit` follows another one.
    NonCanonical { bit: u64 },
    /// With the token at `bit`, the string has more than `u64::MAX` symbols.
    TooManySymbols { bit: u64 },
    /// `bits` bits were to be read from `bytes` bytes.
    MissingBytes { bits: u64, bytes: usize },
    /// An entry at `position` came when positions below `next` were already written.
    Unsorted { position: u64, next: u64 },
    /// An entry at `position` lies outside a string of `len` symbols.
    OutOfRange { position: u64, len: u64 },
    /// The symbol at `position` exceeds `max`, the greatest that its destination holds.
    TooLarge { position: u64, max: u64 },
    /// Stream number `stream` has `len` symbols, but the first has `expected`.
    UnequalLengths { stream: usize, len: u64, expected: u64 },
    /// The literal at `bit` is not the zipped symbol of `streams` streams.
    NotZipped { bit: u64, streams: usize },
    /// A transducer with `states` states went to `state`.
    BadState { state: u32, states: u32 },
    /// A table was asked for a transducer with `states` states, which is 0 or above [`MAX_STATES`].
    StateCount { states: u32 },
    /// The table was made for another transducer or table size.
    WrongTable,
    /// The output does not fit.
    NoRoom(NoRoom),
}

impl From<NoRoom> for Error {
    fn from(error: NoRoom) -> Self {
        Self::NoRoom(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Truncated { bit } => {
                write!(
                    f,
                    "the bits end inside the token at bit {bit}; they must end between tokens"
                )
            }
            Self::Overlong { bit } => {
                write!(f, "the token at bit {bit} is overlong; its number must fit in 64 bits")
            }
            Self::NonCanonical { bit } => {
                write!(f, "the zero-run at bit {bit} follows another; the two must be one token")
            }
            Self::TooManySymbols { bit } => {
                write!(f, "the token at bit {bit} takes the length past its limit of 2^64 - 1")
            }
            Self::MissingBytes { bits, bytes } => {
                write!(f, "{bits} bits take {} bytes, but {bytes} were given", bits.div_ceil(8))
            }
            Self::Unsorted { position, next } => {
                write!(f, "position {position} is out of order; it must be at least {next}")
            }
            Self::OutOfRange { position, len } => {
                write!(f, "position {position} is out of range; it must be below {len}")
            }
            Self::TooLarge { position, max } => {
                write!(f, "the symbol at position {position} is too large; at most {max} fits")
            }
            Self::UnequalLengths { stream, len, expected } => {
                write!(
                    f,
                    "stream {stream} has {len} symbols; it must have {expected} like stream 0"
                )
            }
            Self::NotZipped { bit, streams } => {
                write!(f, "the literal at bit {bit} must encode {streams} symbols, not all zero")
            }
            Self::BadState { state, states } => {
                write!(f, "the transducer went to state {state}; its states must be below {states}")
            }
            Self::StateCount { states } => {
                write!(f, "the transducer has {states} states; a table takes 1 to {MAX_STATES}")
            }
            Self::WrongTable => {
                f.write_str("the table does not match; make it from this transducer and table size")
            }
            Self::NoRoom(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
