//! Why a file does not open.

use core::fmt;

use super::wire::{CODEC, VERSION};

/// Why bytes are not a `.tsy` file that this release can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum FileError {
    /// The bytes do not start with [`File::MAGIC`](super::File::MAGIC).
    NotTsy,
    /// The file has format `version`, which is newer than this release.
    NewerVersion { version: u16 },
    /// The `bytes` bytes do not end with a trailer that gives their size: the file is cut short,
    /// has something appended, or is damaged there.
    WrongSize { bytes: usize },
    /// The checksum does not match the contents.
    Checksum,
    /// The sets are stored by the codec `id`, which this release does not know.
    UnknownCodec { id: u8 },
    /// A set was chosen by the rule `id`, which this release does not know.
    UnknownRule { id: u8 },
    /// The checksum matches, but the header or trailer at byte `offset` holds an impossible value.
    Malformed { offset: usize },
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotTsy => {
                f.write_str("not a .tsy file: it must start with the bytes \\x89TSY\\r\\n\\x1a\\n")
            }
            Self::NewerVersion { version } => write!(
                f,
                "the file has format version {version}, and this release reads up to version \
                 {VERSION}; use a newer tausync"
            ),
            Self::WrongSize { bytes } => write!(
                f,
                "the file is truncated, padded or damaged: its {bytes} bytes must end with a \
                 trailer that gives this size"
            ),
            Self::Checksum => f.write_str(
                "the file is damaged: its checksum does not match; copy or build it again",
            ),
            Self::UnknownCodec { id } => write!(
                f,
                "the file uses codec {id}, and this release knows only codec {CODEC}; use a newer \
                 tausync"
            ),
            Self::UnknownRule { id } => write!(
                f,
                "the file uses rule {id}, which this release does not know; use a newer tausync"
            ),
            Self::Malformed { offset } => write!(
                f,
                "the file is malformed: the fields from byte {offset} on hold an impossible value; \
                 build it again"
            ),
        }
    }
}

impl core::error::Error for FileError {}
