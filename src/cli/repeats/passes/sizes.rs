//! How much a task can hold of each thing, whatever the text.

use super::records::STRETCH_HEAD;
use crate::search::repeats::shape::Shape;

/// The bytes that a search may take for each sample, and for each document.
const FOR_SAMPLE: usize = 80;
const FOR_DOCUMENT: usize = 250;

/// Positions within a shard have 32 bits.
const LARGEST_SHARD: usize = 1 << 30;

/// The greatest `L`. A shard holds several windows.
pub const LONGEST_WINDOW: usize = LARGEST_SHARD / 8;

#[derive(Clone, Copy)]
pub struct Sizes {
    pub shape: Shape,
    /// The bytes that a task may hold. An eighth of them is for reading lines, or for collecting results.
    pub room: usize,
    /// The bytes of text in a shard. Each piece of a document but one counts as `piece` more.
    pub shard: usize,
    pub piece: usize,
    /// The bytes of the stretches that are compared at once, and of the text of one.
    pub batch: u64,
    pub stretch: usize,
}

/// What the search of a byte takes, in eighths of a byte: the byte, a bit, and its share of a sample.
fn eighths(shape: Shape) -> usize {
    9 + 8 * FOR_SAMPLE / shape.spacing()
}

impl Sizes {
    pub fn new(room: usize, min_len: usize) -> Self {
        let shape = Shape::new(min_len);
        let (for_search, eighths) = (room as u64 * 7, eighths(shape));
        let for_stretches = eighths + 8 * FOR_DOCUMENT / (min_len + STRETCH_HEAD);
        let batch = (for_search / for_stretches as u64)
            .min(LARGEST_SHARD as u64)
            .max(2 * (2 * min_len + STRETCH_HEAD) as u64);
        Self {
            shape,
            room,
            shard: (for_search / eighths as u64).clamp(2 * min_len as u64, LARGEST_SHARD as u64)
                as usize,
            piece: 8 * FOR_DOCUMENT / eighths,
            batch,
            stretch: (batch as usize / 4).clamp(2 * min_len, min_len.saturating_mul(128)),
        }
    }

    /// The least room in which a shard holds several windows.
    pub fn least_room(min_len: usize) -> u64 {
        (min_len as u64 * eighths(Shape::new(min_len)) as u64).max(4 << 20)
    }

    /// The room in which the sections that tasks read have about `section` bytes, for so much `text`.
    pub fn room_for_sections(section: u64, text: u64, min_len: usize) -> u64 {
        (u128::from(section * eighths(Shape::new(min_len)) as u64 / 8) * u128::from(text)).isqrt()
            as u64
    }

    /// The bytes of a table of hashes. It is one block, so it cannot use the gaps that earlier tasks left in the heap.
    pub fn table(self) -> usize {
        self.room / 2
    }

    /// The bytes of exports whose hashes that table takes with ease.
    pub fn exports(self) -> u64 {
        self.table() as u64
    }
}
