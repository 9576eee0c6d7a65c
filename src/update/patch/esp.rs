//! The header that Espressif's example firmware for delta updates wants before a detools patch.
//!
//! It has 64 bytes: [`ESP_MAGIC`], the validation hash of the old application image, and zeros. The
//! device compares that hash with the one of the image that it runs.

use std::io::{self, Write};

use sha2::{Digest, Sha256};

use super::Error;
use super::format::ESP_MAGIC;
use crate::base::bits::OrBug;

const HEADER_LEN: usize = 64;
const HASH_LEN: usize = 32;

/// An image starts with this byte, its number of segments, and at last whether it has a hash.
const IMAGE_MAGIC: u8 = 0xe9;
const IMAGE_HEADER_LEN: usize = 24;

/// A segment starts with its load address and its length.
const SEGMENT_HEADER_LEN: usize = 8;

/// An image of the ESP32 family: a header, segments, a checksum byte that ends a multiple of 16
/// bytes, and the SHA-256 of all that.
pub(super) struct Image<'a> {
    hash: &'a [u8],
    /// From the first segment's contents on.
    contents: &'a [u8],
    /// The whole file, where a signature or erased flash may follow the image, and the image's end.
    file: &'a [u8],
    end: usize,
}

impl<'a> Image<'a> {
    /// The image that `file` starts with. An error is a clause that says why there is none.
    fn parse(file: &'a [u8]) -> Result<Self, &'static str> {
        let Some(&[IMAGE_MAGIC, segments, .., has_hash]) = file.first_chunk::<IMAGE_HEADER_LEN>()
        else {
            return Err("it lacks an image's header");
        };
        let after_segment = |start: usize, _| {
            let &[.., a, b, c, d] = file.get(start..)?.first_chunk::<SEGMENT_HEADER_LEN>()?;
            let end = (start + SEGMENT_HEADER_LEN)
                .checked_add(u32::from_le_bytes([a, b, c, d]) as usize)?;
            (end < file.len()).then_some(end)
        };
        let cut = "it ends before the image does";
        let end = (0..segments).try_fold(IMAGE_HEADER_LEN, after_segment).ok_or(cut)?;
        if has_hash != 1 {
            return Err("it was built with no validation hash");
        }
        let (hashed, rest) = file.split_at_checked((end + 1).next_multiple_of(16)).ok_or(cut)?;
        let hash = rest.get(..HASH_LEN).ok_or(cut)?;
        if Sha256::digest(hashed).as_slice() != hash {
            return Err("its validation hash is wrong");
        }
        let contents = file.get(IMAGE_HEADER_LEN + SEGMENT_HEADER_LEN..).or_bug();
        Ok(Self { hash, contents, file, end: hashed.len() + HASH_LEN })
    }

    /// The application image in `file`, or why there is none.
    pub(super) fn of_application(file: &'a [u8]) -> Result<Self, &'static str> {
        let image = Self::parse(file)?;
        if !image.has_description() && image.is_bootloader() {
            return Err("it starts with a bootloader");
        }
        Ok(image)
    }

    /// The image without what follows it in the file. Only these bytes does the hash vouch for: the
    /// same image may be signed with another key, or not at all.
    pub(super) fn checked_bytes(&self) -> &'a [u8] {
        self.file.get(..self.end).or_bug()
    }

    /// Whether it starts with the description that ESP-IDF gives every application.
    pub(super) fn has_description(&self) -> bool {
        self.contents.starts_with(&0xabcd_5432_u32.to_le_bytes())
    }

    /// Whether it describes itself as a bootloader, as those of ESP-IDF 5.2 and later do, or a
    /// partition table follows it, as in the image of a whole flash.
    fn is_bootloader(&self) -> bool {
        const SECTOR: usize = 4096;
        let mut later = self.file.chunks(SECTOR).skip(self.end.div_ceil(SECTOR));
        matches!(self.contents, [0x50, 0, 0, _, _, _, _, _, b'v', ..])
            || later.any(|sector| sector.starts_with(&[0xaa, 0x50]))
    }

    /// Writes the header of a patch from this image.
    pub(super) fn write_patch_header(&self, out: &mut impl Write) -> io::Result<()> {
        let zeros = [0; HEADER_LEN - ESP_MAGIC.len() - HASH_LEN];
        [&ESP_MAGIC, self.hash, &zeros].into_iter().try_for_each(|part| out.write_all(part))
    }
}

/// The detools patch after the header of `patch`, if that header names `old`; and how many bytes of
/// `old` that has checked.
pub(super) fn body<'a>(old: &[u8], patch: &'a [u8]) -> Result<(&'a [u8], usize), Error> {
    let (header, body) = patch.split_at_checked(HEADER_LEN).ok_or_else(Error::cut_header)?;
    let old = Image::parse(old).map_err(|reason| {
        Error::bad_patch(format_args!("the patch is for an ESP image, and OLD is none: {reason}"))
    })?;
    if !header.get(ESP_MAGIC.len()..).or_bug().starts_with(old.hash) {
        return Err(Error::bad_patch(
            "the patch is for another image: the validation hash of OLD is not the one that it names",
        ));
    }
    Ok((body, old.end))
}
