//! Both forms of a set against a list, and files of any contents under a right checksum.

#![no_main]

#[allow(dead_code, reason = "the other half serves the target `veb`")]
#[path = "../../tests/succinct/naive.rs"]
mod naive;

use std::io::Write;
use std::num::NonZeroU64;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::set::{Compact, File, FileWriter, Input, Set};
use tausync::{Rule, Workspace};
use xxhash_rust::xxh64::xxh64;

const MAX_MEMBERS: usize = 600;

/// Members whose gaps vary below one magnitude.
#[derive(Arbitrary, Debug)]
struct Stretch {
    count: u8,
    shift: u8,
    seed: u8,
}

#[derive(Arbitrary, Debug)]
enum Case<'a> {
    /// A set, stored, and then with bytes overwritten.
    List {
        tail: u64,
        tail_shift: u8,
        stretches: Vec<Stretch>,
        patches: Vec<(u16, u8)>,
    },
    /// What lies between a file's header and its trailer.
    Records {
        count: u8,
        bytes: &'a [u8],
    },
    Bytes(&'a [u8]),
}

fn members(stretches: &[Stretch]) -> Vec<u64> {
    let gaps = stretches.iter().flat_map(|&Stretch { count, shift, seed }| {
        (0..=count).map(move |index| xxh64(&[seed, index], 0).unbounded_shr((shift % 65).into()))
    });
    let members = gaps.scan(0u64, |next, gap| {
        *next = next.checked_add(gap)?.checked_add(1)?;
        Some(*next - 1)
    });
    members.take(MAX_MEMBERS).collect()
}

fn store(set: Option<&Set<'_>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let sink = |part: &[u8]| bytes.write_all(part);
    let mut writer = FileWriter::new(NonZeroU64::MIN, Input::Raw, sink).unwrap();
    if let Some(set) = set {
        writer.push(b"", set.universe(), 0, Rule::Scan, set).unwrap();
    }
    writer.finish().unwrap();
    bytes
}

/// Repairs the size and the checksum, and queries whatever opens.
fn query_repaired(mut bytes: Vec<u8>) {
    let len = bytes.len();
    if len >= 16 {
        bytes[len - 16..len - 8].copy_from_slice(&(len as u64).to_le_bytes());
        let checksum = xxh64(&bytes[..len - 8], 0);
        bytes[len - 8..].copy_from_slice(&checksum.to_le_bytes());
    }
    for record in File::open(&bytes).iter().flat_map(File::records) {
        naive::check_untrusted(&record.set, len);
    }
}

fuzz_target!(|case: Case<'_>| match case {
    Case::List { tail, tail_shift, stretches, patches } => {
        let members = members(&stretches);
        let end = members.last().map_or(0, |last| last + 1);
        let universe = end.saturating_add(tail.unbounded_shr((tail_shift % 65).into()));
        let mut words = vec![u64::MAX; Set::workspace_words(universe, members.len() as u64)];
        let workspace = &mut Workspace::lend(&mut words);
        let set = Set::from_positions(members.iter().copied(), universe, workspace).unwrap();

        let stored = store(Some(&set));
        let record = File::open(&stored).unwrap().find(b"").unwrap();
        if patches.is_empty() {
            let mut words = vec![u64::MAX; Compact::workspace_words(universe, set.len())];
            let compact = Compact::from_set(&record.set, &mut Workspace::lend(&mut words)).unwrap();
            naive::check_compact(&compact, &members, naive::probes(&members, 4));
            return naive::check_set(&record.set, &members, naive::probes(&members, 2));
        }

        let mut bytes = stored.clone();
        for (offset, byte) in patches {
            bytes[usize::from(offset) % stored.len()] = byte;
        }
        assert_eq!(File::open(&bytes).is_ok(), bytes == stored);
        query_repaired(bytes);
    }
    Case::Records { count, bytes } => {
        let empty = store(None);
        let (header, trailer) = empty.split_at(empty.len() - 24);
        query_repaired([header, bytes, &[count], &trailer[1..]].concat());
    }
    Case::Bytes(bytes) => query_repaired(bytes.to_vec()),
});
