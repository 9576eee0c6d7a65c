//! Finding the repeated windows around the samples of a *group*: those whose contexts have one hash.
//!
//! ```text
//! settle(members, offsets):
//!     for each member, in the order of the corpus:
//!         compare it with the first few that are kept, and mark its equal windows
//!         keep it, unless one of them has all its windows
//!     if more are kept, they are a crowd. For each half of the offsets:
//!         group the crowd by the further bytes that all windows of that half hold, and settle each group
//! ```
//!
//! So copies cost one comparison each. Members of a crowd that differ somewhere are apart after a few halvings.

use alloc::vec::Vec;

use super::buckets::retain;
use super::copies::Copies;
use super::corpus::Corpus;
use super::entry::Layout;
use super::marks::Marks;
use super::member::{Member, Offsets};
use super::options::Keep;
use super::shape::Shape;
use crate::base::arch::vector::Isa;
use crate::base::arch::{Cpu, Kernel};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::progress::{Crew, Halt};
use crate::base::text::long_hash;

/// The members of a group that each later one is compared with.
const FEW: usize = 3;

/// The members whose bytes are fetched ahead, so that their cache misses overlap; and the most bytes of each.
const AHEAD: usize = 16;
const FETCHED: usize = 1 << 10;

/// The bytes of so many members stay in the processor's cache.
const CACHED: usize = 1 << 10;

/// The marks that are set together, for the same reason.
const PENDING: usize = 512;

/// Between two chances to stop, about so many bytes are compared.
const PACE: usize = 1 << 20;

/// Which of two equal windows is repeated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Roles {
    Later,
    Both,
    /// One from this position on, if the other is before it.
    Split(u64),
}

impl Roles {
    pub(super) fn of(keep: Keep) -> Self {
        if keep == Keep::First { Self::Later } else { Self::Both }
    }

    /// Whether a window here can make another one repeated.
    fn is_source(self, position: u64) -> bool {
        !matches!(self, Self::Split(boundary) if position >= boundary)
    }

    fn is_target(self, position: u64) -> bool {
        !matches!(self, Self::Split(boundary) if position < boundary)
    }
}

/// A group whose members are arriving.
struct Group<'a> {
    offsets: Offsets,
    kept: Vec<Member<'a>>,
    /// For each of the first few: the windows that a later member has too.
    recurring: [Offsets; FEW],
}

impl Group<'_> {
    fn new(offsets: Offsets) -> Self {
        Self { offsets, kept: Vec::new(), recurring: [Offsets::NONE; FEW] }
    }
}

/// A thread's work on groups.
pub(super) struct Groups<'a> {
    shape: Shape,
    roles: Roles,
    marks: &'a Marks,
    copies: Option<&'a Copies>,
    /// Positions of windows that are still to be marked.
    pending: Vec<u64>,
    crew: Crew<'a>,
    /// The bytes since the last chance to stop.
    compared: usize,
    cpu: Cpu,
}

impl<'a> Groups<'a> {
    pub(super) fn new(
        shape: Shape,
        roles: Roles,
        marks: &'a Marks,
        copies: Option<&'a Copies>,
        crew: Crew<'a>,
    ) -> Self {
        let cpu = Cpu::new(None).unwrap_or(Cpu::Portable);
        Self { shape, roles, marks, copies, pending: Vec::new(), crew, compared: 0, cpu }
    }

    /// Settles each group of the sorted `entries`.
    pub(super) fn settle_all(
        &mut self,
        corpus: &Corpus<'_>,
        entries: &[u64],
        layout: Layout,
    ) -> Result<(), Halt> {
        let (shape, cpu) = (self.shape, self.cpu);
        Workspace::reserve(&mut self.pending, PENDING + 2)?;
        let (key_mask, offsets) = (layout.key(u64::MAX), Offsets { least: 0, most: shape.slack });
        let member = core::convert::identity(
            #[inline(always)]
            |entry| Member::new(corpus, entry, layout, shape),
        );
        cpu.run(Settling { groups: self, items: entries, key_mask, member, offsets })?;
        self.flush();
        Ok(())
    }

