//! The references of the old image, each with where it leads in the new one.

use crate::update::delta::Block;
use crate::update::tsp::Header;
use crate::update::tsp::isa::{self, AHEAD, BEHIND, Reference, Site, Trail};
use crate::update::tsp::strip::{STRIP, Window};

/// The blocks are looked at in pages of this many bytes.
pub(super) const PAGE: usize = 1 << 12;

/// A reference that a block holds in both images.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    /// Its old target, and how far that has moved.
    pub(super) target: u32,
    pub(super) moved: u32,
    pub(super) is_relative: bool,
    pub(super) has_changed: bool,
    /// Whether it is relative and leads into its own block, and so needs no map.
    pub(super) is_inner: bool,
}

/// Two images, and blocks of them in the order of the old one.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) old: &'a [u8],
    pub(super) new: &'a [u8],
    pub(super) blocks: &'a [Block],
}

/// Which parts of the blocks a survey looks at.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// One page in this many.
    pub(super) thinning: usize,
    /// Whether strips with no change count too.
    pub(super) has_equal: bool,
}

impl Pair<'_> {
    /// Shows `visit` the references in `scope`, as the `header` has the images read. It leaves out the
    /// first and the last few bytes of an image.
    #[inline]
    pub(super) fn survey(self, header: &Header, scope: Scope, mut visit: impl FnMut(Sighting)) {
        let mut trails = [Trail::new(), Trail::new()];
        for block in self.blocks {
            let (mut start, end) =
                (block.old_start, (block.old_start + block.len).saturating_sub(3));
            // A word is no pointer if a reference in code starts inside it, so it waits here.
            let (mut pointer, mut free) = (None, 0);
            while start < end {
                if !(start / PAGE).is_multiple_of(scope.thinning) {
                    start = start.next_multiple_of(PAGE * scope.thinning);
                    continue;
                }
                let (from, len) = (start, (end - start).min(STRIP - start % STRIP));
                start += len;
                let to = from - block.old_start + block.new_start;
                let Some((old, new)) = window(self.old, from).zip(window(self.new, to)) else {
                    continue;
                };
                if !scope.has_equal
                    && old.first_chunk::<{ BEHIND + STRIP + 4 }>() == new.first_chunk()
                {
                    continue;
                }
                let address = header.load_address.wrapping_add(from as u32);
                let mut places = isa::candidates::<{ u32::MAX }>(header.isa, old, address)
                    & u32::MAX >> (STRIP - len);
                while places != 0 {
                    let at = places.trailing_zeros() as usize;
                    places &= places - 1;
                    let Some(sites) = site(old, at, address).zip(site(
                        new,
                        at,
                        address.wrapping_add(to.wrapping_sub(from) as u32),
                    )) else {
                        continue;
                    };
                    if from + at < free {
                        continue;
                    }
                    match in_code(header, sites, &mut trails) {
                        Some((before, after)) => {
                            (pointer, free) = (None, from + at + 4);
                            after.into_iter().for_each(|after| {
                                visit(sight(header, block, sites, [before, after]))
                            });
                        }
                        None if sites.0.address.is_multiple_of(4) => {
                            let both = [sites.0, sites.1]
                                .map(|site| isa::pointer(site, header.is_big_endian));
                            pointer
                                .replace(sight(header, block, sites, both))
                                .into_iter()
                                .for_each(&mut visit);
                        }
                        None => {}
                    }
                }
            }
            pointer.into_iter().for_each(&mut visit);
        }
    }
}

#[inline(always)]
fn window(image: &[u8], position: usize) -> Option<&Window> {
    image.get(position.checked_sub(BEHIND)?..)?.first_chunk()
}

#[inline(always)]
fn site(window: &Window, at: usize, address: u32) -> Option<Site<'_>> {
    let around = window.get(at..)?.first_chunk::<{ BEHIND + AHEAD }>()?;
    Some(Site { around, address: address.wrapping_add(at as u32) })
}

/// The reference in the old code, and that in the new if it is of the same form.
#[inline(always)]
fn in_code(
    header: &Header,
    (old, new): (Site<'_>, Site<'_>),
    [old_trail, new_trail]: &mut [Trail; 2],
) -> Option<(Reference, Option<Reference>)> {
    let before = isa::in_code::<{ u32::MAX }>(header.isa, old, old_trail)?;
    let after = isa::in_code::<{ u32::MAX }>(header.isa, new, new_trail);
    (before.origin.is_none() || header.is_in_reach(before.target))
        .then_some((before, after.filter(|after| after.form == before.form)))
}

#[inline(always)]
fn sight(
    header: &Header,
    block: &Block,
    sites: (Site<'_>, Site<'_>),
    [old, new]: [Reference; 2],
) -> Sighting {
    let (offset, is_relative) =
        (old.target.wrapping_sub(header.load_address) as usize, old.origin.is_some());
    Sighting {
        target: old.target,
        moved: new.target.wrapping_sub(old.target),
        is_relative,
        has_changed: sites.0.word() != sites.1.word(),
        is_inner: is_relative && offset.wrapping_sub(block.old_start) < block.len,
    }
}
