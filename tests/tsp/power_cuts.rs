//! An update in place, with the power cut at every write and erase, and again at every one of each recovery.

use proptest::prelude::*;
use tausync::tsp::in_place::{Area, Flash};
use tausync::tsp::{self, Options};

use crate::programs::{MACHINES, rough_releases};
use crate::texts::config;
use crate::torn_flash::{Failure, Mood, Sizes, TornFlash, live};

const SMALL: Sizes =
    Sizes { slot: 7 * 256, sector: 256, journal_sector: 1024, page: 256, ram: 2048 };

/// Where in a half of the journal the record lies, and its checksum.
const RECORD: usize = 256;
const CHECKSUM: usize = RECORD + 56;

/// A step of the journal's rules, which [`Forgetful`] undoes from outside.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    /// A newer record counts only with its commit word.
    CommitWord,
    /// A recovery writes its record again before it touches the slot.
    Rewrite,
    /// A sector is erased before its first page, even if it reads as erased.
    FreshErase,
    /// The patcher's state is recorded before bytes that the last checkpoint needs are erased.
    Checkpoint,
    Sync,
}

/// A flash that makes the updater behave as if it lacked a step.
struct Forgetful {
    flash: TornFlash,
    left_out: Option<Step>,
    /// The records that the updater has committed in this life.
    records: usize,
    has_written_slot_start: bool,
    /// After a dropped record, the updater takes each half for the other.
    are_halves_swapped: bool,
}

impl Forgetful {
    fn locate(&self, area: Area, offset: usize) -> usize {
        let len = self.flash.sizes.journal();
        if area == Area::Journal && self.are_halves_swapped {
            (offset + len / 2) % len
        } else {
            offset
        }
    }

    fn drops(&self, area: Area) -> bool {
        area == Area::Journal
            && match self.left_out {
                Some(Step::Rewrite) => self.records == 0,
                Some(Step::Checkpoint) => self.has_written_slot_start,
                _ => false,
            }
    }
}

impl Flash for Forgetful {
    type Error = Failure;

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Failure> {
        let is_commit_word =
            area == Area::Journal && offset.is_multiple_of(self.flash.sizes.journal() / 2);
        let skipped =
            if is_commit_word && self.left_out == Some(Step::CommitWord) { CHECKSUM } else { 0 };
        self.flash.read(area, self.locate(area, offset) + skipped, bytes)
    }

    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), Failure> {
        let is_dropped = self.drops(area);
        if !is_dropped {
            self.flash.write(area, self.locate(area, offset), bytes)?;
        }
        if area == Area::Journal && offset.is_multiple_of(self.flash.sizes.journal() / 2) {
            self.records += 1;
            self.are_halves_swapped ^= is_dropped;
        }
        self.has_written_slot_start |= (area, offset) == (Area::Slot, 0);
        Ok(())
    }

    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), Failure> {
        if self.left_out == Some(Step::FreshErase) && area == Area::Slot {
            let mut bytes = vec![0; len];
            self.flash.read(area, offset, &mut bytes)?;
            if bytes.iter().all(|&byte| byte == 0xff) {
                return Ok(());
            }
        }
        if self.drops(area) {
            Ok(())
        } else {
            self.flash.erase(area, self.locate(area, offset), len)
        }
    }

    fn sync(&mut self) -> Result<(), Failure> {
        if self.left_out == Some(Step::Sync) { Ok(()) } else { self.flash.sync() }
    }
}

/// The flash after one life with so much `power`, unless that has lost the update.
fn after_life(
    flash: &TornFlash,
    (power, mood): (usize, Mood),
    images: [&[u8]; 2],
    left_out: Option<Step>,
) -> Option<TornFlash> {
    let mut flash = flash.clone();
    (flash.power, flash.mood, flash.changes) = (power, mood, 0);
    flash.seed = flash.seed.wrapping_add(power as u64);
    let mut flash = Forgetful {
        flash,
        left_out,
        records: 0,
        has_written_slot_start: false,
        are_halves_swapped: false,
    };
    live(&mut flash, |flash| &flash.flash, images).then_some(flash.flash)
}

