//! An update in place: what it refuses, what it erases, and journals that are not its own.

use tausync::tsp::in_place::{self, Area, Geometry, Plan, Sectors, Updater};
use tausync::tsp::{self, Header, Options, PatchError};
use xxhash_rust::xxh64::xxh64;

use crate::noise;
use crate::programs::{MACHINES, rough_releases};
use crate::torn_flash::{Failure, Sizes, TornFlash};

type Outcome<T> = Result<T, PatchError<Failure>>;

const SECTOR: usize = 1024;

struct Case {
    old: Vec<u8>,
    new: Vec<u8>,
    patch: Vec<u8>,
    flash: TornFlash,
}

impl Case {
    /// With a slot of the larger image and `spare` sectors.
    fn of([old, new]: [Vec<u8>; 2], spare: usize) -> Self {
        let slot = old.len().max(new.len()).next_multiple_of(SECTOR) + spare * SECTOR;
        let sizes = Sizes { slot, sector: SECTOR, journal_sector: SECTOR, page: 32, ram: 2048 };
        let patch = tsp::diff(&old, &new, Options::new().ram(2048).slot(sizes.slot())).unwrap();
        Self { flash: TornFlash::new(sizes, &old, &patch, 1), old, new, patch }
    }

    fn new() -> Self {
        Self::of(rough_releases(MACHINES[0], 1), 3)
    }

    /// Lets `call` use a fresh updater.
    fn with<T>(&mut self, call: impl FnOnce(&mut Updater, &mut TornFlash) -> T) -> T {
        let sizes = self.flash.sizes;
        let mut memory = vec![0; in_place::memory_len(2048, sizes.page)];
        call(&mut Updater::new(&mut memory, sizes.geometry()).unwrap(), &mut self.flash)
    }

    fn begin(&mut self) -> Outcome<Plan> {
        self.with(|updater, flash| {
            let plan = updater.check(flash, flash.len(Area::Patch), |_| ())?;
            updater.begin(flash).map(|()| plan)
        })
    }

    fn resume(&mut self) -> Outcome<bool> {
        self.with(|updater, flash| updater.resume(flash))
    }

    fn is_under_way(&mut self) -> Outcome<bool> {
        self.with(|updater, flash| updater.is_under_way(flash))
    }

    /// Begins, and loses the power after so many writes and erases.
    fn cut_after(mut self, power: usize) -> Self {
        self.begin().unwrap();
        self.flash.power = power;
        assert_eq!(self.resume(), Err(PatchError::Storage(Failure::Cut)));
        self.flash.power = usize::MAX;
        self
    }

    /// The error of `call`, which must write nothing.
    fn refusal<T: std::fmt::Debug>(
        &mut self,
        call: fn(&mut Self) -> Outcome<T>,
    ) -> PatchError<Failure> {
        let (changes, error) = (self.flash.changes, call(self).unwrap_err());
        assert_eq!(self.flash.changes, changes);
        error
    }

    /// So many writes and erases reach the middle of the move, and that of the new image.
    fn middles() -> [usize; 2] {
        let pages = Self::new().old.len() / 32;
        [pages / 2, 2 * pages]
    }
}

#[test]
fn the_plan_counts_the_erases_and_no_sector_has_over_two() {
    for spare in [1, 2, 8, 100] {
        let mut case = Case::of(rough_releases(MACHINES[1], 2), spare);
        let plan = case.begin().unwrap();
        assert_eq!(
            (plan.header, plan.patch_len),
            (Header::parse(&case.patch).unwrap(), case.patch.len())
        );
        assert!(case.flash.holds(&case.old));
        assert_eq!(
            (case.is_under_way(), case.resume(), case.is_under_way()),
            (Ok(true), Ok(true), Ok(false))
        );
        assert!(case.flash.holds(&case.new));

        let erased = &case.flash.erased;
        let count = |area| erased.iter().filter(|erase| erase.0 == area).count();
        assert_eq!(
            (count(Area::Slot), count(Area::Journal)),
            (plan.slot_erases, plan.journal_erases)
        );
        let times = |offset| erased.iter().filter(|&&erase| erase == (Area::Slot, offset)).count();
        assert!((0..case.flash.sizes.slot).step_by(SECTOR).all(|offset| times(offset) <= 2));
        assert_eq!((case.resume(), case.refusal(Case::begin)), (Ok(false), PatchError::AlreadyNew));
    }
}

