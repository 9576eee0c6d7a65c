//! An update in place, with any images, geometry and power cuts, in a flash that tears: it ends in the new image.
//! Each life has the updater in Rust or the one in C99, so each goes on from the other's journal.

#![no_main]

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::delta::Block;
use tausync::tsp::{self, Options};
use tausync_compare::live_in_c;
use tausync_compare::torn_flash::{Mood, Sizes, TornFlash, live};
use xxhash_rust::xxh64::xxh64;

/// Lengths and positions count these bytes, so that images reach over several sectors.
const UNIT: usize = 5;

/// A part of the new image: some bytes of the old one, and then a few that are added.
#[derive(Arbitrary, Debug)]
struct Part {
    start: u8,
    len: u8,
    added: u8,
}

#[derive(Arbitrary, Debug)]
struct Case {
    old_len: u8,
    parts: [Option<Part>; 3],
    /// The bits of the sizes of the sectors and the page, and the spare sectors.
    sizes: [u8; 4],
    has_cache: bool,
    is_slow: bool,
    seed: u8,
    /// The power of each life, and a number that chooses its updater and how its torn bits read.
    cuts: [Option<(u8, u8)>; 5],
}

fuzz_target!(|case: Case| {
    let words = (0..).flat_map(|number| xxh64(&[], number).to_le_bytes());
    let old: Vec<u8> = words.take(UNIT * usize::from(case.old_len)).collect();
    let (mut new, mut blocks) = (Vec::new(), Vec::new());
    for Part { start, len, added } in case.parts.into_iter().flatten() {
        let start = old.len().min(UNIT * usize::from(start));
        let len = (old.len() - start).min(UNIT * usize::from(len));
        blocks.push(Block::new(new.len(), start, len));
        new.extend(old[start..start + len].iter().copied().chain(0..added % 16));
    }

    let [sector, journal_sector, page, spare] = case.sizes.map(usize::from);
    let (sector, journal_sector, page) =
        (256 << (sector % 2), 256 << (journal_sector % 5), 256 >> (page % 6));
    let slot = (old.len() + sector).max(new.len()).next_multiple_of(sector) + spare % 4 * sector;
    let sizes = Sizes { slot, sector, journal_sector, page, ram: 2048 };
    let (options, mut patch) =
        (Options::new().ram(sizes.ram).isa(None).slot(sizes.slot()), Vec::new());
    let write = |bytes: &[u8], _| {
        patch.extend_from_slice(bytes);
        std::ops::ControlFlow::<()>::Continue(())
    };
    tsp::encode(&old, &new, blocks.into_iter(), options, write).unwrap();

    let flash = TornFlash::new(sizes, &old, &patch, case.seed.into());
    let mut flash = if case.has_cache { flash.with_cache() } else { flash };
    flash.is_slow = case.is_slow;
    let cuts = case
        .cuts
        .into_iter()
        .flatten()
        .map(|(power, mood)| (usize::from(power) * (256 / page).min(4), mood));
    for (power, mood) in cuts.chain([(usize::MAX, case.seed)]) {
        flash.power = power.saturating_add(usize::from(mood) / 64);
        flash.mood = [Mood::Written, Mood::Erased, Mood::Fickle][usize::from(mood % 3)];
        let live = if mood & 4 == 0 { live } else { live_in_c };
        assert!(live(&mut flash, |flash| flash, [&old, &new]));
    }
    assert!(flash.holds(&new));
});
