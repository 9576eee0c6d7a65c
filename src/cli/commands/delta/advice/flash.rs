//! The image of a whole flash. A device patches one slot, which starts with its application.

use super::finding::{Finding, REFUSED};
use crate::cli::io::firmware::mcuboot::Image;

/// Slots start at multiples of this.
const SECTOR: usize = 1024;

/// A bootloader and its data end before this.
const SEARCHED: usize = 1 << 21;

/// No microcontroller has a flash of fewer bytes, or more.
const SIZES: std::ops::RangeInclusive<usize> = 1 << 14..=1 << 28;

const ERASED: u8 = 0xff;

/// With `is_for_device`, a file that only has the size of a flash and ends erased counts too.
pub(super) fn finding(bytes: &[u8], is_for_device: bool) -> Option<Finding> {
    let starts_with_program = has_vectors(bytes);
    let remedy = (SECTOR..bytes.len().min(SEARCHED)).step_by(SECTOR).find_map(|start| {
        let (before, here) = bytes.split_at(start);
        let follows_gap = before.ends_with(&[ERASED; 16]);
        if let Some(Image { len, .. }) =
            Image::parse(here).filter(|_| follows_gap || starts_with_program)
        {
            Some(format!(
                "give the signed application alone, such as the {len} bytes from {start:#x}"
            ))
        } else if follows_gap && starts_with_program && has_vectors(here) {
            Some(format!("give the application alone, which seems to start at {start:#x}"))
        } else {
            (follows_gap && is_esp_table(before, here))
                .then(|| "give the application alone, such as build/PROJECT.bin".into())
        }
    });
    let is_dump = is_for_device
        && SIZES.contains(&bytes.len())
        && bytes.len().is_power_of_two()
        && bytes.ends_with(&[ERASED; 4 * SECTOR]);
    let remedy = remedy.or_else(|| {
        is_dump.then(|| "give the application alone, as the build has made it".into())
    })?;
    Some(Finding::new("a whole flash", REFUSED, remedy))
}

/// Whether `bytes` start with a Cortex-M's vector table: a stack pointer in RAM, and three handlers in
/// Thumb code that lie near each other.
fn has_vectors(bytes: &[u8]) -> bool {
    let (&[stack, reset, nmi, fault, ..], _) = bytes.as_chunks() else { return false };
    let [stack, reset, nmi, fault] = [stack, reset, nmi, fault].map(u32::from_le_bytes);
    (0x1000_0000..0x4000_0000).contains(&stack)
        && stack.is_multiple_of(4)
        && [reset, nmi, fault].iter().all(|&handler| {
            handler & 1 == 1 && handler != u32::MAX && handler.abs_diff(reset) < 1 << 22
        })
}

/// Whether an ESP's partition table starts `here`, after a bootloader at one of its usual places.
fn is_esp_table(before: &[u8], here: &[u8]) -> bool {
    here.starts_with(&[0xaa, 0x50])
        && [0, 0x1000, 0x2000].iter().any(|&at| before.get(at) == Some(&0xe9))
}
