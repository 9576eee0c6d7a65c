//! The references of the old image, each with where it leads in the new one.

use crate::update::delta::Block;
use crate::update::tsp::Header;
use crate::update::tsp::isa::{self, BEHIND, Reference, Site, Trail};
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
        let mut walk =
            Walk { header, trails: [Trail::new(), Trail::new()], pointer: None, free: 0 };
        for block in self.blocks {
            let (mut from, end) =
                (block.old_start, (block.old_start + block.len).saturating_sub(3));
            while from < end {
                if !(from / PAGE).is_multiple_of(scope.thinning) {
                    from = from.next_multiple_of(PAGE * scope.thinning);
                    continue;
                }
                let len = (end - from).min(STRIP - from % STRIP);
                let to = from - block.old_start + block.new_start;
                if let Some((old, new)) = window(self.old, from).zip(window(self.new, to))
                    && (scope.has_equal
                        || old.first_chunk::<{ BEHIND + STRIP + 4 }>() != new.first_chunk())
                {
                    walk.strip(block, [(old, from), (new, to)], len, &mut visit);
                }
                from += len;
            }
            walk.end_block(&mut visit);
        }
    }
}

/// What a survey carries from one strip to the next.
struct Walk<'a> {
    header: &'a Header,
    /// For the old image and for the new one.
    trails: [Trail; 2],
    /// A word is no pointer if a reference in code starts inside it, so the last one waits here.
    pointer: Option<Sighting>,
    /// The old position after the last reference in code.
    free: usize,
}

impl Walk<'_> {
    /// Looks at the first `len` places of a strip of `block`, given by its window and position in each image.
    #[inline(always)]
    fn strip(
        &mut self,
        block: &Block,
        [(old, from), (new, to)]: [(&Window, usize); 2],
        len: usize,
        visit: &mut impl FnMut(Sighting),
    ) {
        let header = self.header;
        let [old_address, new_address] =
            [from, to].map(|at| header.load_address.wrapping_add(at as u32));
        let mut places = isa::candidates::<{ u32::MAX }>(header.isa, old, old_address)
            & u32::MAX >> (STRIP - len);
        while places != 0 {
            let at = places.trailing_zeros() as usize;
            places &= places - 1;
            let sites =
                Site::in_window(old, at, old_address).zip(Site::in_window(new, at, new_address));
            let Some(sites) = sites.filter(|_| from + at >= self.free) else { continue };
            if let Some((before, after)) = in_code(header, sites, &mut self.trails) {
                (self.pointer, self.free) = (None, from + at + 4);
                after
                    .into_iter()
                    .for_each(|after| visit(sight(header, block, sites, [before, after])));
            } else if sites.0.address.is_multiple_of(4) {
                let both = [sites.0, sites.1].map(|site| isa::pointer(site, header.is_big_endian));
                self.pointer
                    .replace(sight(header, block, sites, both))
                    .into_iter()
                    .for_each(&mut *visit);
            }
        }
    }

    fn end_block(&mut self, visit: &mut impl FnMut(Sighting)) {
        self.pointer.take().into_iter().for_each(visit);
        self.free = 0;
    }
}

#[inline(always)]
fn window(image: &[u8], position: usize) -> Option<&Window> {
    image.get(position.checked_sub(BEHIND)?..)?.first_chunk()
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
