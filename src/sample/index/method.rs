//! The two ways to read a set from an index, and the choice between them.

use super::thin;
use crate::base::rule::Rule;
use crate::sample::recompression::schedule;
use crate::sample::window::LEAST_TAU;

/// Every set has fewer than this many times `n / tau` positions.
const SIZE_FACTOR: usize = 70;

/// How an [`Index`](crate::Index) chooses positions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Method {
    /// Only boundaries that are the least in a window: about `1.7 n / tau` on real text. The
    /// classic set stands in when tau is under 3, or when this one would reach `70 n / tau`.
    #[default]
    Thin,
    /// The paper's rule, every boundary of one level: about ten times as many.
    Classic,
}

impl Method {
    /// The method that is tried first when this one is asked for.
    pub(super) fn at(self, tau: usize) -> Self {
        if tau < LEAST_TAU { Self::Classic } else { self }
    }

    /// The stage whose level it reads.
    pub(super) fn stage(self, tau: usize) -> usize {
        match self {
            Self::Thin => thin::stage(tau),
            Self::Classic => schedule::classic_stage(tau),
        }
    }

    /// Whether its set must be counted before it is used.
    pub(super) fn needs_count(self, tau: usize) -> bool {
        // Up to `SIZE_FACTOR`, even all positions are few enough.
        self == Self::Thin && tau > SIZE_FACTOR
    }

    /// Whether the classic set must stand in for one of `size` positions in `len` symbols.
    pub(super) fn is_too_large(self, tau: usize, size: usize, len: usize) -> bool {
        self.needs_count(tau)
            && size > 0
            && (size as u64).saturating_mul(tau as u64) >= SIZE_FACTOR as u64 * len as u64
    }

    /// Its rules on the hashed cut, on the greedy one, and after a fallback.
    pub(super) fn rules(self) -> [Rule; 3] {
        match self {
            Self::Thin => [Rule::Thin, Rule::ThinGreedy, Rule::ThinFallback],
            Self::Classic => [Rule::Classic, Rule::ClassicGreedy, Rule::ClassicFallback],
        }
    }
}