#[test]
fn one_spare_sector_costs_a_small_change_a_few_bytes_for_each_sector() {
    let old = noise(40 * SECTOR, 1);
    let mut new = old.clone();
    new[5000] ^= 1;
    assert!(Case::of([old, new], 1).patch.len() < 60 + 40 * 10);
}

#[test]
fn the_dry_run_refuses_before_any_write() {
    let mut case = Case::new();
    for at in (0..case.patch.len()).step_by(23).chain([case.patch.len() - 1]) {
        let mut damaged = case.patch.clone();
        damaged[at] ^= 4;
        case.flash.put(Area::Patch, &damaged);
        case.refusal(Case::begin);
    }
    case.flash.put(Area::Patch, &case.patch);
    let cut = |case: &mut Case| {
        let len = case.patch.len() - 1;
        case.with(|updater, flash| updater.check(flash, len, |_| ()))
    };
    assert_eq!(case.refusal(cut), PatchError::Cut);
    assert_eq!(
        case.refusal(|case| case.with(|updater, flash| updater.begin(flash))),
        PatchError::NotChecked
    );

    case.flash.put(Area::Slot, b"another image");
    let ignoring_the_check = |case: &mut Case| {
        case.with(|updater, flash| {
            assert_eq!(
                updater.check(flash, flash.len(Area::Patch), |_| ()),
                Err(PatchError::WrongOld)
            );
            updater.begin(flash)
        })
    };
    assert_eq!(case.refusal(ignoring_the_check), PatchError::NotChecked);
}

#[test]
fn a_patch_for_two_slots_names_the_least_slot_that_takes_it() {
    let old = noise(20 * SECTOR, 1);
    let new = [&old[12_000..], &old[..12_000]].concat();
    let patch = tsp::diff(&old, &new, Options::new().ram(2048)).unwrap();
    let in_slot = |slot| {
        let mut case = Case::of([old.clone(), new.clone()], 1);
        case.flash = TornFlash::new(Sizes { slot, ..case.flash.sizes }, &old, &patch, 1);
        case
    };
    // Old byte 0 goes to the ninth sector.
    let len = (20 + 10) * SECTOR;
    for slot in [20 * SECTOR, 21 * SECTOR, len - SECTOR] {
        assert_eq!(in_slot(slot).refusal(Case::begin), PatchError::NeedsSlot { len });
    }
    let mut case = in_slot(len);
    assert_eq!(case.begin().and_then(|_| case.resume()), Ok(true));
}

#[test]
fn sizes_that_cannot_work_are_refused() {
    assert!(
        [(4096, 128), (4096, 768), (255, 256), (0, 0)]
            .iter()
            .all(|&(len, sector)| Sectors::new(len, sector).is_none())
    );
    let [slot, one, two] = [5000, 1024, 2048].map(|len| Sectors::new(len, SECTOR).unwrap());
    assert_eq!(
        (slot.size(), slot.least_slot(3073, 10), slot.least_slot(10, 3073)),
        (4096, 5120, 4096)
    );
    assert!(
        [(one, 32), (two, 4), (two, 24), (two, 512)]
            .iter()
            .all(|&(journal, page)| Geometry::new(slot, journal, page).is_none())
    );
    let refusal = tsp::diff(&[0; 3073], &[], Options::new().slot(slot));
    assert!(matches!(refusal, Err(tausync::Error::NoRoom(room)) if room.needed == 5120));

    let mut case = Case::new();
    let geometry = case.flash.sizes.geometry();
    let short = Geometry::new(case.flash.sizes.slot(), two, 32).unwrap();
    for (len, geometry, error) in [
        (9999, short, PatchError::NeedsJournal { len: 4096 }),
        (1000, geometry, PatchError::NeedsRam { ram: 2048 }),
    ] {
        let mut memory = vec![0; len];
        let mut updater: Updater = Updater::new(&mut memory, geometry).unwrap();
        assert_eq!(updater.check(&mut case.flash, case.patch.len(), |_| ()), Err(error));
    }
    assert!(Updater::<0>::new(&mut [0; 31], geometry).is_none());
}

