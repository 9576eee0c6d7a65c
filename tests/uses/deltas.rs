//! The blocks of a delta, against the edits that made the new file.

use proptest::prelude::*;
use tausync::delta::{self, Block};

use crate::texts::{config, random, repetitive};

fn noise(len: usize, seed: u64) -> Vec<u8> {
    random(len, 256, seed).into_iter().map(|symbol| symbol as u8).collect()
}

/// The blocks, which must lie in both files, and the new bytes that they do not give.
fn checked(old: &[u8], new: &[u8], threads: usize) -> (Vec<Block>, usize) {
    let (blocks, mut end, mut equal) = (delta::blocks(old, new, threads).unwrap(), 0, 0);
    for &Block { new_start, old_start, len, .. } in &blocks {
        assert!(len > 0 && new_start >= end);
        end = new_start + len;
        let pairs = old[old_start..][..len].iter().zip(&new[new_start..end]);
        equal += pairs.filter(|(a, b)| a == b).count();
    }
    (blocks, new.len() - equal)
}

proptest! {
    #![proptest_config(config(150))]

    /// Each piece is a copy in which some bytes have changed, and then some new ones.
    #[test]
    fn no_more_is_left_than_the_edits_put_in(
        pieces in prop::collection::vec((0..4000usize, 60..900usize, 25..999usize, 0..40usize), 0..12),
        seed: u64,
    ) {
        let (old, mut new, mut edited) = (noise(5000, seed), Vec::new(), 0);
        for &(from, len, step, inserted) in &pieces {
            let mut copy = old[from..from + len].to_vec();
            edited += inserted + copy.iter_mut().skip(step).step_by(step).map(|byte| *byte ^= 1).count();
            new.extend([copy, noise(inserted, !seed ^ from as u64)].concat());
        }
        let (blocks, left) = checked(&old, &new, 1);
        // A block does not end with one changed byte and one that is equal.
        prop_assert!(blocks.len() <= pieces.len() && left <= edited + pieces.len());
    }

    #[test]
    fn runs_and_repeats_give_sound_blocks(len in 0..3000usize, sigma in 1..=4u32, seed: u64) {
        let text: Vec<_> = repetitive(2 * len, sigma, 40, seed).iter().map(|&at| at as u8).collect();
        checked(&text[..len], &text[len / 2..], 1);
        prop_assert_eq!(checked(&text, &text, 1).0.len(), usize::from(len > 0));
    }
}

#[test]
fn unrelated_files_share_nothing() {
    assert_eq!(checked(&noise(50_000, 1), &noise(50_000, 2), 1).0, []);
    assert_eq!(checked(b"", &noise(100, 2), 1).0, []);
}

#[test]
fn a_block_crosses_tasks_on_any_number_of_threads() {
    let old = noise(4_500_000, 3);
    let mut new = [&old[4_000_000..], &noise(9000, 4), &old[..4_000_000]].concat();
    new[600_000..].iter_mut().step_by(24).for_each(|byte| *byte ^= 1);
    let (blocks, _) = checked(&old, &new, 1);
    let places = blocks.iter().map(|block| (block.old_start, block.new_start, block.len));
    assert!(places.eq([(4_000_000, 0, 500_000), (0, 509_000, 4_000_000)]), "{blocks:?}");
    assert_eq!(checked(&old, &new, 3).0, blocks);
}
