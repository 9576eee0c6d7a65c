//! The bound on what a patch may write, and the refusal that names its source.

use std::fmt;

/// Where the room is not known, as in a pipe, NEW may be this much longer than OLD.
const DEFAULT_GROWTH: u64 = 1 << 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// The user has set it.
    Option,
    /// No more fits in the output.
    Room,
    Default,
}

#[derive(Clone, Copy)]
pub struct Limit {
    pub bytes: u64,
    pub source: Source,
}

impl Limit {
    pub fn new(max_size: Option<u64>, room: Option<u64>, old_len: usize) -> Self {
        let given = [(max_size, Source::Option), (room, Source::Room)].into_iter();
        (given.filter_map(|(bytes, source)| Some(Self { bytes: bytes?, source })))
            .min_by_key(|limit| limit.bytes)
            .unwrap_or(Self { bytes: old_len as u64 + DEFAULT_GROWTH, source: Source::Default })
    }

    /// Why a NEW of `len` bytes is refused. `option` is what the user sets a limit with, and `place` is
    /// where NEW would go.
    pub fn refusal(self, len: u64, option: &str, place: impl fmt::Display) -> String {
        let bytes = self.bytes;
        let reason = match self.source {
            Source::Option => format!("{option} allows {bytes}"),
            Source::Room => format!("{place} has room for {bytes}; it cannot fit"),
            Source::Default => {
                format!("that is over 1 TiB more than OLD; if it is right, allow it with {option}")
            }
        };
        format!("NEW would be too large: the patch makes {len} bytes, and {reason}")
    }
}