    #[inline(always)]
    fn add<'m>(
        &mut self,
        isa: impl Isa,
        group: &mut Group<'m>,
        member: Member<'m>,
    ) -> Result<(), NoRoom> {
        let Group { offsets, kept, recurring } = group;
        let (window, roles, own) = (self.shape.window, self.roles, offsets.and(member.offsets));
        let (mut repeated, mut is_copy) = (Offsets::NONE, false);
        for (earlier, recurring) in kept.iter().zip(recurring) {
            let shared = member.shared(isa, *earlier, own, window);
            (repeated, *recurring, is_copy) =
                (repeated.hull(shared), recurring.hull(shared), shared == own);
            if is_copy {
                break;
            }
        }
        // Copies of a later member often follow it. The rest of the crowd still meets that one.
        if let Some(&[.., last]) = kept.get(FEW..)
            && !is_copy
            && roles.is_source(last.position)
            && member.shared(isa, last, own, window) == own
        {
            (repeated, is_copy) = (own, true);
            self.mark(last, if roles == Roles::Both { own } else { Offsets::NONE });
        }
        if roles.is_target(member.position) {
            self.mark(member, repeated);
        }
        if let Some(copies) = self.copies
            && is_copy
            && own == member.offsets
        {
            copies.insert(member.position);
        }
        // The first few are all sources, and a member that is none matters only if there are more.
        if !is_copy && (roles.is_source(member.position) || kept.len() > FEW) {
            Workspace::push(kept, member)?;
        }
        Ok(())
    }

    /// Ends a group, and leaves it empty.
    #[inline(always)]
    fn finish(&mut self, group: &mut Group<'_>) -> Result<(), Halt> {
        let recurring = core::mem::replace(&mut group.recurring, [Offsets::NONE; FEW]);
        if self.roles == Roles::Both {
            group
                .kept
                .iter()
                .zip(recurring)
                .for_each(|(member, offsets)| self.mark(*member, offsets));
        }
        if let Some(crowd @ [_, .., last]) = group.kept.get(FEW..)
            && self.roles.is_target(last.position)
        {
            self.divide(crowd, group.offsets)?;
        }
        group.kept.clear();
        Ok(())
    }

    /// Settles a `crowd` at these `offsets`.
    #[inline(never)]
    fn divide(
        &mut self,
        crowd: &[Member<'_>],
        Offsets { least, most }: Offsets,
    ) -> Result<(), Halt> {
        if least == most {
            return self.sort_out(crowd, least);
        }
        let (window, middle, mut keys) =
            (self.shape.window, least + (most - least) / 2, Vec::new());
        let index_mask = u64::MAX >> (crowd.len() as u64).leading_zeros();
        Workspace::reserve(&mut keys, crowd.len())?;
        // The windows of the lower half all reach further to the right, and those of the upper one to the left. Those
        // bytes are named by their place in the window at the half's least offset.
        let lower =
            (Offsets { least, most: middle }, least + window - most..least + window - middle);
        let upper = (Offsets { least: middle + 1, most }, 0..middle + 1 - least);
        for (offsets, further) in [lower, upper] {
            keys.clear();
            for (index, member) in
                (0..).zip(crowd).filter(|(_, member)| !offsets.and(member.offsets).is_empty())
            {
                let bytes = member.from(offsets.least, further.start).get(..further.len()).or_bug();
                keys.push(long_hash::of_bytes(bytes) & !index_mask | index);
            }
            keys.sort_unstable();
            retain(&mut keys, |before, key, after| {
                ((key ^ before) <= index_mask) | ((key ^ after) <= index_mask)
            });
            self.settle_keys(crowd, &keys, index_mask, offsets)?;
        }
        Ok(())
    }

    /// Settles a `crowd` at one `offset`, where only colliding hashes have kept it together.
    #[cold]
    fn sort_out(&mut self, crowd: &[Member<'_>], offset: usize) -> Result<(), Halt> {
        let (len, mut indices) = (self.shape.window, Workspace::collect(0..crowd.len() as u64)?);
        let window = |&index: &u64| {
            crowd.get(index as usize).and_then(|member| member.from(offset, 0).get(..len)).or_bug()
        };
        indices.sort_unstable_by_key(|index| (window(index), *index));
        let mut equal = indices.chunk_by(|a, b| window(a) == window(b));
        equal.try_for_each(|indices| {
            self.settle_keys(crowd, indices, u64::MAX, Offsets { least: offset, most: offset })
        })
    }

    /// Settles the groups of a `crowd`. Each of the `keys` has the index of a member in its `index_mask`.
    fn settle_keys(
        &mut self,
        crowd: &[Member<'_>],
        keys: &[u64],
        index_mask: u64,
        offsets: Offsets,
    ) -> Result<(), Halt> {
        if keys.is_empty() {
            return Ok(());
        }
        let member = |key: u64| crowd.get((key & index_mask) as usize).copied().or_bug();
        self.cpu.run(Settling { groups: self, items: keys, key_mask: !index_mask, member, offsets })
    }

    /// The first and the last of a member's windows overlap, so they cover any between.
    #[inline(always)]
    fn mark(&mut self, member: Member<'_>, offsets: Offsets) {
        if !offsets.is_empty() {
            self.pending.extend(
                [offsets.most, offsets.least].map(|offset| member.position - offset as u64),
            );
            if self.pending.len() >= PENDING {
                self.flush();
            }
        }
    }

    fn flush(&mut self) {
        self.marks.set(&self.pending);
        self.pending.clear();
    }
}

/// Settles groups at these `offsets`. The `items` come group by group. Each has the key of its group in its
/// `key_mask`, and stands for a `member`.
struct Settling<'a, 'b, M> {
    groups: &'a mut Groups<'b>,
    items: &'a [u64],
    key_mask: u64,
    member: M,
    offsets: Offsets,
}

impl<'m, M: Fn(u64) -> Member<'m>> Kernel for Settling<'_, '_, M> {
    type Output = Result<(), Halt>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let Self { groups, items, key_mask, member, offsets } = self;
        let (window, mut group, mut last) = (groups.shape.window, Group::new(offsets), 0);
        // The bytes of a small crowd have just been read.
        let is_cold = items.len() > CACHED || offsets.most - offsets.least == groups.shape.slack;
        let mut ahead = items.get(AHEAD..).filter(|_| is_cold).unwrap_or_default().iter();
        for &item in items {
            if let Some(&later) = ahead.next() {
                member(later).prefetch(isa, window, FETCHED);
            }
            if (core::mem::replace(&mut last, item) ^ item) & key_mask != 0 {
                groups.finish(&mut group)?;
            }
            groups.add(isa, &mut group, member(item))?;
            groups.compared += window;
            if groups.compared >= PACE {
                groups.compared = 0;
                groups.crew.check()?;
            }
        }
        groups.finish(&mut group)
    }
}
