//! How far a pattern matches a text at many offsets, in linear time all together: the Z algorithm.
//!
//! Where an offset lies inside an earlier match, the text there is a part of the pattern. So the
//! pattern's match with itself tells how far it goes, and only symbols past that match are compared.

use alloc::vec::Vec;
use core::ops::Range;

use crate::base::bits::{NoRoom, OrBug, Workspace};

#[derive(Default)]
pub(super) struct Extensions {
    /// Entry `i` is how far the pattern matches itself from `i + 1`. It is filled as needed.
    own: Vec<usize>,
    /// The match that reaches farthest, in the pattern and in the text.
    in_pattern: Range<usize>,
    in_text: Range<usize>,
}

impl Extensions {
    /// Forgets the pattern, and keeps the memory.
    pub(super) fn reset(&mut self) {
        self.own.clear();
        (self.in_pattern, self.in_text) = (0..0, 0..0);
    }

    /// How far the pattern matches the text from `offset`, which must rise from call to call.
    ///
    /// `with_text(i, j)` is how far the pattern from `i` matches the text from `j`, and `with_itself`
    /// is the same within the pattern.
    #[inline]
    pub(super) fn at(
        &mut self,
        offset: usize,
        with_itself: impl Fn(usize, usize) -> usize,
        with_text: impl Fn(usize, usize) -> usize,
    ) -> Result<usize, NoRoom> {
        if offset < self.in_text.end {
            for next in self.own.len() + 1..=offset - self.in_text.start {
                let len = extend(&self.own, &mut self.in_pattern, next, &with_itself);
                Workspace::push(&mut self.own, len)?;
            }
        }
        Ok(extend(&self.own, &mut self.in_text, offset, &with_text))
    }
}

/// The length of the match at `offset`. It becomes the `farthest` if it reaches as far.
#[inline]
fn extend(
    own: &[usize],
    farthest: &mut Range<usize>,
    offset: usize,
    compare: impl Fn(usize, usize) -> usize,
) -> usize {
    let covered = farthest.end.saturating_sub(offset);
    if covered > 0 {
        let len = own.get(offset - farthest.start - 1).copied().or_bug();
        if len < covered {
            return len;
        }
    }
    *farthest = offset..offset + covered + compare(covered, offset + covered);
    farthest.len()
}
