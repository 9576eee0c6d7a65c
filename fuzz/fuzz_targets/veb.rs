//! The van Emde Boas tree against binary search, on clustered and extreme keys.

#![no_main]

#[allow(dead_code, reason = "the other half serves the target `set`")]
#[path = "../../tests/succinct/naive.rs"]
mod naive;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::Workspace;
use tausync::veb::Veb;

/// Only every 512th key enters a tree, so it takes many to make one that recurses.
const MAX_KEYS: usize = 20_000;

/// Evenly spaced keys, a jump of any magnitude after the ones before.
#[derive(Arbitrary, Debug)]
struct Cluster {
    jump: u8,
    jump_shift: u8,
    step_shift: u8,
    fours: u8,
}

#[derive(Arbitrary, Debug)]
struct Case {
    m: u16,
    /// Whether to mirror the keys, so that they crowd at the top of the universe.
    mirrored: bool,
    loose: [Option<u64>; 3],
    clusters: Vec<Cluster>,
}

fuzz_target!(|case: Case| {
    let (mut keys, mut next) = (Vec::new(), 0u64);
    for Cluster { jump, jump_shift, step_shift, fours } in case.clusters {
        next = next.saturating_add(u64::from(jump) << (jump_shift % 64));
        for _ in 0..(4 * usize::from(fours) + 1).min(MAX_KEYS - keys.len()) {
            keys.push(if case.mirrored { !next } else { next });
            next = next.saturating_add(1 << (step_shift % 64));
        }
    }
    keys.extend(case.loose.into_iter().flatten());
    keys.sort();
    keys.dedup();

    let mut words = vec![u64::MAX; Veb::workspace_words(keys.len(), case.m.into())];
    let veb = Veb::new(&keys, case.m.into(), &mut Workspace::lend(&mut words)).unwrap();
    naive::check_veb(&veb, &keys, naive::probes(&keys, 40));
});
