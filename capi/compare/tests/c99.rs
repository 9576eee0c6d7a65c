//! The C99 patcher on the goldens and the power cuts of the Rust one, and beside it on anything else.

#[path = "../../../tests/tsp/fields.rs"]
#[allow(dead_code)]
mod fields;
#[path = "../../../tests/tsp/power_cuts.rs"]
mod power_cuts;
#[path = "../../../tests/tsp/programs.rs"]
#[allow(dead_code)]
mod programs;
#[path = "../../../tests/sync/texts.rs"]
#[allow(dead_code)]
mod texts;

/// What `power_cuts` runs on.
mod torn_flash {
    pub use tausync_compare::live_in_c as live;
    pub use tausync_compare::torn_flash::{Failure, Mood, Sizes, TornFlash};
}

use programs::{MACHINES, rough_releases};
use proptest::prelude::*;
use tausync::set::Digest;
use tausync::tsp::in_place::{self, Area, Updater};
use tausync::tsp::{self, Options, PatchError};
use tausync_compare::torn_flash::{Mood, Outcome, Sizes, TornFlash, Updates, live, patiently};
use tausync_compare::{CPatcher, CUpdater, Slots, agree, live_in_c, plain};
use texts::{config, random};

/// The journal's second half has a checkpoint at this position, with a saved state.
const CHECKPOINT: usize = 4 * 1024;

fn golden(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../tests/tsp/golden/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn golden_state() -> Vec<u8> {
    golden("journal").split_off(2048 + 320)
}

fn slots(old: &[u8]) -> Slots<'_> {
    Slots { old, new: Vec::new(), room: 1 << 20 }
}

#[test]
fn patches_of_version_1_apply() {
    for (number, machine) in MACHINES.into_iter().enumerate() {
        let [old, new] = rough_releases(machine, 1);
        assert!(agree(&slots(&old), &golden(&format!("{number}.tsp")), 51) == (Ok(()), new));
    }
}

#[test]
fn a_journal_of_version_1_resumes() {
    let [old, new] = rough_releases(MACHINES[0], 1);
    let slot = old.len().next_multiple_of(1024) + CHECKPOINT;
    let sizes = Sizes { slot, sector: 1024, journal_sector: 1024, page: 32, ram: 2048 };
    let mut flash =
        TornFlash::new(sizes, &[&new[..CHECKPOINT], &old].concat(), &golden("journal.tsp"), 1);
    flash.put(Area::Journal, &golden("journal"));
    assert!(live_in_c(&mut flash, |flash| flash, [&old, &new]) && flash.holds(&new));
}

/// Goes on from `state` to the end of the golden journal's patch.
fn finish_from(state: &[u8], [old, new]: &[Vec<u8>; 2]) -> Result<(), PatchError<()>> {
    let (mut patcher, patch) = (CPatcher::new(2048), golden("journal.tsp"));
    // A state may say that anything is written.
    let written = u32::from_le_bytes(*state[82..].first_chunk().unwrap()) as usize;
    let mut slots = Slots { new: new[..written.min(new.len())].to_vec(), ..slots(old) };
    let read = patcher.resume(&mut slots, state)?;
    patcher.push(&mut slots, patch.get(read..).unwrap_or_default())?;
    patcher.finish(&mut slots).map(|()| assert!(slots.new == *new))
}

#[test]
fn a_saved_state_of_version_1_resumes() {
    let (images, mut patcher) = (rough_releases(MACHINES[0], 1), CPatcher::new(2048));
    patcher.resume(&mut slots(&images[0]), &golden_state()).unwrap();
    assert!(patcher.save(2048) == Ok(golden_state()));
    assert_eq!(finish_from(&golden_state(), &images), Ok(()));
}

#[test]
fn an_altered_state_is_refused_and_gives_no_wrong_image_even_with_a_right_checksum() {
    let (images, golden, mut resumed) = (rough_releases(MACHINES[0], 1), golden_state(), 0);
    for (at, flipped) in
        (0..448).chain([448, golden.len() - 1]).flat_map(|at| [(at, 1), (at, 0x80), (at, 0xff)])
    {
        let mut state = golden.clone();
        state[at] ^= flipped;
        assert_eq!(finish_from(&state, &images), Err(PatchError::BadState), "{at}");
        let checksum = Digest::of(&state[16..]);
        state[8..16].copy_from_slice(&checksum.to_le_bytes());
        resumed += usize::from(finish_from(&state, &images) != Err(PatchError::BadState));
    }
    assert!(resumed > 500);
}

