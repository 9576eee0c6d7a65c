//! Updates in flashes that are apart, blocking and async, with the sizes of real chips.

use std::cell::RefCell;
use std::future::poll_fn;
use std::task::{Context, Poll, Waker};

use embedded_storage::nor_flash::{self as blocking, ErrorType, NorFlashErrorKind};
use embedded_storage_async::nor_flash as not_blocking;
use tausync::tsp::in_place::{self, Area, Flash, Updater};
use tausync::tsp::nor_flash::{Areas, AsyncAreas, AsyncSlots, SlotError, Slots};
use tausync::tsp::{self, Next, Options, PatchError, Patcher, memory_len, saved_len};

use crate::programs::{MACHINES, rough_releases};
use crate::torn_flash::{Sizes, TornFlash};

const SIZES: Sizes =
    Sizes { slot: 40 << 10, sector: 1024, journal_sector: 4096, page: 32, ram: 2048 };

/// One area of the model, as a flash of its own.
struct Part<'a, const READ: usize, const ERASE: usize>(&'a RefCell<TornFlash>, Area);

impl<const READ: usize, const ERASE: usize> ErrorType for Part<'_, READ, ERASE> {
    type Error = NorFlashErrorKind;
}

impl<const READ: usize, const ERASE: usize> blocking::ReadNorFlash for Part<'_, READ, ERASE> {
    const READ_SIZE: usize = READ;

    fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        blocking::check_read(self, address, bytes.len()).unwrap();
        let mut parts = (address as usize..).step_by(256).zip(bytes.chunks_mut(256));
        parts
            .try_for_each(|(at, part)| self.0.borrow_mut().read(self.1, at, part))
            .or(Err(NorFlashErrorKind::Other))
    }

    fn capacity(&self) -> usize {
        self.0.borrow().len(self.1) / READ * READ
    }
}

impl<const READ: usize, const ERASE: usize> blocking::NorFlash for Part<'_, READ, ERASE> {
    const WRITE_SIZE: usize = 32;
    const ERASE_SIZE: usize = ERASE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.0
            .borrow_mut()
            .erase(self.1, from as usize, (to - from) as usize)
            .or(Err(NorFlashErrorKind::Other))
    }

    fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        self.0.borrow_mut().write(self.1, address as usize, bytes).or(Err(NorFlashErrorKind::Other))
    }
}

/// Lets other tasks have a turn.
async fn pause() {
    let mut has_paused = false;
    poll_fn(
        |_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending },
    )
    .await;
}

impl<const READ: usize, const ERASE: usize> not_blocking::ReadNorFlash for Part<'_, READ, ERASE> {
    const READ_SIZE: usize = READ;

    async fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        pause().await;
        blocking::ReadNorFlash::read(self, address, bytes)
    }

    fn capacity(&self) -> usize {
        blocking::ReadNorFlash::capacity(self)
    }
}

impl<const READ: usize, const ERASE: usize> not_blocking::NorFlash for Part<'_, READ, ERASE> {
    const WRITE_SIZE: usize = 32;
    const ERASE_SIZE: usize = ERASE;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        pause().await;
        blocking::NorFlash::erase(self, from, to)
    }

    async fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        pause().await;
        blocking::NorFlash::write(self, address, bytes)
    }
}

fn block_on<T>(future: impl Future<Output = T>) -> T {
    let mut future = std::pin::pin!(future);
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return value;
        }
    }
}

fn images_and_patch() -> [Vec<u8>; 3] {
    let [old, new] = rough_releases(MACHINES[0], 1);
    let patch = tsp::diff(&old, &new, Options::new().ram(SIZES.ram).slot(SIZES.slot())).unwrap();
    [old, new, patch]
}

