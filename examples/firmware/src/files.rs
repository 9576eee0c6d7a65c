//! Files of the emulator's host as the flash of an update in place. QEMU's boards have none that all can write.
//!
//! The files `slot`, `patch` and `journal` are the areas. Each write and erase first takes a byte of the
//! file `power`, and at its end the power fails halfway.

use tausync::tsp::in_place::{Area, Flash};

use crate::cpu::semihosting::{nr, syscall};

/// By the order of [`Area`], each with its zero; `power` comes last.
const NAMES: [&[u8; 8]; 4] = [b"slot\0\0\0\0", b"patch\0\0\0", b"journal\0", b"power\0\0\0"];
const NAME_LENS: [usize; 4] = [4, 5, 7, 5];
const READ_AND_WRITE: usize = 3;

/// The handles of the files.
pub struct Files([usize; 4]);

#[inline(never)]
fn call(number: usize, arguments: [usize; 3]) -> usize {
    // SAFETY: each caller gives a handle, or a pointer with the length that is valid there.
    unsafe { syscall(number, &arguments) }
}

impl Files {
    pub fn open() -> Self {
        let mut handles = NAME_LENS;
        for (handle, name) in handles.iter_mut().zip(NAMES) {
            *handle = call(nr::OPEN, [name.as_ptr().expose_provenance(), READ_AND_WRITE, *handle]);
        }
        Self(handles)
    }

    /// Reads or writes `len` bytes at `address` in RAM.
    #[inline(never)]
    fn transfer(
        &self,
        number: usize,
        area: Area,
        offset: usize,
        [address, len]: [usize; 2],
    ) -> Result<(), ()> {
        let handle = self.0[area as usize];
        let failed = call(nr::SEEK, [handle, offset, 0]) | call(number, [handle, address, len]);
        if failed == 0 { Ok(()) } else { Err(()) }
    }
}

impl Flash for Files {
    type Error = ();

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), ()> {
        self.transfer(nr::READ, area, offset, [bytes.as_mut_ptr().expose_provenance(), bytes.len()])
    }

    #[inline(never)]
    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), ()> {
        let mut unit = 0u8;
        let has_power = call(nr::READ, [self.0[3], (&raw mut unit).expose_provenance(), 1]) == 0;
        let len = if has_power { bytes.len() } else { bytes.len() / 2 };
        let outcome =
            self.transfer(nr::WRITE, area, offset, [bytes.as_ptr().expose_provenance(), len]);
        if has_power { outcome } else { crate::stop(Ok(())) }
    }

    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), ()> {
        const ERASED: [u8; 16] = [0xff; _];
        (0..len / ERASED.len())
            .try_for_each(|part| self.write(area, offset + part * ERASED.len(), &ERASED))
    }
}