/// What each call gives in one life, and the flash afterwards.
fn outcomes(
    updater: &mut impl Updates<TornFlash>,
    mut flash: TornFlash,
) -> ([Outcome<bool>; 4], [Vec<u8>; 2]) {
    let len = flash.len(Area::Patch);
    let outcomes = [
        patiently(|| updater.is_under_way(&mut flash)),
        patiently(|| updater.resume(&mut flash)),
        patiently(|| updater.check(&mut flash, len, &mut Vec::new())).map(|()| true),
        patiently(|| updater.begin(&mut flash)).map(|()| true),
    ];
    let erased =
        flash.erased.iter().flat_map(|&(area, offset)| [area as u8, (offset >> 8) as u8]).collect();
    (outcomes.map(|outcome| outcome.map_err(plain)), [flash.bytes(Area::Slot), erased])
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn programs_come_back(machine in 0..5usize, stated in 0..8usize, ram in 2048..100_000usize, packet in 1..300usize, seed: u32) {
        let [old, new] = rough_releases(MACHINES[machine], seed);
        let options = Options::new().ram(ram);
        let patch = tsp::diff(&old, &new, MACHINES.get(stated).map_or(options, |&(isa, _)| options.isa(isa))).unwrap();
        prop_assert!(agree(&slots(&old), &patch, packet) == (Ok(()), new));
    }

    /// In bytes that are mostly opcodes, references overlap, lie across strips, and end with the image.
    #[test]
    fn crowded_references_come_back(machine in 0..5usize, len in 0..9000usize, gap in 13..50usize, seed: u64) {
        const BYTES: [u8; 20] =
            [0, 0, 0, 0, 0xff, 0xf0, 0xf8, 0xf2, 0x40, 0xc0, 0xe8, 0x17, 0x37, 0x13, 0x23, 0x6f, 0x90, 0x91, 0x94, 0x3d];
        let old: Vec<_> = random(len, 20, seed).into_iter().map(|at| BYTES[usize::from(at)]).collect();
        let mut new = [&old[..len / 3], &BYTES[gap % 20..], &old[len / 3..]].concat();
        new.iter_mut().step_by(gap).for_each(|byte| *byte ^= 4);
        let patch = tsp::diff(&old, &new, Options::new().ram(2048).isa(MACHINES[machine].0)).unwrap();
        prop_assert!(agree(&slots(&old), &patch, 51) == (Ok(()), new));
    }

    /// Words that are pairs of instructions, or nearly, with any other bits and few registers.
    #[test]
    fn pairs_of_instructions_come_back(machine in 0..3usize, seed: u64) {
        // For each machine: the bits that are kept of a random word, and those that are then set.
        const SHAPES: [[(u32, u32); 4]; 3] = [
            [(0x79ff_040f, 0xf240), (0x79ff_040f, 0xf2c0), (0x6fff_0403, 0x9000_f000), (0xffff_07ff, 0xf000)],
            [(0x0003_f4a0, 0x17), (0xfff4_f4a4, 0x03), (0xfff4_8480, 0x13), (0xfff4_f4cc, 0x23)],
            [(0x6000_0069, 0x9000_0000), (0xc4c0_fd29, 0x3900_0000), (0x007f_fd29, 0x9100_0000), (0x8000_ffff, 0x1400_0000)],
        ];
        let noise: Vec<_> = random(10_000, 256, seed).into_iter().map(|byte| byte as u8).collect();
        let shaped = |&[shape, ref word @ ..]: &[u8; 5]| {
            let (kept, set) = SHAPES[machine][usize::from(shape % 4)];
            (u32::from_le_bytes(*word) & kept | set).to_le_bytes()
        };
        let old: Vec<_> = noise.as_chunks().0.iter().flat_map(shaped).collect();
        let new = [&old[..2000], &noise[..4 * (seed % 300) as usize], &old[2000..]].concat();
        let patch = tsp::diff(&old, &new, Options::new().ram(2048).isa(MACHINES[machine].0)).unwrap();
        prop_assert!(agree(&slots(&old), &patch, 51) == (Ok(()), new));
    }

    #[test]
    fn damaged_patches_fail_alike(machine in 0..5usize, at: usize, flipped in 1..=255u8, way in 0..3) {
        let ([old, _], mut patch) = (rough_releases(MACHINES[machine], 1), golden(&format!("{machine}.tsp")));
        let at = at % patch.len();
        match way {
            0 => patch[at] ^= flipped,
            1 => patch.truncate(at),
            _ => patch.insert(at + 1, flipped),
        }
        prop_assert!(agree(&slots(&old), &patch, 51).0.is_err());
    }

    /// After a life of Rust's updater, a byte of an area changes, or the geometry does.
    #[test]
    fn the_updaters_refuse_alike(power in 0..400usize, trouble in 0..7usize, at: usize, spare in 1..4usize, is_slow: bool) {
        let [old, new] = rough_releases(MACHINES[0], 1).map(|image| image[..5000].to_vec());
        let sizes = Sizes { slot: (10 + spare) * 512, sector: 512, journal_sector: 1024, page: 64, ram: 2304 };
        let options = Options::new().ram(sizes.ram);
        let (new, options) = match trouble {
            3 => ([&new[2500..], &new[..2500]].concat(), options),
            _ => (new, options.slot(sizes.slot())),
        };
        let mut flash = TornFlash::new(sizes, &old, &tsp::diff(&old, &new, options).unwrap(), at as u64);
        (flash.power, flash.mood, flash.is_slow) = (power, Mood::Written, is_slow);
        live(&mut flash, |flash| flash, [&old, &new]);
        flash.power = usize::MAX;
        match trouble {
            0..=2 => {
                let area = [Area::Slot, Area::Patch, Area::Journal][trouble];
                let mut bytes = flash.bytes(area);
                bytes[at % flash.len(area)] ^= 1;
                flash.put(area, &bytes);
            }
            4 => flash.sizes.slot -= sizes.sector,
            5 => flash.sizes.ram = 2048,
            _ => flash.stuck = Some(at % new.len()),
        }
        let sizes = flash.sizes;
        let mut memory = vec![0; in_place::memory_len(sizes.ram, sizes.page)];
        let mut updater: Updater = Updater::new(&mut memory, sizes.geometry()).unwrap();
        let (rust, c) = (outcomes(&mut updater, flash.clone()), outcomes(&mut CUpdater::new(sizes), flash));
        prop_assert_eq!(rust.0, c.0);
        prop_assert!(rust.1 == c.1);
    }
}
