//! A block is coded in strips of about 32 bytes, each with guesses at what its references become.

use super::Header;
use super::isa::{self, AHEAD, BEHIND, Reference, Site, Trail};
use super::map::Map;
use crate::base::bits::OrBug;

/// A strip ends where the old position is a multiple of this, or with a reference that lies across.
pub(super) const STRIP: usize = 32;
pub(super) const LONGEST_STRIP: usize = STRIP + 3;

/// A strip's old bytes, with those that can be seen from it. Outside the image they are zeros.
pub(super) type Window = [u8; BEHIND + STRIP + AHEAD];

/// The rest of a block.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Where the block starts in the old image, where its rest does, and where both end.
    pub(super) start: usize,
    pub(super) from: usize,
    pub(super) end: usize,
    /// What the block adds to a position in the old image, with wrapping, to give that in the new.
    pub(super) moved: usize,
}

impl Place {
    /// The whole block of `len` bytes from `start` in the old image.
    pub(super) const fn new(start: usize, len: usize, moved: usize) -> Self {
        Self { start, from: start, end: start + len, moved }
    }

    /// The bytes that are left, or `most` if that is less.
    pub(super) fn left(self, most: usize) -> usize {
        (self.end - self.from).min(most)
    }
}

/// The part of the `window` of a strip at `from` that an image of `len` bytes fills, and the position
/// that it starts with.
#[inline(always)]
pub(super) fn visible(window: &mut Window, from: usize, len: usize) -> (&mut [u8], usize) {
    debug_assert!(from < len);
    let (behind, ahead) = (from.min(BEHIND), (len - from).min(STRIP + AHEAD));
    let part = BEHIND - behind..BEHIND + ahead;
    if part != (0..window.len()) {
        *window = [0; _];
    }
    (window.get_mut(part).or_bug(), from - behind)
}

/// A reference in a strip.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) at: u8,
    pub(super) form: u8,
    /// Bits 8 to 23 of its old target.
    pub(super) page: u16,
    /// The word that it is likely to become.
    pub(super) word: u32,
}

#[repr(C)]
pub(super) struct Strip {
    /// The low bits of its old position.
    pub(super) position: u8,
    pub(super) len: u8,
    guess_count: u8,
    pub(super) window: Window,
    /// The first `guess_count` are its own. A vector would make the patcher need a `Drop`.
    guesses: [Guess; STRIP / 4],
    pub(super) trail: Trail,
}

impl Strip {
    pub(super) const fn new() -> Self {
        Self {
            window: [0; _],
            position: 0,
            len: 0,
            guesses: [Guess { at: 0, form: 0, page: 0, word: 0 }; _],
            guess_count: 0,
            trail: Trail::new(),
        }
    }

    #[inline(always)]
    pub(super) fn guesses(&self) -> &[Guess] {
        self.guesses.get(..self.guess_count.into()).or_bug()
    }

    /// Its old bytes.
    #[cfg(feature = "alloc")]
    pub(super) fn old(&self) -> &[u8] {
        self.window.get(BEHIND..BEHIND + usize::from(self.len)).or_bug()
    }

    /// Makes this the strip at `place`, whose window is already read.
    #[cfg_attr(small, inline)]
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn predict<const ISAS: u32>(
        &mut self,
        header: &Header,
        map: Map<'_>,
        place: &Place,
    ) {
        let len = place.left(STRIP - place.from % STRIP);
        (self.position, self.len) = (place.from as u8, len as u8);
        self.guess_count = 0;
        // A reference must end in the block.
        let starts = len.min(place.left(LONGEST_STRIP).saturating_sub(3));
        if starts == 0 || !header.has_addresses() {
            return;
        }
        let address = header.load_address.wrapping_add(place.from as u32);
        let mut places = isa::candidates::<ISAS>(header.isa, &self.window, address);
        places &= u32::MAX >> (STRIP - starts);
        while places != 0 {
            let at = places.trailing_zeros();
            places &= places - 1;
            let Some(site) = Site::in_window(&self.window, at as usize, address) else { return };
            let code = isa::in_code::<ISAS>(header.isa, site, &mut self.trail);
            let mut guess = code.and_then(|code| move_reference(code, site, header, map, place));
            if guess.is_none() && site.address.is_multiple_of(4) {
                let pointer = isa::pointer(site, header.is_big_endian);
                guess = move_reference(pointer, site, header, map, place);
            }
            if let Some(guess) = guess {
                let slot = self.guesses.get_mut(usize::from(self.guess_count)).none_is_bug();
                slot.into_iter().for_each(|slot| *slot = Guess { at: at as u8, ..guess });
                self.guess_count += 1;
                self.len = self.len.max(at as u8 + 4);
                places &= !(0xf << at);
            }
        }
    }
}

/// The guess for a reference. A relative one has none if it leads nowhere, and an absolute one if its
/// target has not moved: most such words are no references at all.
#[inline(always)]
fn move_reference(
    Reference { form, target, origin, write }: Reference,
    site: Site<'_>,
    header: &Header,
    map: Map<'_>,
    place: &Place,
) -> Option<Guess> {
    let (offset, own) = (target.wrapping_sub(header.load_address), place.moved as u32);
    let moved = match origin {
        Some(_) if !header.is_in_reach(target) => return None,
        Some(_) if (place.start as u32..place.end as u32).contains(&offset) => own,
        _ => Some(map.moved(target)).filter(|&moved| moved != 0 || origin.is_some())?,
    };
    let origin = origin.map_or(0, |origin| origin.wrapping_add(own));
    let word = write(site.word(), target.wrapping_add(moved), origin);
    Some(Guess { at: 0, form, page: (target >> 8) as u16, word })
}
