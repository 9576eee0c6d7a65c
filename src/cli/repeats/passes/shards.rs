//! Cutting a source into shards, in the same places each time.
//!
//! A document that goes on in the next shard has its last `L - 1` bytes in both. So each window is in one shard.

use anyhow::Result;

use super::records::Piece;
use super::sizes::Sizes;
use super::task::Task;
use crate::cli::memory::{collect, push};
use crate::cli::repeats::documents::{Chunk, Tally};

#[derive(Default)]
pub struct Shard {
    pub text: Vec<u8>,
    /// Each has a window.
    pub pieces: Vec<Piece>,
}

impl Shard {
    /// Where the piece with this `index` starts, or the next one would.
    pub fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.pieces[before].end as usize)
    }

    pub fn documents(&self) -> Result<Vec<&[u8]>> {
        let text = |index| &self.text[self.start_of(index)..self.start_of(index + 1)];
        Ok(collect((0..self.pieces.len()).map(text))?)
    }

    pub fn checksum(&self) -> u32 {
        crc32fast::hash(&self.text)
    }
}

struct Cutter<'a> {
    sizes: Sizes,
    shard: Shard,
    /// The piece whose text is coming.
    open: Option<Piece>,
    each: &'a mut dyn FnMut(&Shard) -> Result<()>,
}

impl Cutter<'_> {
    /// The further bytes that the open piece may have.
    fn room(&self) -> usize {
        let used = self.shard.text.len() + self.shard.pieces.len() * self.sizes.piece;
        self.sizes.shard.saturating_sub(used)
    }

    fn close(&mut self) -> Result<()> {
        let (start, end) = (self.shard.start_of(self.shard.pieces.len()), self.shard.text.len());
        match self.open.take() {
            Some(piece) if end - start >= self.sizes.shape.window => {
                push(&mut self.shard.pieces, Piece { end: end as u32, ..piece })?
            }
            _ => self.shard.text.truncate(start),
        }
        Ok(())
    }

    /// Hands the shard on, and begins the next with its last `kept` bytes.
    fn flush(&mut self, kept: usize) -> Result<()> {
        if !self.shard.pieces.is_empty() {
            (self.each)(&self.shard)?;
        }
        self.shard.text.drain(..self.shard.text.len() - kept);
        self.shard.pieces.clear();
        Ok(())
    }

    fn add(
        &mut self,
        part: u32,
        Chunk { document, mut offset, mut bytes }: Chunk<'_>,
    ) -> Result<()> {
        let window = self.sizes.shape.window;
        while !bytes.is_empty() {
            if self.open.is_none_or(|open| (open.part, open.document) != (part, document)) {
                self.close()?;
                if self.room() < window {
                    self.flush(0)?;
                }
                self.open = Some(Piece { end: 0, part, document, offset });
            } else if self.room() == 0 {
                self.close()?;
                self.flush(window - 1)?;
                self.open =
                    Some(Piece { end: 0, part, document, offset: offset + 1 - window as u64 });
            }
            let (taken, rest) = bytes.split_at(bytes.len().min(self.room()));
            let text = &mut self.shard.text;
            if text.capacity() - text.len() < taken.len() {
                let wanted = (2 * text.len() + taken.len()).min(self.sizes.shard);
                text.try_reserve_exact(wanted - text.len())?;
            }
            text.extend_from_slice(taken);
            (offset, bytes) = (offset + taken.len() as u64, rest);
        }
        Ok(())
    }
}

/// Gives `each` the shards of the task's source. It gives a tally for each part.
pub fn each(task: Task<'_>, each: &mut dyn FnMut(&Shard) -> Result<()>) -> Result<Vec<Tally>> {
    let mut cutter = Cutter { sizes: task.sizes(), shard: Shard::default(), open: None, each };
    let parts = &task.layout.parts[task.layout.sources[task.number].clone()];
    let tallies = (0..).zip(parts).map(|(index, part)| {
        task.reader().read(part.file, part.range.clone(), &mut |chunk| cutter.add(index, chunk))
    });
    let tallies = tallies.collect::<Result<_>>()?;
    cutter.close()?;
    cutter.flush(0).map(|()| tallies)
}