/// The same test for the blocking calls and the async ones.
macro_rules! two_slots {
    ($name:ident, $slots:ident, $step:expr, $resume:expr $(, $await:ident)?) => {
        #[test]
        fn $name() {
            let [old, new, patch] = images_and_patch();
            // The model's patch area is read-only, so here it is the old slot.
            let flash = RefCell::new(TornFlash::new(SIZES, &[], &old, 1));
            let (mut state, mut sent) = ([0xff; saved_len(SIZES.ram)], 0);
            let mut life = async |power| {
                flash.borrow_mut().power = power;
                let parts = (Part::<16, 1>(&flash, Area::Patch), Part::<4, 1024>(&flash, Area::Slot));
                let mut slots = $slots::<_>::apart(parts.0, parts.1).unwrap();
                let mut patcher = Patcher::<_>::new([0; memory_len(SIZES.ram)]);
                patcher.load(0, &state);
                let mut rest = match $resume(&mut slots, &mut patcher) {
                    Ok(tsp::Step { read, .. }) => &patch[read as usize..],
                    Err(_) => {
                        patcher = Patcher::new([0; _]);
                        &patch[..]
                    }
                };
                sent = rest.len();
                loop {
                    let step = $step(&mut slots, &mut patcher, &mut rest, true)$(.$await)??;
                    if step.can_save && step.written.is_multiple_of(2048) {
                        patcher.save(0, &mut state).unwrap();
                    } else if step.next == Next::Done {
                        return slots.check_new(patcher.header().unwrap())$(.$await)?;
                    }
                }
            };
            let cut = Err(PatchError::Storage(SlotError::Flash(NorFlashErrorKind::Other)));
            assert_eq!([10, 100, 150, 99].map(|power| block_on(life(power))), [cut; 4]);
            assert_eq!(block_on(life(usize::MAX)), Ok(()));
            assert!(flash.borrow().holds(&new) && sent < patch.len() - 100);
        }
    };
}

two_slots!(
    two_slots_resume_after_cuts,
    Slots,
    |slots, patcher, bytes, is_last| Patcher::step(patcher, slots, bytes, is_last),
    |slots, patcher| Patcher::resume(patcher, slots)
);
two_slots!(
    two_async_slots_resume_after_cuts,
    AsyncSlots,
    AsyncSlots::step,
    AsyncSlots::resume,
    await
);

#[test]
fn slots_resume_only_at_the_end_of_a_sector() {
    use tausync::tsp::Storage;

    let flash = RefCell::new(TornFlash::new(SIZES, &[], &[], 1));
    let parts = (Part::<1, 1>(&flash, Area::Patch), Part::<1, 1024>(&flash, Area::Slot));
    let mut slots = Slots::<_>::apart(parts.0, parts.1).unwrap();
    assert_eq!(
        [256, 1024].map(|written| slots.resume_new(9000, written)),
        [Err(SlotError::BadSlots), Ok(())]
    );
}

type Parts<'a> = (Part<'a, 4, 1024>, Part<'a, 32, 1>, Part<'a, 1, 4096>);

fn parts(flash: &RefCell<TornFlash>) -> Parts<'_> {
    (Part(flash, Area::Slot), Part(flash, Area::Patch), Part(flash, Area::Journal))
}

#[test]
fn three_flashes_update_in_place() {
    let [old, new, patch] = images_and_patch();
    let (flash, len) = (RefCell::new(TornFlash::new(SIZES, &old, &patch, 1)), patch.len());
    let (slot, patch, journal) = parts(&flash);
    let (mut areas, mut memory) =
        (Areas { slot, patch, journal }, [0; in_place::memory_len(2048, 32)]);
    assert_eq!(areas.geometry(), Some(SIZES.geometry()));
    let mut updater: Updater = Updater::new(&mut memory, SIZES.geometry()).unwrap();
    updater.check(&mut areas, len, |_| ()).and_then(|_| updater.begin(&mut areas)).unwrap();
    assert!(updater.resume(&mut areas) == Ok(true) && flash.borrow().holds(&new));
}

#[test]
fn three_async_flashes_update_in_place_through_failures() {
    let [old, new, patch] = images_and_patch();
    let (flash, len) = (RefCell::new(TornFlash::new(SIZES, &old, &patch, 1)), patch.len());
    let (slot, patch, journal) = parts(&flash);
    let (mut areas, mut memory) =
        (AsyncAreas::new(slot, patch, journal), [0; in_place::memory_len(2048, 32)]);
    let mut updater: Updater = Updater::new(&mut memory, areas.geometry().unwrap()).unwrap();
    let mut visited = Vec::new();
    block_on(areas.check(&mut updater, len, |bytes| visited.extend_from_slice(bytes))).unwrap();
    block_on(areas.begin(&mut updater)).unwrap();
    for power in [3, 500, 700, 90] {
        flash.borrow_mut().power = power;
        assert_eq!(
            block_on(areas.resume(&mut updater)),
            Err(PatchError::Storage(NorFlashErrorKind::Other))
        );
    }
    flash.borrow_mut().power = usize::MAX;
    assert_eq!(block_on(areas.is_under_way(&mut updater)), Ok(true));
    assert_eq!(block_on(areas.resume(&mut updater)), Ok(true));
    assert!(visited == new && flash.borrow().holds(&new));
}
