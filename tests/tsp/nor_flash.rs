//! An update in a model of a NOR flash, which insists on its sizes and on erasure.

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use tausync::tsp::nor_flash::{SlotError, Slots};
use tausync::tsp::{self, Header, Options, PatchError, Patcher, memory_len};

use crate::programs::{MACHINES, rough_releases};

const SECTOR: u32 = 1024;
const SLOT: u32 = 48 * SECTOR;

struct Flash<const READ: usize, const WRITE: usize> {
    bytes: Vec<u8>,
    /// For each byte, whether it was erased after its last write.
    is_blank: Vec<bool>,
    /// The writes after which the power fails.
    writes_left: usize,
    /// The address of a byte that no write changes.
    stuck: Option<usize>,
}

impl<const READ: usize, const WRITE: usize> Flash<READ, WRITE> {
    /// The old image is in the second slot.
    fn with(old: &[u8]) -> Self {
        let mut bytes = vec![0x55; 2 * SLOT as usize];
        bytes[SLOT as usize..][..old.len()].copy_from_slice(old);
        Self { is_blank: vec![false; bytes.len()], bytes, writes_left: usize::MAX, stuck: None }
    }

    fn update<const PAGE: usize>(
        &mut self,
        room: u32,
        patch: &[u8],
    ) -> Result<Header, PatchError<SlotError<NorFlashErrorKind>>> {
        let mut slots = Slots::<_, PAGE>::new(self, SLOT..2 * SLOT, 0..room).unwrap();
        let mut patcher = Patcher::<_>::new([0; memory_len(2048)]);
        let header = patcher.push(&mut slots, patch).and_then(|()| patcher.finish(&mut slots))?;
        slots.check_new(&header).map(|()| header)
    }
}

impl<const READ: usize, const WRITE: usize> ErrorType for Flash<READ, WRITE> {
    type Error = NorFlashErrorKind;
}

impl<const READ: usize, const WRITE: usize> ReadNorFlash for Flash<READ, WRITE> {
    const READ_SIZE: usize = READ;

    fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, address, bytes.len()).unwrap();
        bytes.copy_from_slice(&self.bytes[address as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.bytes.len()
    }
}

impl<const READ: usize, const WRITE: usize> NorFlash for Flash<READ, WRITE> {
    const WRITE_SIZE: usize = WRITE;
    const ERASE_SIZE: usize = SECTOR as usize;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to).unwrap();
        self.bytes[from as usize..to as usize].fill(0xff);
        self.is_blank[from as usize..to as usize].fill(true);
        Ok(())
    }

    fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, address, bytes.len()).unwrap();
        self.writes_left = self.writes_left.checked_sub(1).ok_or(NorFlashErrorKind::Other)?;
        let place = address as usize..address as usize + bytes.len();
        assert!(self.is_blank[place.clone()].iter_mut().all(std::mem::take));
        self.bytes[place].copy_from_slice(bytes);
        self.stuck.iter().for_each(|&address| self.bytes[address] = 0xff);
        Ok(())
    }
}

fn update_after_a_power_loss<const READ: usize, const WRITE: usize, const PAGE: usize>() {
    let [old, new] = rough_releases(MACHINES[0], 1);
    let patch = tsp::diff(&old, &new, Options::new().ram(2048)).unwrap();
    let mut flash = Flash::<READ, WRITE>::with(&old);
    let before = flash.bytes.clone();
    assert_eq!(flash.update::<PAGE>(SECTOR, &patch), Err(PatchError::Storage(SlotError::TooLarge)));
    assert!(flash.bytes == before);

    flash.writes_left = 40;
    let failure = PatchError::Storage(SlotError::Flash(NorFlashErrorKind::Other));
    assert_eq!(flash.update::<PAGE>(SLOT, &patch), Err(failure));
    flash.writes_left = usize::MAX;
    flash.update::<PAGE>(SLOT, &patch).unwrap();
    let end = new.len().next_multiple_of(SECTOR as usize);
    assert!(
        flash.bytes.starts_with(&new)
            && flash.bytes[new.len()..end].iter().all(|&byte| byte == 0xff)
    );
    assert!(flash.bytes[end..] == before[end..]);
}

#[test]
fn an_update_keeps_to_the_sizes_and_to_its_slot() {
    update_after_a_power_loss::<1, 1, 1>();
    update_after_a_power_loss::<1, 8, 32>();
    update_after_a_power_loss::<4, 4, 12>();
    update_after_a_power_loss::<16, 256, 256>();
}

#[test]
fn slots_must_be_apart_and_whole_sectors() {
    for new in [0..SLOT + SECTOR, 1..SECTOR, 0..SECTOR + 1, 2 * SLOT..3 * SLOT] {
        let slots = Slots::<_>::new(Flash::<1, 4>::with(&[]), SLOT..2 * SLOT, new);
        assert!(matches!(slots, Err(SlotError::BadSlots)));
    }
}

#[test]
fn the_old_slot_may_start_and_end_anywhere() {
    let [old, new] = rough_releases(MACHINES[0], 1);
    let patch = tsp::diff(&old, &new, Options::new().ram(2048)).unwrap();
    for skipped in [SECTOR / 4, 3] {
        let mut flash = Flash::<4, 4>::with(&[&vec![0; skipped as usize], &old[..]].concat());
        let (start, before) = (SLOT + skipped, flash.bytes.clone());
        let mut slots =
            Slots::<_>::new(&mut flash, start..start + old.len() as u32, 0..SLOT).unwrap();
        let mut patcher = Patcher::<_>::new([0; memory_len(2048)]);
        patcher.push(&mut slots, &patch).and_then(|()| patcher.finish(&mut slots)).unwrap();
        assert!(flash.bytes.starts_with(&new) && flash.bytes.ends_with(&before[SLOT as usize..]));
    }
    for old in [SLOT - 1..2 * SLOT, SLOT..2 * SLOT + 1] {
        let slots = Slots::<_>::new(Flash::<1, 4>::with(&[]), old, 0..SLOT);
        assert!(matches!(slots, Err(SlotError::BadSlots)));
    }
}

#[test]
fn reading_back_finds_a_stuck_byte() {
    let [old, new] = rough_releases(MACHINES[0], 1);
    let patch = tsp::diff(&old, &new, Options::new().ram(2048)).unwrap();
    for address in [0, 127, 128, 5000, new.len() - 1] {
        let mut flash = Flash::<4, 4> { stuck: Some(address), ..Flash::with(&old) };
        let expected = (new[address] != 0xff).then_some(PatchError::WrongNew);
        assert_eq!(flash.update::<32>(SLOT, &patch).err(), expected);
    }
}
