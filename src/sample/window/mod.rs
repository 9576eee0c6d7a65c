//! Every way to find the least anchor of a window. A rule says *what* wins; this folder says *how* it
//! is found.
//!
//! # The idea
//!
//! A rule calls some positions *anchors*, and gives each a *priority* that depends only on the
//! `radius` symbols to each side of it. The context of a position `i` has `2 tau` symbols. The anchors
//! that those symbols decide are its *window*: all within `reach = tau - radius` of the *centre*
//! `i + tau`. A window has three *places*: its first position, its centre and its last position.
//!
//! **`i` is sampled if the least priority of its window is at one of the three places.**
//!
//! With tau = 4 and a radius of 1, the reach is 3. Here are twelve anchors, and the windows of the
//! first six positions. `|` is a place, and `*` the least anchor:
//!
//! ```text
//! anchor     1  2  3  4  5  6  7  8  9 10 11 12
//! priority   6  8  5  2  9  7  4  8  6  3  1  5
//!
//! i = 0      |  -  - |*| -  -  |                    sampled: the least is at the centre
//! i = 1         |  -  *  |  -  -  |
//! i = 2            |  *  -  |  -  -  |
//! i = 3              |*| -  -  |  -  -  |           sampled: it is at the first place
//! i = 4                  |  -  -  |  -  - |*|       sampled: it is at the last place
//! i = 5                     |  -  -  |  -  *  |
//! ```
//!
//! Equal contexts have equal windows, so they are sampled alike. An anchor that stays the least passes
//! a place every `reach` steps, so no `tau` positions in a row go unsampled. In a long run that would
//! sample too many, so there the run's two ends are sampled instead: see [`contexts`].
//! `docs/rules.md` has the proof.
//!
//! A priority is a 16-bit *rank*, which is quick to compute for many positions at once, and then a
//! *tie-break*, which is computed only where two ranks are equal.
//!
//! # Which way runs when
//!
//! All ways give the same positions, so the thresholds change only the speed. The first row that
//! fits is taken. [`dispatch`] chooses for the rules with no index, and `index/positions.rs` for the
//! thin rule, whose own two ways are in `index/thin/`. The bitscan rules have ways of their own in
//! `bitscan/`, and come here only for what those leave.
//!
//! | Rule | Way | Needs vectors | Runs when | How it works |
//! |---|---|---|---|---|
//! | scan, canonical | `roller::BlockMinima` | yes | tau from [`BLOCK_MINIMA_TAU`] = 176; for canonical from 256 | follows the least anchor, and skips blocks whose least rank is too high |
//! | | `dense::Dense` | yes | tau from [`LEAST_TAU`] = 3, and symbols of up to 8 bits | decides every window, a vector of them at a time |
//! | | `roller::RankBuffer` | no | tau from 3 to [`RANK_BUFFER_MAX_TAU`] = 79, symbols of up to 8 bits, over [`RANK_BUFFER_LEAST_WINDOWS`] = 8 times tau positions, and not `cfg(small)` | follows the least anchor in a buffer of ranks |
//! | | `roller::Scalar` | no | otherwise | follows the least anchor, and computes each rank as it reads it |
//! | thin | `dense::Dense` | yes | tau up to [`DENSE_MAX_TAU`] = 256, symbols of up to 8 bits, and no shortlist for the level | as above |
//! | | `rivals` | yes | a reach up to [`RIVALS_MAX_REACH`] = 16,383, up to [`RIVALS_MAX_IN_WINDOW`] = 32 candidates in a window, and up to [`RIVALS_MAX_TIES`] = 48 open ties in a batch | compares each candidate with its neighbours, all at once |
//! | | `winners` | no | otherwise | links the candidates on a stack |
//!
//! # The files
//!
//! | File | Holds |
//! |---|---|
//! | [`rule`] | what a rule must supply |
//! | [`contexts`] | which positions have a context, and what a run does to them |
//! | `dense`, [`roller`] | the ways |
//! | [`sampler`] | what the public calls ask of a rule: one iterator |
//! | [`dispatch`] | the choice among the ways, as that iterator |
//! | [`collect`], [`stream`] | that iterator into a list, and over chunks of a stream |
//! | [`public`] | macros for the public types that every rule has |

pub(crate) mod collect;
pub(crate) mod contexts;
#[cfg(vectors)]
pub(crate) mod dense;
pub(crate) mod dispatch;
pub(crate) mod public;
pub(crate) mod roller;
pub(crate) mod rule;
pub(crate) mod sampler;
pub(crate) mod stream;
#[cfg(test)]
mod tests;

/// Below this tau no radius fits in `tau / 3`. All priorities then tie, and every position is sampled.
pub(crate) const LEAST_TAU: usize = 3;

/// From this tau on, a window is so long that skipping blocks beats deciding every window.
#[cfg(vectors)]
pub(crate) const BLOCK_MINIMA_TAU: usize = 176;

/// Past this tau, the dense kernel's buffer would hold too few windows.
#[cfg(vectors)]
pub(crate) const DENSE_MAX_TAU: usize = 256;

/// Past this tau, a window would take so much of the rank buffer that it is refilled too often.
#[cfg(not(small))]
const RANK_BUFFER_MAX_TAU: usize = 79;

/// For fewer positions than this many times tau, filling the rank buffer does not pay.
#[cfg(not(small))]
const RANK_BUFFER_LEAST_WINDOWS: usize = 8;

/// Up to this reach, twice a window's length fits in a 16-bit lane.
#[cfg(vectors)]
pub(crate) const RIVALS_MAX_REACH: usize = (1 << 14) - 1;

/// Each candidate in a window costs a pass over the batch, so for more a stack is faster.
#[cfg(vectors)]
pub(crate) const RIVALS_MAX_IN_WINDOW: usize = 32;

/// A stack needs fewer tie-breaks, so it is also faster if more pairs than this have equal ranks.
#[cfg(vectors)]
pub(crate) const RIVALS_MAX_TIES: u32 = 48;
