//! MCUboot's images: a header, the program, and then the hash and signature as tagged values.
//!
//! The layout is that of MCUboot's design document, and of what `imgtool` 2.5 writes.

use std::fmt;

use anyhow::{Result, ensure};
use memchr::memmem;
use sha2::{Digest, Sha256, Sha384, Sha512};

const MAGIC: u32 = 0x96f3_b83d;

/// The tags of the two areas after the program. The first is optional.
const PROTECTED_VALUES: u16 = 0x6908;
const VALUES: u16 = 0x6907;

/// The header's flags for AES with 128 and 256 bits, and for LZMA 1 and 2.
const ENCRYPTED: u32 = 0x04 | 0x08;
const COMPRESSED: u32 = 0x200 | 0x400;

/// What a trailer ends with: for a flash that is written by 8 bytes, and for any other.
const TRAILERS: [&[u8]; 2] = [
    b"\x77\xc2\x95\xf3\x60\xd2\xef\x7f\x35\x52\x50\x0f\x2c\xb6\x79\x80",
    b"\x2d\xe1\x5d\x29\x41\x0b\x8d\x77\x67\x9c\x11\x0f\x1f\x8a",
];

#[derive(Clone, Copy)]
pub struct Version {
    major: u8,
    minor: u8,
    revision: u16,
    build: u32,
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { major, minor, revision, build } = self;
        write!(f, "{major}.{minor}.{revision}+{build}")
    }
}

pub struct Image {
    flags: u32,
    version: Version,
    /// The bytes that its hash covers.
    hashed: usize,
    /// Up to the end of its tagged values.
    pub len: usize,
}

impl Image {
    /// The image that `bytes` start with.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let half = |at: usize| bytes.get(at..)?.first_chunk().copied().map(u16::from_le_bytes);
        let word = |at: usize| bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes);
        let after = |tag, at: usize| (half(at)? == tag).then_some(at + usize::from(half(at + 2)?));
        word(0).filter(|&magic| magic == MAGIC)?;
        let program_end = usize::from(half(8)?).checked_add(word(12)? as usize)?;
        let hashed = after(PROTECTED_VALUES, program_end).unwrap_or(program_end);
        let len = after(VALUES, hashed)?;
        let [major, minor] = half(20)?.to_le_bytes();
        let version = Version { major, minor, revision: half(22)?, build: word(24)? };
        (len <= bytes.len()).then_some(Self { flags: word(16)?, version, hashed, len })
    }

    pub fn is_compressed(&self) -> bool {
        self.flags & COMPRESSED != 0
    }

    /// An image from `imgtool sign --clear` has the flag too. The hash tells, as it is of the plain bytes.
    pub fn is_encrypted(&self, bytes: &[u8]) -> bool {
        let (hashed, values) = bytes[..self.len].split_at(self.hashed);
        let has = |hash: &[u8]| memmem::find(values, hash).is_some();
        self.flags & ENCRYPTED != 0
            && !(has(&Sha256::digest(hashed))
                || has(&Sha384::digest(hashed))
                || has(&Sha512::digest(hashed)))
    }
}

pub fn has_magic(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC.to_le_bytes())
}

pub fn ends_with_trailer(bytes: &[u8]) -> bool {
    TRAILERS.iter().any(|trailer| bytes.ends_with(trailer))
}

/// The length and the version of the MCUboot image that `bytes` start with; without one, the length of all.
pub(super) fn signed_part(bytes: &[u8]) -> Result<(usize, Option<Version>)> {
    let image = Image::parse(bytes);
    ensure!(
        image.is_some() || !has_magic(bytes),
        "it starts like an MCUboot image, but has no signature or hash where its header says; is it cut?"
    );
    Ok(image.map_or((bytes.len(), None), |image| (image.len, Some(image.version))))
}
