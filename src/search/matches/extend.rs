//! Finding where a match ends, in time that does not grow with its length.
//!
//! A search remembers the match that reaches furthest into the query. Up to that match's end the query
//! equals a part of the reference, so an LCE index of the reference alone can extend any later match
//! that far. Symbols beyond that end are compared directly, which moves the end, so each is compared once.

use alloc::borrow::Cow;
use alloc::vec::Vec;
#[cfg(feature = "std")]
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::joined::{Joined, Part};
use super::strand::Strand;
use super::symbols::{chunk, per_chunk};
use crate::base::bits::Workspace;
use crate::base::error::Error;
use crate::base::text::Text;
use crate::base::text::compare::{common_prefix, equal_prefix};
use crate::search::lce::Tables;

/// A match costs a few times this many symbol comparisons, however long it is.
const LCE_TAU: usize = 512;

/// For each position of the query, a search may compare this many symbols a second time without the
/// index. That costs about as much as sampling the position.
const CREDIT: usize = 128;

/// The index is built once all searches together have exceeded their credit by this many symbols for
/// each symbol of the reference. By then they have spent about what the index costs.
#[cfg(feature = "std")]
const OVERDRAFT: usize = 32;

/// The reference as one text, with its tables for extensions.
struct ReferenceLce<'a> {
    packed: Cow<'a, [u8]>,
    len: usize,
    tables: Tables,
}

impl<'a> ReferenceLce<'a> {
    fn new<const BITS: u32, const WORD: u32>(
        texts: &Joined<Text<'a, BITS, WORD>>,
    ) -> Result<Self, Error> {
        let (packed, len) = if let [only] = texts.parts() {
            (Cow::Borrowed(only.symbols.as_packed()), only.symbols.len())
        } else {
            let (mut copy, bytes) = (Vec::new(), Text::<BITS, WORD>::packed_len);
            Workspace::reserve(&mut copy, bytes(texts.end()))?;
            for part in texts.parts() {
                copy.resize(bytes(part.start), 0);
                copy.extend_from_slice(part.symbols.as_packed());
            }
            copy.resize(bytes(texts.end()), 0);
            (Cow::Owned(copy), texts.end())
        };
        let tables = Tables::new(Text::<BITS, WORD>::from_packed(&packed, len)?, LCE_TAU)?;
        Ok(Self { packed, len, tables })
    }
}

/// An LCE index that is built only when direct comparison has cost too much. Without `std` there is no
/// lock for that, so it is built at once.
pub(super) struct LazyLce<'a> {
    #[cfg(feature = "std")]
    index: std::sync::OnceLock<Option<ReferenceLce<'a>>>,
    #[cfg(feature = "std")]
    overdrawn: AtomicUsize,
    #[cfg(not(feature = "std"))]
    index: ReferenceLce<'a>,
}

impl<'a> LazyLce<'a> {
    #[cfg_attr(feature = "std", allow(unused_variables))]
    pub(super) fn new<const BITS: u32, const WORD: u32>(
        texts: &Joined<Text<'a, BITS, WORD>>,
    ) -> Result<Self, Error> {
        #[cfg(feature = "std")]
        return Ok(Self { index: std::sync::OnceLock::new(), overdrawn: AtomicUsize::new(0) });
        #[cfg(not(feature = "std"))]
        ReferenceLce::new(texts).map(|index| Self { index })
    }

    fn get(&self) -> Option<&ReferenceLce<'a>> {
        #[cfg(feature = "std")]
        return self.index.get()?.as_ref();
        #[cfg(not(feature = "std"))]
        Some(&self.index)
    }

    /// Notes that `symbols` were compared for want of the index.
    #[cfg_attr(not(feature = "std"), allow(unused_variables))]
    fn charge<const BITS: u32, const WORD: u32>(
        &self,
        symbols: usize,
        texts: &Joined<Text<'a, BITS, WORD>>,
    ) {
        #[cfg(feature = "std")]
        if self.overdrawn.fetch_add(symbols.div_ceil(OVERDRAFT), Relaxed) >= texts.end() {
            self.index.get_or_init(|| ReferenceLce::new(texts).ok());
        }
    }
}

