//! Any patch on any old image: the patcher neither panics, nor leaves an image, nor minds the pieces.

#![no_main]

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::tsp::{self, Header, InMemory, Isa, Options, Patcher};

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    /// If there is one, the patch gets a right header for a new image of this length. No fuzzer would
    /// find the digests.
    header: Option<(u16, u8, bool)>,
    piece: u8,
    old: &'a [u8],
    patch: &'a [u8],
}

/// Stops a patch that states a vast image.
const MOST: usize = 1 << 17;

/// The header of a patch from `old` to some zeros.
fn header(old: &[u8], (len, isa, is_large): (u16, u8, bool)) -> Vec<u8> {
    let isa =
        [Isa::Thumb2, Isa::RiscV, Isa::Aarch64, Isa::X86_64].get(usize::from(isa % 5)).copied();
    let options = Options::new().isa(isa).ram(if is_large { 1 << 16 } else { tsp::LEAST_RAM });
    let patch = tsp::diff(old, &vec![0; usize::from(len) % 5000], options).unwrap();
    let len = (0..=Header::MAX_LEN).find(|&len| Header::parse(&patch[..len]).is_ok()).unwrap();
    patch[..len].to_vec()
}

fuzz_target!(|case: Case| {
    let start = case.header.map_or(Vec::new(), |settings| header(case.old, settings));
    let patch = [&start, case.patch].concat();
    let [whole, pieces] = [usize::MAX, usize::from(case.piece) + 1].map(|piece| {
        let mut new = Vec::new();
        let mut storage = InMemory::new(case.old, |bytes| {
            new.extend_from_slice(bytes);
            if new.len() <= MOST { Ok(()) } else { Err(()) }
        });
        let mut patcher = Patcher::<_>::new(vec![0xff; 1 << 16]);
        let pushed = patch.chunks(piece).try_for_each(|piece| patcher.push(&mut storage, piece));
        let outcome = pushed.and_then(|()| patcher.finish(&mut storage));
        assert!(new.len() as u64 <= Header::parse(&patch).map_or(0, |header| header.new_len));
        outcome.map(|header| assert_eq!(header.new_digest, xxhash_rust::xxh64::xxh64(&new, 0)))
    });
    assert_eq!(whole, pieces);
});
