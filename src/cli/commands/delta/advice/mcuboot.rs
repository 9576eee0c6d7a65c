//! MCUboot images that are not as the device runs them.

use super::finding::{AS_FIRMWARE, Finding, LARGER, REFUSED};
use crate::cli::io::firmware::mcuboot::{Image, ends_with_trailer};

/// So many bytes after an image may just fill its last page.
const PAGE: usize = 4096;

pub(super) fn finding(bytes: &[u8]) -> Option<Finding> {
    let image @ Image { len, .. } = Image::parse(bytes)?;
    let (kind, harm, remedy) = if image.is_encrypted(bytes) {
        let remedy = "give the signed images as the device runs them, from 'imgtool sign' without -E \
                      or with --clear, and encrypt the patch instead";
        (
            "an encrypted MCUboot image",
            "the patch is as large as the image, and a device that has decrypted it cannot use it",
            remedy,
        )
    } else if image.is_compressed() {
        (
            "a compressed MCUboot image",
            LARGER,
            "give the images of 'imgtool sign' without --compression",
        )
    } else if ends_with_trailer(&bytes[len..]) {
        return Some(Finding::new(
            "an MCUboot image that is padded to its trailer",
            "the patch stops fitting once the device writes to that trailer",
            format!(
                "{AS_FIRMWARE}, or give the images of 'imgtool sign' without --pad and --confirm"
            ),
        ));
    } else if bytes.len() - len >= PAGE {
        let remedy = format!(
            "{AS_FIRMWARE}, or give the signed image alone, which is its first {len} bytes"
        );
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
