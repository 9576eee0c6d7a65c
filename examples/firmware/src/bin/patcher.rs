//! Applies a patch between two of these images, in 4 KiB, as it arrives in packets.

#![no_std]
#![no_main]

use board::inputs::{BUNDLE_OFFSET, PACKET, PATCH_RAM, Tally};
use tausync::tsp::{InMemory, Patcher, memory_len};

type OwnPatcher<'a> = Patcher<&'a mut [u8], { board::ISA.bit() }>;

#[board::entry]
fn main() -> ! {
    board::exit(board::time(update).ok_or(defmt::intern!("the update has failed")))
}

/// The old image and the patch, which the emulator has put into flash after their lengths.
fn bundle() -> Option<(&'static [u8], &'static [u8])> {
    let start = core::ptr::with_exposed_provenance::<[usize; 2]>(board::FLASH + BUNDLE_OFFSET);
    // SAFETY: `run` loads the bundle there, and nothing writes to flash.
    unsafe {
        let [old_len, patch_len] = start.read();
        core::slice::from_raw_parts(start.add(1).cast(), old_len + patch_len)
            .split_at_checked(old_len)
    }
}

/// Logs the new image, if the update succeeds.
#[inline(never)]
fn update() -> Option<()> {
    let ((old, patch), mut new) = (bundle()?, Tally::default());
    // A device would write these bytes to its other slot.
    let mut storage = InMemory::new(old, |bytes| {
        bytes.iter().for_each(|&byte| new.add(byte.into()));
        Ok::<_, ()>(())
    });
    let mut memory = [0; memory_len(PATCH_RAM)];
    let mut patcher = OwnPatcher::new(&mut memory);
    for packet in patch.chunks(PACKET) {
        patcher.push(&mut storage, packet).ok()?;
    }
    let header = patcher.finish(&mut storage).ok()?;
    defmt::println!("update of {=u32} bytes: {}", header.new_len as u32, new);
    Some(())
}
