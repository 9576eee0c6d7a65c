//! Why a patch was not made or not applied.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::hint::black_box;
use std::io;

use crate::base::bits::{NoRoom, Workspace};
use crate::base::progress::Halt;

/// Why a patch was not made or not applied.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The patch is cut, damaged, of another format or for another old file. The text says which.
    BadPatch(String),
    /// [`Format::Esp`](super::Format::Esp) was asked for, and the old file is no application image.
    /// The text says why not.
    NoEspImage(&'static str),
    /// The [memory](super::Options::memory) that is allowed is too little for these files.
    LowMemory {
        /// The bytes that would do.
        least: usize,
    },
    /// The patch that was made does not give the new file, as when a mapped file changes meanwhile.
    FailedTrial,
    /// The caller of [`diff_with`](super::diff_with) or [`apply_with`](super::apply_with) has asked
    /// for the end.
    Stopped,
    /// The heap is exhausted, or [`tsp::encode`](crate::tsp::encode) refuses its arguments.
    Core(crate::Error),
    /// The output or a temporary file has failed.
    Io(io::Error),
    /// The new file would be longer than the caller of [`apply_with`](super::apply_with) allows.
    /// Nothing was written.
    TooLarge {
        /// The length that the patch states.
        len: u64,
    },
    /// The [slot](crate::tsp::Options::slot) is too small for these files.
    SmallSlot {
        /// The least size that works.
        least: usize,
    },
}

impl Error {
    pub(super) fn bad_patch(reason: impl fmt::Display) -> Self {
        Self::BadPatch(reason.to_string())
    }

    pub(super) fn damaged(sign: impl fmt::Display) -> Self {
        Self::bad_patch(format_args!("the patch is damaged: {sign}"))
    }

    pub(super) fn cut_header() -> Self {
        Self::bad_patch("the patch is cut inside its header")
    }
}

/// Fails unless the heap can give so many `bytes`. The coders of other crates panic or abort if their
/// own allocations fail, so this goes before them.
pub(super) fn check_heap(bytes: usize) -> Result<(), NoRoom> {
    Workspace::reserve(black_box(&mut Vec::<u8>::new()), bytes)
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Core(error)
    }
}

impl From<NoRoom> for Error {
    fn from(error: NoRoom) -> Self {
        Self::Core(error.into())
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Failed(error) => Self::Core(error),
            Halt::Stopped(()) => Self::Stopped,
        }
    }
}

impl From<io::Error> for Error {
    /// One of our own errors that has passed through a writer comes out as it was.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadPatch(reason) => f.write_str(reason),
            Self::NoEspImage(reason) => {
                write!(f, "it is no ESP application image, such as build/PROJECT.bin: {reason}")
            }
            Self::LowMemory { least } => {
                write!(f, "the memory is too little for these files; allow at least {least} bytes")
            }
            Self::FailedTrial => {
                f.write_str("the patch does not give NEW; did an input change while it was read?")
            }
            Self::Stopped => f.write_str("the caller has stopped the work"),
            Self::Core(error) => error.fmt(f),
            Self::Io(error) => error.fmt(f),
            Self::TooLarge { len } => write!(f, "NEW would have {len} bytes, which is too many"),
            Self::SmallSlot { least } => write!(
                f,
                "the slot is too small: it must hold NEW, and a sector more than OLD; the least size \
                 that works is {least} bytes"
            ),
        }
    }
}

impl core::error::Error for Error {}
