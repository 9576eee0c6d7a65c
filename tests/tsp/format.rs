//! What the encoder writes.

use std::ops::ControlFlow;

use proptest::prelude::*;
use tausync::delta::Block;
use tausync::tsp::{self, Header, Options};
use tausync::{Error, NoRoom};

use crate::programs::{MACHINES, releases, rough_releases};
use crate::texts::{config, random};
use crate::{model, noise};

/// The patch, which both decoders must turn into `new`.
fn checked(old: &[u8], new: &[u8], options: Options) -> Vec<u8> {
    let patch = tsp::diff(old, new, options).unwrap();
    assert!(model::apply(old, &patch).0 == new && tsp::patch(old, &patch).unwrap() == new);
    patch
}

#[test]
fn the_processor_is_found_and_its_references_cost_next_to_nothing() {
    for machine @ (isa, load_address) in MACHINES {
        let [old, new] = releases(machine, 1);
        let options = Options::new().ram(4096);
        let patch = checked(&old, &new, options);
        let header = Header::parse(&patch).unwrap();
        assert_eq!(
            (header.isa, header.load_address, header.is_big_endian),
            (isa, load_address, isa.is_none())
        );
        assert!(patch.len() < 230, "{isa:?}: {}", patch.len());
        let unaware = checked(&old, &new, options.isa(None)).len();
        assert!(isa.is_none() || unaware > 2 * patch.len(), "{isa:?}: {unaware}");
    }
}

/// `tests/golden.rs` applies these on other machines.
#[test]
fn the_golden_patches_follow_the_specification_and_use_all_of_it() {
    for (number, (machine, forms)) in MACHINES.into_iter().zip([3, 3, 4, 4, 0]).enumerate() {
        let [old, new] = rough_releases(machine, 1);
        let path = format!("{}/tests/tsp/golden/{number}.tsp", env!("CARGO_MANIFEST_DIR"));
        let (given, seen) = model::apply(&old, &std::fs::read(path).unwrap());
        assert!(given == new);
        let parts = ["skip", "miss", "miss in a row", "outcome 1", "outcome 2"].map(String::from);
        let kinds = (0..4).map(|kind| format!("kind {kind}"));
        for part in (0..=forms).map(|form| format!("form {form}")).chain(kinds).chain(parts) {
            assert!(seen.contains(&part), "{machine:?} lacks {part}");
        }
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn programs_come_back(machine in 0..5usize, stated in 0..8usize, ram in 2048..100_000usize, seed: u32) {
        let [old, new] = rough_releases(MACHINES[machine], seed);
        let options = Options::new().ram(ram);
        // A wrong instruction set makes a larger patch, and no wrong one.
        let patch = checked(&old, &new, MACHINES.get(stated).map_or(options, |&(isa, _)| options.isa(isa)));
        let needed = Header::parse(&patch).unwrap().ram;
        prop_assert!(needed <= ram && needed > ram - ram / 8);
    }

    /// In bytes that are mostly opcodes, references overlap, lie across strips, and end with the image.
    #[test]
    fn crowded_references_come_back(machine in 0..5usize, len in 0..3000usize, cut in 0..40usize, seed: u64) {
        const BYTES: [u8; 16] = [0, 0, 0, 0, 0xff, 0xf0, 0xf8, 0xf2, 0x40, 0xc0, 0xe8, 0x17, 0x13, 0x90, 0x91, 0x94];
        let old: Vec<_> = random(len, 16, seed).into_iter().map(|at| BYTES[usize::from(at)]).collect();
        let mut new = [&old[..len / 3], &noise(cut, seed), &old[(len / 3 + cut / 2).min(len)..]].concat();
        new.iter_mut().step_by(13 + cut).for_each(|byte| *byte ^= 4);
        checked(&old, &new, Options::new().ram(2048).isa(MACHINES[machine].0));
    }

    #[test]
    fn unrelated_files_grow_by_a_hundredth_and_a_header(bits in 0..16u32, skew in 0..60usize, seed: u64) {
        // Some values are a little more common than others, which tempts the encoder to model them.
        let symbols = random((1 << bits) + skew, 256 + skew as u32, seed);
        let new: Vec<_> = symbols.into_iter().map(|symbol| if symbol < 256 { symbol as u8 } else { 7 }).collect();
        let patch = checked(&noise(5000, !seed), &new, Options::new().ram(2048 << (seed % 10)));
        prop_assert!(patch.len() <= new.len() + new.len() / 100 + Header::MAX_LEN, "{} for {}", patch.len(), new.len());
    }
}

#[test]
fn equal_and_blank_files_cost_next_to_nothing() {
    let (old, blank) = (noise(3 << 20, 1), vec![0xff; 3 << 20]);
    for (old, new) in [(&old[..], &old[..]), (&old, &blank), (&old, &[]), (&[], &[]), (&[], &blank)]
    {
        assert!(checked(old, new, Options::new()).len() < 55);
    }
}

#[test]
fn unsound_blocks_are_left_out() {
    let (old, mut patch) = (noise(1000, 1), Vec::new());
    let blocks =
        [[0, 0, 0], [0, 990, 20], [100, 100, 300], [200, 200, 300], [990, 0, 20], [usize::MAX; 3]];
    let blocks = blocks.into_iter().map(|[new, old, len]| Block::new(new, old, len));
    let stopped = tsp::encode(&old, &old, blocks, Options::new(), |bytes, _| {
        patch.extend(bytes);
        ControlFlow::<()>::Continue(())
    });
    assert_eq!((stopped, tsp::patch(&old, &patch)), (Ok(None), Ok(old)));
    assert!((700..760).contains(&patch.len()));
}

#[test]
fn the_encoder_reports_its_progress_and_can_be_stopped() {
    let (new, mut reports) = (noise(3 << 20, 2), Vec::new());
    let stopped = tsp::encode(&[], &new, std::iter::empty(), Options::new(), |_, done| {
        reports.push(done);
        if done < 2 << 20 { ControlFlow::Continue(()) } else { ControlFlow::Break(done) }
    });
    assert_eq!(stopped, Ok(Some(2 << 20)));
    assert!(reports.is_sorted() && reports.iter().filter(|&&done| done >= 2 << 20).count() == 1);
}

#[test]
fn too_little_ram_is_refused_and_too_much_is_not_asked_for() {
    let refusal = tsp::diff(b"", b"", Options::new().ram(2047));
    assert!(matches!(refusal, Err(Error::NoRoom(NoRoom { needed: 2048, available: 2047, .. }))));
    let patch = checked(b"a", b"b", Options::new().ram(usize::MAX));
    assert_eq!(Header::parse(&patch).unwrap().ram, 16 << 20);
}

/// No thinning leaves out the old image's first page, so it cannot bring these votes under their limit.
#[test]
fn countless_edited_copies_of_one_page_get_a_patch() {
    let old: Vec<_> = (0..1000u32).flat_map(|at| (0x2000_0000 + 4 * at).to_le_bytes()).collect();
    let words = (1..=300).flat_map(|copy| (0..1000).map(move |at| 0x2000_0000u32 + 4 * at + copy));
    let (new, mut patch) = (words.flat_map(u32::to_le_bytes).collect::<Vec<_>>(), Vec::new());
    let blocks = (0..300).map(|copy| Block::new(copy * old.len(), 0, old.len()));
    let stopped = tsp::encode(&old, &new, blocks, Options::new().isa(None), |bytes, _| {
        patch.extend(bytes);
        ControlFlow::<()>::Continue(())
    });
    assert!(stopped == Ok(None) && tsp::patch(&old, &patch) == Ok(new));
}
