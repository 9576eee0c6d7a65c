//! The samples of a piece of a document. Each window has one at an offset that its bytes decide, or lies in a run
//! between two windows that have.
//!
//! A window with no sample of the synchronizing set lies in a run. Its sample is then the first place where the least
//! rotation of the run's period starts. Two windows of a run are equal if they are whole periods apart, so a run needs
//! such samples only where a range of repeats can start or end, and often enough between to fill that range.

use alloc::vec::Vec;
use core::ops::Range;

use super::shape::Shape;
use crate::base::bits::{OrBug, Workspace};
use crate::base::error::Error;
use crate::base::text::Bytes;
use crate::base::text::compare::is_blank;
use crate::base::text::period::period;
use crate::sample::{bitscan, scan};

/// A sample, which is the first one of the windows that start up to `reach` bytes before it.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub(crate) at: usize,
    pub(crate) reach: usize,
}

#[derive(Default)]
pub(crate) struct Sampler {
    /// Those of the synchronizing set.
    listed: Vec<u32>,
    samples: Vec<Sample>,
}

impl Sampler {
    /// The samples for all windows of `text`, which has at least one. They come in no order, and some twice.
    pub(crate) fn samples(&mut self, text: &[u8], shape: Shape) -> Result<&[Sample], Error> {
        let (Self { listed, samples }, tau) = (self, shape.tau);
        samples.clear();
        if tau == 0 {
            add_all(text, 0..text.len(), shape, samples)?;
        } else if tau >= 3 && is_blank(text) {
            add_all(text, 0..0, shape, samples)?;
        } else if text.len() > u32::MAX as usize {
            add_all(text, bitscan::positions(Bytes::new(text), tau)?, shape, samples)?;
        } else {
            let append = if tau < bitscan::FASTER_TAU { scan::append } else { bitscan::append };
            listed.clear();
            append(Bytes::new(text), tau, listed)?;
            add_all(text, listed.iter().map(|&at| at as usize), shape, samples)?;
        }
        Ok(samples)
    }
}

/// Adds the members of the synchronizing `set` that some window needs, and samples for the runs between them.
fn add_all(
    text: &[u8],
    set: impl Iterator<Item = usize>,
    shape: Shape,
    samples: &mut Vec<Sample>,
) -> Result<(), Error> {
    // The windows before `first` are served.
    let (mut first, windows) = (0, text.len() - shape.window + 1);
    for at in set {
        if at - first > shape.slack {
            add_run(text, first..at - shape.slack, shape, samples)?;
        }
        Workspace::push(samples, Sample { at, reach: shape.slack.min(at - first) })?;
        first = at + 1;
        if first >= windows {
            return Ok(());
        }
    }
    add_run(text, first..windows, shape, samples)
}

/// Adds the samples for these `windows`, which lie in one run.
#[cold]
fn add_run(
    text: &[u8],
    windows: Range<usize>,
    shape: Shape,
    samples: &mut Vec<Sample>,
) -> Result<(), Error> {
    let (Range { start, end }, most) = (windows, shape.tau / 3);
    let Some(period) = period(Bytes::new(text), start..start + 2 * most, most).none_is_bug() else {
        return Ok(());
    };
    let origin = start + least_rotation(text.get(start..start + 2 * period).or_bug());
    let sample_of = |window: usize| window + (origin + period - window % period) % period;

    // A turn is one period of windows. The first turn has every window of the run, and the second is repeated.
    let between = (start + period..end).step_by(shape.window - period);
    for turn in [start, end.saturating_sub(period).max(start)].into_iter().chain(between) {
        let [first, last] = [turn, (turn + period).min(end) - 1].map(sample_of);
        Workspace::push(samples, Sample { at: first, reach: period - 1 })?;
        if last != first {
            Workspace::push(samples, Sample { at: last, reach: period - 1 })?;
        }
    }
    Ok(())
}

/// Where the least rotation of a primitive string starts, given that string `twice`.
fn least_rotation(twice: &[u8]) -> usize {
    let (text, len) = (Bytes::new(twice), twice.len() / 2);
    // Every other start before `rival` has lost. One that loses after some equal bytes takes as many with it.
    let (mut best, mut rival) = (0, 1);
    while rival < len {
        let equal = text.common_prefix(best, rival, len);
        if twice.get(best + equal) < twice.get(rival + equal) {
            rival += equal + 1;
        } else {
            best = rival.max(best + equal + 1);
            rival = best + 1;
        }
    }
    best
}
