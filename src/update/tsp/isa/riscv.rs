//! RISC-V: `JAL`, and `AUIPC` or `LUI` with the instruction that adds the low twelve bits.

use super::site::{Reference, Site, Trail, Write, signed};

const JUMP: u8 = 1;
const UPPER: u8 = 2;
const LOWER: u8 = 3;

const JAL: u32 = 0x6f;
const AUIPC: u32 = 0x17;
const LUI: u32 = 0x37;

#[inline(always)]
pub(super) fn find(site: Site<'_>, trail: &mut Trail) -> Option<Reference> {
    if len(site.word()) == 2 || site.address == trail.inside {
        return None;
    }
    trail.inside = site.address.wrapping_add(2);
    find_long(site, trail)
}

fn find_long(site: Site<'_>, trail: &mut Trail) -> Option<Reference> {
    let word = site.word();
    if opcode(word) == JAL {
        let (target, origin) = (site.address.wrapping_add(distance(word)), Some(site.address));
        return Some(Reference { form: JUMP, target, origin, write: with_distance });
    }
    if matches!(opcode(word), AUIPC | LUI) {
        trail.keep(destination(word), site);
        let (mut offset, mut low) = (4, None);
        while let Some(later) = site.word_at(offset).filter(|_| low.is_none()) {
            low = lower(later).filter(|_| source(later) == destination(word));
            offset += len(later);
        }
        return Some(pair(UPPER, [word, site.address], low.unwrap_or(0), with_upper));
    }
    let low = lower(word)?;
    let upper =
        trail.recall(source(word), site).filter(|&[at, _]| destination(at) == source(word))?;
    if !is_store(word) && destination(word) == source(word) {
        trail.forget(source(word));
    }
    Some(pair(LOWER, upper, low, with_lower))
}

fn pair(form: u8, [upper, address]: [u32; 2], low: u32, write: Write) -> Reference {
    let origin = (opcode(upper) == AUIPC).then_some(address);
    let target = origin.unwrap_or(0).wrapping_add(upper & !0xfff).wrapping_add(low);
    Reference { form, target, origin, write }
}

#[inline(always)]
fn len(word: u32) -> usize {
    if word & 3 == 3 { 4 } else { 2 }
}

fn opcode(word: u32) -> u32 {
    word & 0x7f
}

fn destination(word: u32) -> u32 {
    word >> 7 & 31
}

fn source(word: u32) -> u32 {
    word >> 15 & 31
}

fn is_store(word: u32) -> bool {
    matches!(opcode(word), 0x23 | 0x27)
}

/// What a store, a load, `JALR` or `ADDI` adds to its register.
fn lower(word: u32) -> Option<u32> {
    if is_store(word) {
        return Some(signed(word >> 25 << 5 | destination(word), 12));
    }
    let adds = matches!(opcode(word), 0x03 | 0x07 | 0x67) || word & 0x707f == 0x13;
    adds.then(|| signed(word >> 20, 12))
}

fn with_lower(word: u32, target: u32, origin: u32) -> u32 {
    let low = target.wrapping_sub(origin);
    if is_store(word) {
        word & 0x01ff_f07f | low >> 5 << 25 | (low & 31) << 7
    } else {
        word & 0xf_ffff | low << 20
    }
}

fn with_upper(word: u32, target: u32, origin: u32) -> u32 {
    word & 0xfff | target.wrapping_sub(origin).wrapping_add(0x800) & !0xfff
}

fn distance(word: u32) -> u32 {
    signed(word >> 31 << 20 | word & 0xf_f000 | word >> 9 & 0x800 | word >> 20 & 0x7fe, 21)
}

fn with_distance(word: u32, target: u32, origin: u32) -> u32 {
    let by = target.wrapping_sub(origin);
    word & 0xfff | by >> 20 << 31 | by & 0xf_f000 | (by & 0x800) << 9 | (by & 0x7fe) << 20
}