/// The number of pairs of cuts that were tried, unless one has lost the update.
fn cut_twice_everywhere(has_cache: bool, left_out: Option<Step>) -> Option<usize> {
    let [old, new] = rough_releases(MACHINES[0], 1).map(|image| image[..1200].to_vec());
    let new = [&b"This moves the rest up."[..], &new].concat();
    let (images, options) = ([&old[..], &new], Options::new().ram(SMALL.ram).slot(SMALL.slot()));
    let start = TornFlash::new(SMALL, &old, &tsp::diff(&old, &new, options).unwrap(), 1);
    let start = if has_cache { start.with_cache() } else { start };
    // Without a cut, no step is missed.
    let whole = after_life(&start, (usize::MAX, Mood::Written), images, left_out).unwrap();
    let mut pairs = 0;
    for first in 0..whole.changes {
        for (seed, [early, late]) in (0..).zip([
            [Mood::Written, Mood::Erased],
            [Mood::Erased, Mood::Written],
            [Mood::Fickle, Mood::Fickle],
        ]) {
            let mut start = start.clone();
            start.seed = seed << 32;
            let once = after_life(&start, (first, early), images, left_out)?;
            for second in 0..after_life(&once, (usize::MAX, early), images, left_out)?.changes {
                let twice = after_life(&once, (second, early), images, left_out)?;
                after_life(&twice, (usize::MAX, late), images, left_out)
                    .filter(|end| end.holds(&new))?;
                pairs += 1;
            }
        }
    }
    Some(pairs)
}

#[test]
fn every_two_cuts_end_in_the_new_image() {
    assert!(cut_twice_everywhere(false, None).unwrap() > 5000);
}

#[test]
fn every_two_cuts_of_a_cached_file_end_in_the_new_image() {
    assert!(cut_twice_everywhere(true, None).unwrap() > 5000);
}

#[test]
fn without_any_one_step_some_cuts_lose_the_update() {
    for step in [Step::CommitWord, Step::Rewrite, Step::Checkpoint, Step::Sync] {
        assert_eq!(cut_twice_everywhere(step == Step::Sync, Some(step)), None, "{step:?}");
    }
}

#[test]
#[should_panic = "is written twice"]
fn without_a_fresh_erase_a_torn_word_is_written_twice() {
    cut_twice_everywhere(false, Some(Step::FreshErase));
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn many_cuts_in_any_geometry_end_in_the_new_image(
        (machine, seed) in (0..5usize, any::<u32>()),
        lens in [0..9000usize, 0..9000usize],
        [sector, journal_sector, page] in [8..12u32, 8..13u32, 3..9u32],
        spare in 0..6usize,
        cuts in prop::collection::vec(0..300usize, 0..12),
        (is_slow, ram) in (any::<bool>(), prop::sample::select(vec![2048, 2304, 4096])),
    ) {
        let [old, new] = rough_releases(MACHINES[machine], seed);
        let images @ [old, new] = [&old[..lens[0]], &new[..lens[1]]];
        let [sector, journal_sector, page] = [sector, journal_sector, page].map(|bits| 1 << bits);
        let slot = (old.len() + sector).max(new.len()).next_multiple_of(sector) + spare * sector;
        let sizes = Sizes { slot, sector, journal_sector, page, ram };
        let patch = tsp::diff(old, new, Options::new().ram(ram).slot(sizes.slot())).unwrap();
        prop_assert!(tsp::patch(old, &patch).unwrap() == new);

        let mut flash = TornFlash::new(sizes, old, &patch, seed.into());
        flash.is_slow = is_slow;
        for power in cuts.into_iter().chain([usize::MAX]) {
            flash.power = power;
            prop_assert!(live(&mut flash, |flash| flash, images));
        }
        prop_assert!(flash.holds(new));
    }
}
