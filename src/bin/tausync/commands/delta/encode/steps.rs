//! What every format is made of: add to some old bytes, insert some new ones, and seek.

use std::io::{self, Write};

use crate::commands::delta::blocks::Blocks;

/// The greatest numbers that a patcher takes. Longer steps and seeks are split.
#[derive(Clone, Copy)]
pub struct Limits {
    pub len: usize,
    pub seek: usize,
}

pub struct Step<'a> {
    /// Equally long.
    old: &'a [u8],
    new: &'a [u8],
    pub inserted: &'a [u8],
    /// From the end of this step's old bytes to the start of the next one's.
    pub seek: i64,
}

impl Step<'_> {
    /// The number of differences.
    pub fn added(&self) -> usize {
        self.new.len()
    }

    pub fn write_differences(&self, out: &mut impl Write) -> io::Result<()> {
        let mut buffer = [0; 1 << 12];
        for (old, new) in self.old.chunks(buffer.len()).zip(self.new.chunks(buffer.len())) {
            for (difference, (old, new)) in buffer.iter_mut().zip(old.iter().zip(new)) {
                *difference = new.wrapping_sub(*old);
            }
            out.write_all(&buffer[..new.len()])?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct Steps<'a> {
    pub old: &'a [u8],
    pub new: &'a [u8],
    pub blocks: &'a Blocks,
}

impl<'a> Steps<'a> {
    pub fn iter(self, limits: Limits) -> impl Iterator<Item = Step<'a>> {
        let Self { old, new, blocks } = self;
        let mut blocks = blocks.iter().peekable();
        // The places in both files, and the bytes that are left of the current block.
        let (mut from, mut to, mut left) = (0, 0, 0);
        if let Some(first) = blocks.next_if(|first| (first.old_start, first.new_start) == (0, 0)) {
            left = first.len;
        }
        std::iter::from_fn(move || {
            let added = left.min(limits.len);
            let (step_old, step_new) =
                (&old[from..from + added], new.get(to..).filter(|rest| !rest.is_empty())?);
            (from, to, left) = (from + added, to + added, left - added);
            let gap = if left > 0 {
                0
            } else {
                blocks.peek().map_or(new.len(), |next| next.new_start) - to
            };
            let (inserted, mut seek) = (&new[to..to + gap.min(limits.len)], 0);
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
            Some(Step { old: step_old, new: &step_new[..added], inserted, seek })
        })
    }
}
