//! AArch64: `B` and `BL`, and `ADRP` with the instruction that adds the offset in the page.

use super::site::{AHEAD, Reference, Site, Trail, signed};

const CALL: u8 = 1;
const JUMP: u8 = 2;
const PAGE: u8 = 3;
const OFFSET: u8 = 4;

#[inline(always)]
pub(super) fn find(site: Site<'_>, trail: &mut Trail) -> Option<Reference> {
    let (word, origin) = (site.word(), Some(site.address));
    if word & 0x7c00_0000 == 0x1400_0000 {
        let form = if word >> 31 == 1 { CALL } else { JUMP };
        let target = site.address.wrapping_add(signed(word << 2, 28));
        return Some(Reference { form, target, origin, write: with_distance });
    }
    if word & 0x9f00_0000 == 0x9000_0000 {
        trail.keep(destination(word), site);
        let later = (1..AHEAD / 4).map_while(|words| site.word_at(4 * words));
        let low = later.filter(|&later| source(later) == destination(word)).find_map(offset);
        let target = page([word, site.address]).wrapping_add(low.unwrap_or(0x800));
        return Some(Reference { form: PAGE, target, origin, write: with_page });
    }
    let low = offset(word)?;
    let upper =
        trail.recall(source(word), site).filter(|&[at, _]| destination(at) == source(word))?;
    if destination(word) == source(word) {
        trail.forget(source(word));
    }
    let [_, address] = upper;
    let target = page(upper).wrapping_add(low);
    Some(Reference { form: OFFSET, target, origin: Some(address), write: with_offset })
}

fn destination(word: u32) -> u32 {
    word & 31
}

fn source(word: u32) -> u32 {
    word >> 5 & 31
}

fn with_distance(word: u32, target: u32, origin: u32) -> u32 {
    word & 0xfc00_0000 | target.wrapping_sub(origin) >> 2 & 0x03ff_ffff
}

fn page([word, address]: [u32; 2]) -> u32 {
    (address & !0xfff).wrapping_add((word >> 5 << 2 | word >> 29 & 3) << 12)
}

fn with_page(word: u32, target: u32, origin: u32) -> u32 {
    let pages = signed((target >> 12).wrapping_sub(origin >> 12), 20);
    word & 0x9f00_001f | (pages & 3) << 29 | (pages >> 2 & 0x7_ffff) << 5
}

/// The bits by which the immediate of an `ADD`, a load or a store is shifted.
#[inline(always)]
fn scale(word: u32) -> Option<u32> {
    if word & 0xffc0_0000 == 0x9100_0000 {
        return Some(0);
    }
    let is_vector = word & 0x0480_0000 == 0x0480_0000;
    (word & 0x3b00_0000 == 0x3900_0000).then_some(if is_vector { 4 } else { word >> 30 })
}

#[inline(always)]
fn offset(word: u32) -> Option<u32> {
    scale(word).map(|scale| (word >> 10 & 0xfff) << scale).filter(|&offset| offset < 0x1000)
}

fn with_offset(word: u32, target: u32, _: u32) -> u32 {
    scale(word).map_or(word, |scale| word & 0xffc0_03ff | (target & 0xfff) >> scale << 10)
}
