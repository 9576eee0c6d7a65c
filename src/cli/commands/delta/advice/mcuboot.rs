//! MCUboot's images: a header, the program, and then the hash and signature as tagged values.
//!
//! The layout is that of MCUboot's design document, and of what `imgtool` 2.5 writes.

use memchr::memmem;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::finding::{Finding, LARGER, REFUSED};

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

/// So many bytes after an image may just fill its last page.
const PAGE: usize = 4096;

pub(super) struct Image {
    flags: u32,
    /// The bytes that its hash covers.
    hashed: usize,
    /// Up to the end of its tagged values.
    pub(super) len: usize,
}

impl Image {
    /// The image that `bytes` start with.
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let half = |at: usize| bytes.get(at..)?.first_chunk().copied().map(u16::from_le_bytes);
        let word = |at: usize| bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes);
        let after = |tag, at: usize| (half(at)? == tag).then_some(at + usize::from(half(at + 2)?));
        word(0).filter(|&magic| magic == MAGIC)?;
        let program_end = usize::from(half(8)?).checked_add(word(12)? as usize)?;
        let hashed = after(PROTECTED_VALUES, program_end).unwrap_or(program_end);
        let len = after(VALUES, hashed)?;
        (len <= bytes.len()).then_some(Self { flags: word(16)?, hashed, len })
    }

    /// An image from `imgtool sign --clear` has the flag too. The hash tells, as it is of the plain bytes.
    fn is_encrypted(&self, bytes: &[u8]) -> bool {
        let (hashed, values) = bytes[..self.len].split_at(self.hashed);
        let has = |hash: &[u8]| memmem::find(values, hash).is_some();
        self.flags & ENCRYPTED != 0
            && !(has(&Sha256::digest(hashed))
                || has(&Sha384::digest(hashed))
                || has(&Sha512::digest(hashed)))
    }
}

pub(super) fn finding(bytes: &[u8]) -> Option<Finding> {
    let image @ Image { flags, len, .. } = Image::parse(bytes)?;
    let (kind, harm, remedy) = if image.is_encrypted(bytes) {
        let remedy = "give the signed images as the device runs them, from 'imgtool sign' without -E \
                      or with --clear, and encrypt the patch instead";
        (
            "an encrypted MCUboot image",
            "the patch is as large as the image, and a device that has decrypted it cannot use it",
            remedy,
        )
    } else if flags & COMPRESSED != 0 {
        (
            "a compressed MCUboot image",
            LARGER,
            "give the images of 'imgtool sign' without --compression",
        )
    } else if TRAILERS.iter().any(|trailer| bytes[len..].ends_with(trailer)) {
        let remedy = "give the images of 'imgtool sign' without --pad and --confirm";
        (
            "an MCUboot image that is padded to its trailer",
            "the patch stops fitting once the device writes to that trailer",
            remedy,
        )
    } else if bytes.len() - len >= PAGE {
        let remedy = format!("give the signed image alone, which is its first {len} bytes");
        return Some(Finding::new("the dump of an MCUboot slot", REFUSED, remedy));
    } else {
        return None;
    };
    Some(Finding::new(kind, harm, remedy))
}

/// A warning if just one of the inputs with these `names` is signed.
pub(super) fn of_half_signed([old, new]: [&str; 2], inputs: [&[u8]; 2]) -> Option<String> {
    let (signed, plain, harm) = match inputs.map(|bytes| Image::parse(bytes).is_some()) {
        [true, false] => (old, new, "the bootloader will refuse what the patch gives"),
        // A patch from nothing serves for a first installation.
        [false, true] if !inputs[0].is_empty() => (new, old, REFUSED),
        _ => return None,
    };
    Some(format!(
        "{signed} is an MCUboot image and {plain} is not, so {harm}; give both as 'imgtool sign' has written them"
    ))
}
