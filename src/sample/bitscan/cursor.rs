//! Visiting the marks of a stretch in order, with only a few words of memory.

use core::ops::{ControlFlow, Range};

use super::pattern::{Matcher, SPAN};
use super::plane::span;
use super::strands::Strands;
use crate::base::text::Text;

pub(super) trait Visit {
    /// Is called with the start of a matched pattern, and the plane's bits from there.
    fn visit(&mut self, start: usize, plane: u32) -> ControlFlow<()>;
}

impl<F: FnMut(usize, u32) -> ControlFlow<()>> Visit for F {
    #[inline(always)]
    fn visit(&mut self, start: usize, plane: u32) -> ControlFlow<()> {
        self(start, plane)
    }
}

/// Calls `visitor` for each match of the pattern that begins in `starts`, until the visitor breaks.
#[cfg_attr(small, inline(never))]
#[cfg_attr(not(small), inline(always))]
pub(super) fn each_mark<S: Strands, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    matcher: &Matcher<S>,
    starts: Range<usize>,
    visitor: &mut dyn Visit,
) -> ControlFlow<()> {
    // The patterns that start in one span end in the next, so the first span only fills the plane.
    let (mut read, mut plane, mut wanted) = (starts.start, 0, 0);
    while read < starts.end + SPAN {
        plane = plane >> SPAN | span::<S, _, _>(text, read) << SPAN;
        let mut marks = matcher.marks(plane) & wanted;
        while marks != 0 {
            let bit = marks.trailing_zeros();
            let start = read - SPAN + bit as usize;
            if start < starts.end {
                visitor.visit(start, plane >> bit)?;
            }
            marks &= marks - 1;
        }
        (read, wanted) = (read + SPAN, (1 << SPAN) - 1);
    }
    ControlFlow::Continue(())
}
