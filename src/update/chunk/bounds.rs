//! The lengths that chunks may have.

use core::fmt;

use super::valleys::RADIUS;

const LEAST_AVERAGE: usize = 64;
const GREATEST_MAX: usize = 1 << 28;

/// The least, average and greatest length of a chunk. All three decide where the cuts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Bounds {
    min: usize,
    average: usize,
    max: usize,
}

/// Why bounds were refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum BadBounds {
    /// The average is under 64.
    Average,
    /// The least length is 0, or over half the average.
    Min,
    /// The greatest length is under one and a half averages, or over 2^28.
    Max,
}

impl Bounds {
    /// Bounds with these lengths.
    ///
    /// # Errors
    ///
    /// [`BadBounds`]. Cuts that depend on their surroundings alone cannot be more even than that.
    pub const fn new(min: usize, average: usize, max: usize) -> Result<Self, BadBounds> {
        if average < LEAST_AVERAGE {
            Err(BadBounds::Average)
        } else if max > GREATEST_MAX || max < average.saturating_add(average.div_ceil(2)) {
            Err(BadBounds::Max)
        } else if min == 0 || min > average / 2 {
            Err(BadBounds::Min)
        } else {
            Ok(Self { min, average, max })
        }
    }

    /// From a quarter of `average` to four times that.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub const fn around(average: usize) -> Result<Self, BadBounds> {
        Self::new(average / 4, average, average.saturating_mul(4))
    }

    /// No chunk but the last is shorter.
    pub const fn min(self) -> usize {
        self.min
    }

    /// About the mean length, on ordinary data.
    pub const fn average(self) -> usize {
        self.average
    }

    /// No chunk is longer.
    pub const fn max(self) -> usize {
        self.max
    }

    /// How far from a chunk's start, on either side, a byte can move its end.
    pub const fn reach(self) -> usize {
        self.max + self.gap() + self.behind()
    }

    /// The least bytes that a [`Chunker`](super::Chunker) needs: about ten averages, by default.
    pub const fn buffer_len(self) -> usize {
        2 * self.reach() + self.behind()
    }

    /// How far a valley's window reaches. A low greatest length adds cuts, so there must be fewer.
    pub(super) const fn half(self) -> usize {
        self.average / 2 + (2 * self.average).saturating_sub(self.max) / 10
    }

    /// The bytes before a chunk that can move its end.
    pub(super) const fn behind(self) -> usize {
        self.half() + RADIUS
    }

    /// The bytes that a forced cut leaves before the next valley, or the end.
    pub(super) const fn gap(self) -> usize {
        if self.min > RADIUS { self.min } else { RADIUS }
    }
}

impl fmt::Display for BadBounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Average => "the average length must be at least 64",
            Self::Min => "the least length must be from 1 to half the average",
            Self::Max => "the greatest length must be from one and a half averages to 2^28",
        })
    }
}

impl core::error::Error for BadBounds {}
