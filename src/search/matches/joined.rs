//! The texts of the reference or the query, with positions as if they stood one after the other.

use alloc::vec::Vec;
use core::ops::Range;

use super::strand::Strand;
use crate::base::bits::{OrBug, Workspace};
use crate::base::error::Error;

/// Texts or strands. Each starts at a multiple of 8, which in a joint copy is a whole byte.
pub(super) struct Joined<T> {
    parts: Vec<Part<T>>,
    end: usize,
}

/// One text or strand, and where it lies.
#[derive(Clone, Copy)]
pub(super) struct Part<T> {
    pub(super) symbols: T,
    pub(super) number: usize,
    pub(super) start: usize,
}

impl<'a, const BITS: u32, const WORD: u32> Joined<Strand<'a, BITS, WORD>> {
    pub(super) fn of_strands(strands: &[Strand<'a, BITS, WORD>]) -> Result<Self, Error> {
        Self::new(strands, Strand::len, usize::MAX - 1)
    }
}

impl<T: Copy> Joined<T> {
    /// Lays out `items` in at most `max` positions.
    pub(super) fn new(items: &[T], len: impl Fn(&T) -> usize, max: usize) -> Result<Self, Error> {
        let mut end = 0usize;
        let parts = Workspace::collect(items.iter().enumerate().map(|(number, &symbols)| {
            let start = end;
            end = end.saturating_add(len(&symbols).next_multiple_of(8));
            Part { symbols, number, start }
        }))?;
        if end <= max { Ok(Self { parts, end }) } else { Err(Error::TooLong { len: end, max }) }
    }

    /// The position after the last part.
    pub(super) fn end(&self) -> usize {
        self.end
    }

    /// The part that holds `position`.
    #[inline]
    pub(super) fn part(&self, position: usize) -> Option<&Part<T>> {
        self.parts.get(self.parts.partition_point(|part| part.start <= position).wrapping_sub(1))
    }

    /// The part that holds `position`, and the offset in it.
    #[inline]
    pub(super) fn locate(&self, position: usize) -> Option<(&Part<T>, usize)> {
        self.part(position).none_is_bug().map(|part| (part, position - part.start))
    }

    /// The parts that overlap `positions`, each with those as offsets, which may pass its end.
    pub(super) fn within(
        &self,
        positions: Range<usize>,
    ) -> impl Iterator<Item = (&Part<T>, Range<usize>)> {
        let Range { start, end } = positions;
        let first = self.part(start).map_or(0, |part| part.number);
        let parts = self.parts.iter().skip(first).take_while(move |part| part.start < end);
        parts.map(move |part| (part, start.saturating_sub(part.start)..end - part.start))
    }

    pub(super) fn parts(&self) -> &[Part<T>] {
        &self.parts
    }
}
