//! Valid patches, altered: the patcher neither panics, nor leaves an image, nor minds the pieces.
//!
//! No fuzzer would find a digest or a CRC, so those are repaired. An altered patch then succeeds whenever
//! its body is still one that an encoder could have written.

#![no_main]

mod patches;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use patches::{Edit, LARGE_RAM, VALID, repair};
use tausync::tsp::{self, Header, InMemory, PatchError, Patcher};
use xxhash_rust::xxh64::xxh64;

/// The most that a patch may write.
const MOST: usize = 1 << 12;

#[derive(Arbitrary, Debug)]
struct Case {
    valid: u8,
    piece: u8,
    is_repaired: bool,
    edits: [Option<Edit>; 6],
}

/// The outcome, and what was written.
fn apply(old: &[u8], patch: &[u8], piece: usize) -> (Result<Header, PatchError<()>>, Vec<u8>) {
    let (header, mut new) = (Header::parse(patch), Vec::new());
    let mut storage = InMemory::new(old, |bytes| {
        new.extend_from_slice(bytes);
        if new.len() <= MOST { Ok(()) } else { Err(()) }
    });
    let ram = header.map_or(0, |header| header.ram.min(LARGE_RAM));
    let mut patcher = Patcher::<_>::new(vec![0xff; tsp::memory_len(ram)]);
    let pushed = patch.chunks(piece).try_for_each(|piece| patcher.push(&mut storage, piece));
    let outcome = pushed.and_then(|()| patcher.finish(&mut storage));
    assert!(new.len() as u64 <= header.map_or(0, |header| header.new_len));
    assert!(outcome.is_err() || outcome.unwrap().new_digest == xxh64(&new, 0));
    (outcome, new)
}

fuzz_target!(|case: Case| {
    let valid = &VALID[usize::from(case.valid) % VALID.len()];
    let [mut old, mut patch] = valid.clone();
    case.edits.into_iter().flatten().for_each(|edit| edit.make(&mut old, &mut patch));
    let is_altered = [&old, &patch] != valid.each_ref();
    let repairs = case.is_repaired && is_altered;
    if repairs {
        repair(&mut patch, [&old, &[]]);
    }
    let (whole, new) = apply(&old, &patch, usize::MAX);
    assert!(is_altered || whole.is_ok());
    let is_complete = Header::parse(&patch).is_ok_and(|header| header.new_len == new.len() as u64);
    if repairs && is_complete {
        // The body has given a whole image, so it lacks only that image's digest.
        repair(&mut patch, [&old, &new]);
        let (outcome, new) = apply(&old, &patch, usize::from(case.piece) + 1);
        assert_eq!(tsp::patch(&old, &patch).ok(), outcome.ok().map(|_| new));
    } else {
        assert_eq!(apply(&old, &patch, usize::from(case.piece) + 1).0, whole);
    }
});
