//! The patcher in C99 beside the one in Rust, on any old image and any patch. They take the same steps, write
//! the same bytes, and go on from each other's saved states. The C runs under AddressSanitizer and UBSan.

#![no_main]

mod patches;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use patches::{Edit, VALID, repair};
use tausync::set::Digest;
use tausync::tsp::{self, Header};
use tausync_compare::{CPatcher, Slots, agree};

/// The most that a patch may write.
const ROOM: usize = 1 << 12;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    valid: u8,
    packet: u8,
    is_repaired: bool,
    edits: [Option<Edit>; 4],
    /// An edit of a saved state: the place in its head, and the bits to flip.
    in_state: Option<(u16, u8)>,
    /// Where `bytes` go: over the old image if that is set, and else in place of the rest of the patch.
    is_for_old: bool,
    at: u8,
    bytes: &'a [u8],
}

/// A state that is altered under a right checksum may be taken, but must not lead outside the memory or the images.
fn resume_altered(slots: &Slots, patch: &[u8], (at, flipped): (u16, u8)) -> Option<()> {
    let ram =
        Header::parse(patch).ok().map(|header| header.ram).filter(|&ram| ram == tsp::LEAST_RAM)?;
    let (mut patcher, mut slots) = (CPatcher::new(ram), slots.clone());
    patcher.push(&mut slots, &[patch, &[0; 40]].concat()).ok()?;
    let mut state = patcher.save(ram).ok()?;
    state[usize::from(at) % 448] ^= flipped;
    let checksum = Digest::of(&state[16..]);
    state[8..16].copy_from_slice(&checksum.to_le_bytes());
    let written = u32::from_le_bytes(*state[82..].first_chunk()?) as usize;
    slots.new.resize(Some(written).filter(|&written| written <= ROOM)?, 0);
    let read = patcher.resume(&mut slots, &state).ok()?;
    patcher.push(&mut slots, patch.get(read..)?).and_then(|()| patcher.finish(&mut slots)).ok()
}

fuzz_target!(|case: Case| {
    let [mut old, mut patch] = VALID[usize::from(case.valid) % VALID.len()].clone();
    case.edits.into_iter().flatten().for_each(|edit| edit.make(&mut old, &mut patch));
    if case.is_for_old {
        old.iter_mut().skip(case.at.into()).zip(case.bytes).for_each(|(byte, new)| *byte = *new);
    } else {
        patch.truncate(case.at.into());
        patch.extend(case.bytes);
    }
    let (slots, packet) =
        (Slots { old: &old, new: Vec::new(), room: ROOM }, usize::from(case.packet) + 1);
    if case.is_repaired {
        repair(&mut patch, [&old, &[]]);
    }
    let (_, new) = agree(&slots, &patch, packet);
    if case.is_repaired
        && Header::parse(&patch).is_ok_and(|header| header.new_len == new.len() as u64)
    {
        // The body has given a whole image, so it lacks only that image's digest.
        repair(&mut patch, [&old, &new]);
        assert!(agree(&slots, &patch, packet).1 == new);
    }
    case.in_state.and_then(|edit| resume_altered(&slots, &patch, edit));
});
