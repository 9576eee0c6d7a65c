//! The reference's and the query's texts, laid out as parts of one text.

use alloc::vec::Vec;
use core::ops::Range;

use crate::bits::Workspace;
use crate::error::Error;
use crate::lce::Lce;
use crate::text::Text;

/// A match costs a few times this many symbol comparisons, however long it is.
const LCE_TAU: usize = 512;

/// The texts of one side.
pub(super) struct Side {
    /// Where they lie in the joint text, in order. Arbitrary symbols may stand between them.
    parts: Vec<Range<usize>>,
}

impl Side {
    /// Appends `texts` to `copy`, each from a multiple of 8 symbols, which is a whole byte.
    fn new<const BITS: u32, const WORD: u32>(
        texts: &[Text<'_, BITS, WORD>],
        copy: &mut Vec<u8>,
    ) -> Result<Self, Error> {
        let bytes = |text: &Text<'_, BITS, WORD>| text.len().div_ceil(8) * BITS as usize;
        Workspace::reserve(copy, texts.iter().map(bytes).fold(0, usize::saturating_add))?;
        let append = |text: &Text<'_, BITS, WORD>| {
            let (start, end) = (symbols::<BITS>(copy), copy.len() + bytes(text));
            copy.extend_from_slice(text.as_packed());
            copy.resize(end, 0);
            start..start.saturating_add(text.len())
        };
        Ok(Self { parts: Workspace::collect(texts.iter().map(append))? })
    }

    /// The positions from the first part's start to the last one's end.
    pub(super) fn span(&self) -> Range<usize> {
        self.parts
            .first()
            .zip(self.parts.last())
            .map_or(0..0, |(first, last)| first.start..last.end)
    }

    /// The part that holds `position`, or else the next one.
    #[inline]
    pub(super) fn part(&self, position: usize) -> Part {
        let number = self.parts.partition_point(|part| part.end <= position);
        let Range { start, end } = self.parts.get(number).cloned().unwrap_or_default();
        Part { number, start, end }
    }

    /// The parts that overlap `positions`.
    pub(super) fn parts(&self, positions: Range<usize>) -> impl Iterator<Item = Part> {
        let parts = self.parts.iter().enumerate().skip(self.part(positions.start).number);
        parts
            .map(|(number, &Range { start, end })| Part { number, start, end })
            .take_while(move |part| part.start < positions.end)
    }

    fn longest(&self) -> usize {
        self.parts.iter().map(Range::len).max().unwrap_or(0)
    }
}

/// One text of a side, and where it lies in the joint text.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) number: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

pub(super) struct Joint<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    /// Built when direct comparison has first cost too much, where threads can agree on that.
    #[cfg(feature = "std")]
    lce: std::sync::OnceLock<Option<Lce<'a, BITS, WORD>>>,
    #[cfg(not(feature = "std"))]
    lce: Lce<'a, BITS, WORD>,
    pub(super) reference: Side,
    pub(super) query: Side,
}

impl<'a, const BITS: u32, const WORD: u32> Joint<'a, BITS, WORD> {
    /// Copies both sides into `copy`, which is empty.
    pub(super) fn new(
        reference: &[Text<'_, BITS, WORD>],
        query: &[Text<'_, BITS, WORD>],
        copy: &'a mut Vec<u8>,
    ) -> Result<Self, Error> {
        let (reference, query) = (Side::new(reference, copy)?, Side::new(query, copy)?);
        let text = Text::from_packed(copy, symbols::<BITS>(copy))?;
        #[cfg(feature = "std")]
        let lce = std::sync::OnceLock::new();
        #[cfg(not(feature = "std"))]
        let lce = Lce::new(text, LCE_TAU)?;
        Ok(Self { text, lce, reference, query })
    }

    /// How many symbols match from `i` and `j` on, up to `max`. Long comparisons are paid for from
    /// `credit`, in symbols, and go to the index when that has run out.
    #[inline]
    pub(super) fn lce(&self, i: usize, j: usize, max: usize, credit: &mut usize) -> usize {
        let direct = credit.saturating_add(LCE_TAU);
        let matched = self.text.common_prefix(i, j, max.min(direct));
        *credit = (*credit).min(direct - matched);
        if matched < direct {
            return matched;
        }
        #[cfg(feature = "std")]
        let index = self.lce.get_or_init(|| Lce::new(self.text, LCE_TAU).ok()).as_ref();
        #[cfg(not(feature = "std"))]
        let index = Some(&self.lce);
        index.map_or_else(|| self.text.common_prefix(i, j, max), |index| index.lce(i, j).min(max))
    }

    /// A length that no match exceeds.
    pub(super) fn longest_possible(&self) -> usize {
        self.reference.longest().min(self.query.longest())
    }
}

fn symbols<const BITS: u32>(bytes: &[u8]) -> usize {
    (bytes.len() / BITS as usize).saturating_mul(8)
}
