//! The van Emde Boas tree against binary search, on clustered and extreme keys.

#![no_main]

#[allow(dead_code, reason = "the other half serves the target `set`")]
#[path = "../../tests/succinct/naive.rs"]
mod naive;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::Workspace;
use tausync::veb::Veb;

/// Only every 32,768th key enters a tree, and ten of those make one that recurses to the bottom.
const MAX_KEYS: usize = 330_000;

/// Evenly spaced keys, a jump of any magnitude after the ones before.
#[derive(Arbitrary, Debug)]
struct Cluster {
    jump: u8,
    jump_shift: u8,
    step_shift: u8,
    size: u8,
}

#[derive(Arbitrary, Debug)]
struct Case {
    /// The square root of the space parameter.
    root: u8,
    /// Whether to mirror the keys, so that they crowd at the top of the universe.
    mirrored: bool,
    /// The number of a key, and the bit to flip in it.
    probes: [(u16, u8); 4],
    clusters: Vec<Cluster>,
}

fuzz_target!(|case: Case| {
    let (mut keys, mut next) = (Vec::new(), Some(0u64));
    for Cluster { jump, jump_shift, step_shift, size } in case.clusters {
        let Some(first) =
            next.and_then(|next| next.checked_add(u64::from(jump) << (jump_shift % 64)))
        else {
            break;
        };
        let shift = step_shift % 64;
        let later =
            (4 * u64::from(size).pow(2)).min(!first >> shift).min((MAX_KEYS - keys.len()) as u64);
        keys.extend((0..later + 1).map(|number| first.wrapping_add(number << shift)));
        next = keys.last().and_then(|last| last.checked_add(1)).filter(|_| keys.len() < MAX_KEYS);
    }
    if case.mirrored {
        keys = keys.iter().rev().map(|key| !key).collect();
    }

    let m = usize::from(case.root % 40).pow(2);
    let mut words = vec![u64::MAX; Veb::workspace_words(keys.len(), m)];
    let veb = Veb::new(&keys, m, &mut Workspace::lend(&mut words)).unwrap();
    let probes = case.probes.into_iter().flat_map(|(number, bit)| {
        let key = keys.get(usize::from(number) % keys.len().max(1)).copied().unwrap_or(0);
        [key, key.wrapping_sub(1), key.wrapping_add(1), key ^ 1 << (bit % 64)]
    });
    // A chosen probe would seldom meet a key of the tree.
    let in_tree = keys.iter().step_by(1 << 15).flat_map(|key| [*key, key.wrapping_sub(1)]);
    naive::check_veb(&veb, &keys, probes.chain(in_tree).chain([0, u64::MAX]));
});
