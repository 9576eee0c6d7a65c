//! Updates its one slot in place, through any power cuts, and then starts the image there.

#![no_std]
#![no_main]

use board::files::Files;
use board::inputs::{GEOMETRY, PAGE, PATCH_AREA, PATCH_RAM};
use tausync::tsp::PatchError;
use tausync::tsp::in_place::{self, Updater};

#[board::entry]
fn main() -> ! {
    let outcome = update();
    if outcome == Some(false) {
        board::start_slot();
    }
    // This stands for a reset, at which the emulator maps the slot anew.
    board::exit(outcome.map(drop).ok_or(defmt::intern!("the update has failed")))
}

/// Gives whether it has installed a new image, or `None` if the slot must not be started.
#[inline(never)]
fn update() -> Option<bool> {
    let (mut flash, mut memory) = (Files::open(), [0; in_place::memory_len(PATCH_RAM, PAGE)]);
    let mut updater = Updater::<{ board::ISA.bit() }>::new(&mut memory, GEOMETRY)?;
    if !updater.is_under_way(&mut flash).ok()? {
        // On a device with a radio, the application would do this once it has stored a patch. It would
        // hash the new bytes here, and begin only if their signature is right.
        match updater.check(&mut flash, PATCH_AREA, |_| ()) {
            Ok(_) => updater.begin(&mut flash).ok()?,
            Err(PatchError::Storage(())) => return None,
            Err(_) => return Some(false),
        }
    }
    updater.resume(&mut flash).ok()
}
