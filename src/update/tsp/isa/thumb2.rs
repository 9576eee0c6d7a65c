//! Thumb-2: `BL` and `B.W`, and the pairs of `MOVW` and `MOVT` that load an address.
//!
//! An instruction's first half is the low half of its word.

use super::site::{AHEAD, Reference, Site, Trail, signed};

const BRANCH: u8 = 1;
const LOW_HALF: u8 = 2;
const HIGH_HALF: u8 = 3;

const MOVE_MASK: u32 = 0x8000_fbf0;
const MOVW: u32 = 0xf240;
const MOVT: u32 = 0xf2c0;
const REGISTER: u32 = 0x0f00_0000;

#[inline(always)]
pub(super) fn find(site: Site<'_>, trail: &mut Trail) -> Option<Reference> {
    if site.word() & 0xf800 == 0xf000 { find_long(site, trail) } else { None }
}

fn find_long(site: Site<'_>, trail: &mut Trail) -> Option<Reference> {
    let (word, origin) = (site.word(), site.address.wrapping_add(4));
    let is = |other: u32, opcode| other & (MOVE_MASK | REGISTER) == opcode | word & REGISTER;
    let pair = |form, low, high, write| {
        let target = immediate(high) << 16 | immediate(low);
        Reference { form, target, origin: None, write }
    };
    if word & 0x9000_0000 == 0x9000_0000 {
        let target = origin.wrapping_add(distance(word));
        Some(Reference { form: BRANCH, target, origin: Some(origin), write: with_distance })
    } else if is(word, MOVW) {
        trail.keep(word >> 24, site);
        let mut later = (2..AHEAD / 2).map_while(|halves| site.word_at(2 * halves));
        let high = later.find(|&other| is(other, MOVT))?;
        Some(pair(LOW_HALF, word, high, |word, target, _| with_immediate(word, target)))
    } else if is(word, MOVT) {
        let [low, _] = trail.recall(word >> 24, site).filter(|&[low, _]| is(low, MOVW))?;
        Some(pair(HIGH_HALF, low, word, |word, target, _| with_immediate(word, target >> 16)))
    } else {
        None
    }
}

/// Bits 23 and 22 of a distance are stored inverted, unless it is negative.
fn inverted(sign: u32) -> u32 {
    if sign == 0 { 3 << 22 } else { 0 }
}

fn distance(word: u32) -> u32 {
    let (sign, stored) = (word >> 10 & 1, word >> 6 & 1 << 23 | word >> 5 & 1 << 22);
    signed(sign << 24 | stored ^ inverted(sign) | (word & 0x3ff) << 12 | word >> 15 & 0xffe, 25)
}

fn with_distance(word: u32, target: u32, origin: u32) -> u32 {
    let distance = target.wrapping_sub(origin);
    let sign = distance >> 24 & 1;
    let stored = distance ^ inverted(sign);
    let high = (stored & 1 << 23) << 6 | (stored & 1 << 22) << 5 | (distance & 0xffe) << 15;
    word & 0xd000_f800 | high | sign << 10 | distance >> 12 & 0x3ff
}

fn immediate(word: u32) -> u32 {
    (word & 0xf) << 12 | (word & 0x400) << 1 | word >> 20 & 0x700 | word >> 16 & 0xff
}

fn with_immediate(word: u32, value: u32) -> u32 {
    let fields =
        value >> 12 & 0xf | value >> 1 & 0x400 | (value & 0x700) << 20 | (value & 0xff) << 16;
    word & (MOVE_MASK | REGISTER) | fields
}