/// Extends the matches of one search, whose starts move from left to right through the query.
pub(super) struct Extender<'r, 'a, const BITS: u32, const WORD: u32> {
    texts: &'r Joined<Text<'a, BITS, WORD>>,
    index: &'r LazyLce<'a>,
    credit: usize,
    /// The long match that ends last so far, as positions in the joined reference and query.
    furthest: Furthest,
}

#[derive(Default)]
struct Furthest {
    reference: usize,
    start: usize,
    end: usize,
}

impl<'r, 'a, const BITS: u32, const WORD: u32> Extender<'r, 'a, BITS, WORD> {
    pub(super) fn new(texts: &'r Joined<Text<'a, BITS, WORD>>, index: &'r LazyLce<'a>) -> Self {
        Self { texts, index, credit: 0, furthest: Furthest::default() }
    }

    pub(super) fn texts(&self) -> &'r Joined<Text<'a, BITS, WORD>> {
        self.texts
    }

    /// Adds the credit for this many more `positions` of the query.
    pub(super) fn earn(&mut self, positions: usize) {
        self.credit = self.credit.saturating_add(positions.saturating_mul(CREDIT));
    }

    /// How many symbols match from `at` in the reference's text `home` and `start` in `query`.
    #[inline]
    pub(super) fn len(
        &mut self,
        (home, at): (&Part<Text<'a, BITS, WORD>>, usize),
        (query, start): (&Part<Strand<'_, BITS, WORD>>, usize),
    ) -> usize {
        let room = (home.symbols.len() - at).min(query.symbols.len() - start);
        let direct = |from: usize, to: usize| {
            let len = per_chunk(BITS);
            let difference = |offset| {
                chunk(home.symbols, at + from + offset, len)
                    ^ query.symbols.chunk(start + from + offset, len)
            };
            from + equal_prefix::<u64, BITS>((to - from, len), difference, |_| 0)
        };
        match direct(0, room.min(LCE_TAU)) {
            LCE_TAU => self.long(home.start + at, query.start + start, room, &direct),
            len => len,
        }
    }

    /// Extends a match whose first `LCE_TAU` symbols are equal. `direct(from, to)` compares the symbols at
    /// those offsets, and returns the first offset that differs, or `to`.
    #[inline(never)]
    fn long(
        &mut self,
        reference: usize,
        start: usize,
        room: usize,
        direct: &dyn Fn(usize, usize) -> usize,
    ) -> usize {
        // Matches that share a sample come in any order, so this one may start a little earlier.
        let from = self.furthest.start.saturating_sub(start).max(LCE_TAU).min(room);
        let to = self.furthest.end.saturating_sub(start).min(room);
        let mut len = direct(LCE_TAU, from);
        if len == from && from < to {
            let twin = self.furthest.reference + (start + from - self.furthest.start);
            len =
                from + self.repeat((reference + from, twin), to - from, || direct(from, to) - from);
        }
        if len >= from.max(to) {
            len = direct(len, room);
        }
        if start + len > self.furthest.end {
            self.furthest = Furthest { reference, start, end: start + len };
        }
        len
    }

    /// How many symbols match from two `positions` of the reference, up to `most`. Without the
    /// index, `direct` finds that out, and the search is charged for it.
    fn repeat(
        &mut self,
        positions: (usize, usize),
        most: usize,
        direct: impl FnOnce() -> usize,
    ) -> usize {
        if let Some(ReferenceLce { packed, len, tables }) = self.index.get() {
            let text = Text::<BITS, WORD>::of(packed, *len);
            return most.min(tables.lce(text, positions.0, positions.1));
        }
        let len = direct();
        match self.credit.checked_sub(len) {
            Some(left) => self.credit = left,
            None => self.index.charge(len, self.texts),
        }
        len
    }

    /// How many symbols match from `a` in the reference's text `first` and `b` in its text `second`.
    #[inline]
    pub(super) fn within(
        &mut self,
        (first, a): (&Part<Text<'a, BITS, WORD>>, usize),
        (second, b): (&Part<Text<'a, BITS, WORD>>, usize),
    ) -> usize {
        let room = (first.symbols.len() - a).min(second.symbols.len() - b);
        let direct = |most| common_prefix((first.symbols, a), (second.symbols, b), most);
        match direct(room.min(LCE_TAU)) {
            LCE_TAU => self.repeat((first.start + a, second.start + b), room, || direct(room)),
            len => len,
        }
    }
}
