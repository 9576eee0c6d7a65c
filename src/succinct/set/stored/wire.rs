//! The fixed-size parts of a file. Their fields are bytes, so they can lie at any address.

use bytemuck::{Pod, Zeroable};
use static_assertions::{assert_eq_align, assert_eq_size};

/// The high bit and the line ends show a transfer that took the file for text.
pub(super) const MAGIC: [u8; 8] = *b"\x89TSY\r\n\x1a\n";
pub(super) const VERSION: u16 = 1;
/// Gamma-coded tokens, with pieces of equally many members in a van Emde Boas tree.
pub(super) const CODEC: u8 = 1;

/// A little-endian `u64`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Le64(pub(super) [u8; 8]);

impl Le64 {
    pub(super) const fn new(value: u64) -> Self {
        Self(value.to_le_bytes())
    }

    pub(super) const fn get(self) -> u64 {
        u64::from_le_bytes(self.0)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FileHeader {
    pub(super) magic: [u8; 8],
    pub(super) version: [u8; 2],
    pub(super) codec: u8,
    pub(super) input: u8,
    pub(super) tau: Le64,
}

/// The name, the encoding and the support follow it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RecordHeader {
    pub(super) name_bytes: Le64,
    pub(super) text_len: Le64,
    pub(super) digest: Le64,
    pub(super) universe: Le64,
    pub(super) len: Le64,
    pub(super) encoding_bits: Le64,
    pub(super) support_bytes: Le64,
    pub(super) rule: u8,
    pub(super) order: u8,
    pub(super) shift: u8,
    pub(super) row_bytes: u8,
}

/// The checksum follows it and ends the file.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Trailer {
    pub(super) records: Le64,
    pub(super) file_bytes: Le64,
}

assert_eq_size!(FileHeader, [u8; 20]);
assert_eq_size!(RecordHeader, [u8; 60]);
assert_eq_size!(Trailer, [u8; 16]);
assert_eq_align!(u8, FileHeader, RecordHeader, Trailer);

/// Removes a `T` from the front of `bytes`.
pub(super) fn take_first<'a, T: Pod>(bytes: &mut &'a [u8]) -> Option<&'a T> {
    bytemuck::try_from_bytes(bytes.split_off(..size_of::<T>())?).ok()
}

/// Removes a `T` from the back of `bytes`.
pub(super) fn take_last<'a, T: Pod>(bytes: &mut &'a [u8]) -> Option<&'a T> {
    bytemuck::try_from_bytes(bytes.split_off(bytes.len().checked_sub(size_of::<T>())?..)?).ok()
}
