//! What BSDIFF40 and detools patches are made of: add to some old bytes, insert some new ones, and seek.

use std::io::{self, Write};

use crate::base::bits::OrBug;
use crate::update::patch::blocks::Blocks;

/// The greatest numbers that a patcher takes. Longer steps and seeks are split.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) len: usize,
    pub(super) seek: usize,
}

pub(super) struct Step<'a> {
    /// Equally long.
    old: &'a [u8],
    new: &'a [u8],
    pub(super) inserted: &'a [u8],
    /// From the end of this step's old bytes to the start of the next one's.
    pub(super) seek: i64,
}

impl Step<'_> {
    /// The number of differences.
    pub(super) fn added(&self) -> usize {
        self.new.len()
    }

    pub(super) fn write_differences(&self, out: &mut impl Write) -> io::Result<()> {
        let mut buffer = [0; 1 << 12];
        for (old, new) in self.old.chunks(buffer.len()).zip(self.new.chunks(buffer.len())) {
            for (difference, (old, new)) in buffer.iter_mut().zip(old.iter().zip(new)) {
                *difference = new.wrapping_sub(*old);
            }
            out.write_all(buffer.get(..new.len()).or_bug())?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::update::patch) struct Steps<'a> {
    pub(in crate::update::patch) old: &'a [u8],
    pub(in crate::update::patch) new: &'a [u8],
    pub(in crate::update::patch) blocks: &'a Blocks,
}

impl<'a> Steps<'a> {
    pub(super) fn iter(self, limits: Limits) -> impl Iterator<Item = Step<'a>> {
        let Self { old, new, blocks } = self;
        let mut blocks = blocks.iter().peekable();
        // The places in both files, and the bytes that are left of the current block.
        let (mut from, mut to, mut left) = (0, 0, 0);
        if let Some(first) = blocks.next_if(|first| (first.old_start, first.new_start) == (0, 0)) {
            left = first.len;
        }
        core::iter::from_fn(move || {
            let added = left.min(limits.len);
            let rest = new.get(to..).filter(|rest| !rest.is_empty())?;
            let (step_old, step_new) =
                (old.get(from..from + added).or_bug(), rest.get(..added).or_bug());
            (from, to, left) = (from + added, to + added, left - added);
            let gap = if left > 0 {
                0
            } else {
                blocks.peek().map_or(new.len(), |next| next.new_start) - to
            };
            let (inserted, mut seek) = (new.get(to..to + gap.min(limits.len)).or_bug(), 0);
            to += inserted.len();
            if let Some(&next) = blocks.peek()
                && next.new_start == to
            {
                // A seek that falls short goes on in the next step, which is otherwise empty.
                let reached = (next.old_start)
                    .clamp(from.saturating_sub(limits.seek), from.saturating_add(limits.seek));
                (seek, from) = (reached as i64 - from as i64, reached);
                if reached == next.old_start {
                    left = next.len;
                    blocks.next();
                }
            }
            Some(Step { old: step_old, new: step_new, inserted, seek })
        })
    }
}