#[test]
fn a_journal_of_anything_else_is_no_update() {
    let mut case = Case::new();
    let len = case.flash.len(Area::Journal);
    for journal in
        [vec![0; len], vec![0xff; len], noise(len, 7), b"\x89TSJ\x01\0\x01\0".repeat(len / 8)]
    {
        case.flash.put(Area::Journal, &journal);
        assert_eq!(
            (case.is_under_way(), case.resume(), case.flash.changes),
            (Ok(false), Ok(false), 0)
        );
    }
}

#[test]
fn another_patch_is_never_taken() {
    let Case { old, new, .. } = Case::new();
    let other = tsp::diff(&old, &new[..9000], Options::new().ram(2048)).unwrap();
    for power in Case::middles() {
        let mut case = Case::new().cut_after(power);
        case.flash.put(Area::Patch, &other[..other.len().min(case.patch.len())]);
        assert_eq!(case.refusal(Case::resume), PatchError::OtherPatch);
        case.flash.put(Area::Patch, &case.patch);
        assert!(case.resume() == Ok(true) && case.flash.holds(&new));
    }

    // While the old image is whole, the update is dropped.
    let mut case = Case::new();
    case.begin().unwrap();
    case.flash.put(Area::Patch, b"half a download");
    assert_eq!((case.resume(), case.is_under_way()), (Ok(false), Ok(false)));
    assert!(case.flash.holds(&old));
}

#[test]
fn another_slot_is_left_alone() {
    // The images start alike, so the slot's first sectors cannot tell.
    let old = noise(30 * SECTOR, 1);
    let new = [&old[..29 * SECTOR], b"another end"].concat();
    for images in [[old, new], rough_releases(MACHINES[0], 1)] {
        let pages = images[0].len() / 32;
        for power in [pages / 2, 2 * pages] {
            let mut case = Case::of(images.clone(), 3).cut_after(power);
            let (sizes, mut restored) = (case.flash.sizes, case.flash.clone());
            for other in [
                Sizes { slot: sizes.slot - SECTOR, ..sizes },
                Sizes { sector: SECTOR / 2, ..sizes },
            ] {
                case.flash.sizes = other;
                assert_eq!(case.refusal(Case::resume), PatchError::OtherSlot);
            }
            restored.put(Area::Slot, &case.old);
            case.flash = restored;
            assert_eq!(case.refusal(Case::resume), PatchError::OtherSlot);
        }
    }
}

#[test]
fn a_damaged_or_later_journal_is_refused() {
    let mut case = Case::new().cut_after(Case::middles()[1]);
    let journal = case.flash.bytes(Area::Journal);
    let alter = |change: fn(&mut [u8])| {
        let mut journal = journal.clone();
        journal.chunks_mut(2048).for_each(change);
        journal
    };
    case.flash.put(Area::Journal, &alter(|half| half[1500] ^= 1));
    assert_eq!((case.is_under_way(), case.refusal(Case::resume)), (Ok(true), PatchError::BadState));

    let later = alter(|half| {
        half[260] = 2;
        let checksum = xxh64(&half[256..312], 0);
        half[312..320].copy_from_slice(&checksum.to_le_bytes());
    });
    case.flash.put(Area::Journal, &later);
    assert_eq!(
        (case.is_under_way(), case.refusal(Case::resume)),
        (Err(PatchError::BadState), PatchError::BadState)
    );
}

#[test]
fn a_stuck_byte_keeps_the_update_from_counting_as_done() {
    let mut case = Case::new();
    case.flash.stuck = (0..).find(|&at| case.new[at] != 0xff);
    case.begin().unwrap();
    assert_eq!((case.resume(), case.is_under_way()), (Err(PatchError::WrongNew), Ok(true)));
}
