//! The thin rule. Its anchors are the boundaries of one level of the index.
//!
//! For a small tau the dense kernel of [`crate::sample::window`] applies it. For a larger one, a query must
//! take time in the size of the set and not of the text, and works in three steps:
//!
//! | Step | File |
//! |---|---|
//! | List the anchors whose rank is under a threshold, from a shortlist, a tier or the depths. | `anchors`, `low_ranks` |
//! | Choose thresholds so that these *candidates* hold every window's least anchor. | `sieve` |
//! | Find the windows in which a candidate is the least and is at a place. | `winners`, with `rivals` |

mod anchors;
mod low_ranks;
#[cfg(vectors)]
mod rivals;
mod sieve;
mod winners;

use core::ops::Range;

pub(super) use anchors::{LevelAnchors, stage};
pub(super) use winners::Winners;

use crate::base::text::Text;
use crate::sample::recompression::{Levels, schedule};

/// Those of `centres` whose windows have their least anchor at a place.
pub(super) fn centres<'a, const BITS: u32, const WORD: u32>(
    text: Text<'a, BITS, WORD>,
    levels: &'a Levels<'a>,
    tau: usize,
    centres: Range<usize>,
) -> Winners<LevelAnchors<'a, BITS, WORD>> {
    let anchors = LevelAnchors::new(text, levels, tau);
    Winners::new(anchors, centres, tau - anchors::radius(tau), schedule::limit(stage(tau)) + 1)
}
