//! Cutting bytes that are all in memory.

use core::fmt;
use core::iter::FusedIterator;

use super::bounds::Bounds;
use super::valleys::{self, RADIUS, Valleys};
use crate::base::arch::Cpu;
use crate::base::text::Bytes;

/// The ends of the chunks of `data`, of which the first begins at `start`, in linear time.
///
/// Give 0 as the `start`, or a cut that is known. A chunk's end depends only on its start and on the
/// bytes within [`Bounds::reach`] of that. So two searches that meet at a cut agree from there on,
/// and threads can begin anywhere.
///
/// ```
/// use tausync::chunk::{self, Bounds};
///
/// # let data = include_bytes!("../../../examples/data/logbook.txt");
/// let bounds = Bounds::around(128)?;
/// let ends: Vec<_> = chunk::ends(data, 0, bounds).collect();
/// assert_eq!(ends.last(), Some(&data.len()));
/// assert_eq!(chunk::ends(data, ends[2], bounds).next(), Some(ends[3]));
/// # Ok::<(), chunk::BadBounds>(())
/// ```
pub fn ends(data: &[u8], start: usize, bounds: Bounds) -> Ends<'_> {
    let (cpu, start) = (Cpu::new(None).unwrap_or(Cpu::Portable), start.min(data.len()));
    let valleys = Valleys::new(Bytes::new(data), cpu, bounds.half(), start + bounds.min());
    Ends { data, cpu, bounds, start, next: start, valleys }
}

/// What [`ends`] finds, in increasing order. The last is the end of the data.
#[derive(Clone)]
pub struct Ends<'a> {
    data: &'a [u8],
    cpu: Cpu,
    bounds: Bounds,
    start: usize,
    /// The next valley or the end of the data, once it lies past `start`.
    next: usize,
    valleys: Valleys<'a>,
}

impl Ends<'_> {
    /// The cut in a stretch with no valley: the least anchor from an average length on.
    fn forced(&self) -> usize {
        let Self { data, bounds, start, .. } = *self;
        let latest = (start + bounds.max().min(2 * bounds.average())).min(self.next - bounds.gap());
        let range = latest.min(start + bounds.average())..latest + 1;
        valleys::least(Bytes::new(data), self.cpu, range.clone()).unwrap_or_else(|| {
            // This is a run with a short period. Cuts at one phase make its chunks equal.
            let phases = range.take(2 * RADIUS / 3);
            phases
                .min_by_key(|&at| data.get(at..).and_then(<[u8]>::first_chunk::<RADIUS>))
                .unwrap_or(latest)
        })
    }
}

impl Iterator for Ends<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        if self.start == self.data.len() {
            return None;
        } else if self.start == self.next {
            self.next = self.valleys.next().unwrap_or(self.data.len());
        }
        self.start =
            if self.next - self.start > self.bounds.max() { self.forced() } else { self.next };
        Some(self.start)
    }
}

impl FusedIterator for Ends<'_> {}

impl fmt::Debug for Ends<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ends").field("start", &self.start).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Ends<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Ends {{ start: {}, .. }}", self.start);
    }
}
