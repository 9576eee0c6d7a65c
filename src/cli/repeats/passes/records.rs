//! What the stages write for each other. A position counts through the text of its shard.

use bytemuck::{Pod, Zeroable};

use crate::search::repeats::shape::Shape;

/// A sample's reach, rounded up to eight bits.
#[derive(Clone, Copy)]
pub struct Reach {
    lost_bits: u32,
}

impl Reach {
    pub fn new(shape: Shape) -> Self {
        Self { lost_bits: (usize::BITS - shape.slack.leading_zeros()).saturating_sub(8) }
    }

    pub fn code(self, reach: u32) -> u8 {
        (reach >> self.lost_bits) as u8
    }

    pub fn of(self, code: u8) -> u32 {
        ((u32::from(code) + 1) << self.lost_bits) - 1
    }
}

/// A sample that `survey` exports.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Export {
    /// The low byte is the reach, in place of the hash's.
    hash: u64,
    pub position: u32,
}

impl Export {
    pub fn new(hash: u64, position: u32, reach: u8) -> Self {
        Self { hash: hash & !0xff | u64::from(reach), position }
    }

    pub fn hash(self) -> u64 {
        self.hash & !0xff
    }

    pub fn reach(self) -> u8 {
        self.hash as u8
    }
}

/// A home has so many bits.
pub const HOME_BITS: u32 = 24;

/// A sample whose surroundings `match` wants sent to a home. Requests sort by their homes, and then by position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct Request(u64);

impl Request {
    pub fn new(home: u32, position: u32, reach: u8) -> Self {
        Self(u64::from(home) << (64 - HOME_BITS) | u64::from(position) << 8 | u64::from(reach))
    }

    pub fn home(self) -> u32 {
        (self.0 >> (64 - HOME_BITS)) as u32
    }

    pub fn position(self) -> u32 {
        (self.0 >> 8) as u32
    }

    pub fn reach(self) -> u8 {
        self.0 as u8
    }
}

/// Some bytes of a shard. These sort as the corpus does.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Place {
    pub shard: u32,
    pub start: u32,
    pub end: u32,
}

impl Place {
    pub fn len(self) -> usize {
        self.end.saturating_sub(self.start) as usize
    }

    /// These bytes of it.
    pub fn part(self, start: usize, end: usize) -> Self {
        Self { start: self.start + start as u32, end: self.start + end as u32, ..self }
    }
}

/// A stretch is its [`Place`], and then its text.
pub const STRETCH_HEAD: usize = size_of::<Place>();

/// What a shard holds of a document.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Piece {
    /// Where it ends in the shard. It starts where the one before ends.
    pub end: u32,
    /// The index of its part within the source, and that of its document within the part.
    pub part: u32,
    pub document: u64,
    /// Its start in the document.
    pub offset: u64,
}

/// The one of `count` slots for a `hash`.
pub fn slot_of(hash: u64, count: usize) -> usize {
    ((u128::from(hash) * count as u128) >> 64) as usize
}

/// A number whose high bits depend on all those of `number`.
pub fn mix(number: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let once = (number ^ number >> 32).wrapping_mul(ODD);
    (once ^ once >> 29).wrapping_mul(ODD)
}
