//! Chunks of a stream.

use core::fmt;

use super::{Bounds, ends};
use crate::base::bits::{self, NoRoom, OrBug};

/// Cuts a stream that arrives in parts of any size, in linear time.
///
/// `S` holds the stream's last bytes: an array, a lent `&mut [u8]`, or a `Vec`. The cuts do not
/// depend on its size. It reports offsets, so keep the bytes yourself if you need them.
#[derive(Clone)]
pub struct Chunker<S> {
    bounds: Bounds,
    buffer: S,
    /// The stream's offset of the buffer's first byte.
    origin: u64,
    /// The last cut in the buffer, and the end of its bytes.
    start: usize,
    len: usize,
}

impl<S: AsMut<[u8]>> Chunker<S> {
    /// A chunker at the start of a stream.
    ///
    /// # Errors
    ///
    /// [`NoRoom`] if `buffer` is shorter than [`Bounds::buffer_len`].
    pub fn new(bounds: Bounds, mut buffer: S) -> Result<Self, NoRoom> {
        let (needed, available) = (bounds.buffer_len(), buffer.as_mut().len());
        if available < needed {
            return Err(NoRoom { needed, available });
        }
        Ok(Self { bounds, buffer, origin: 0, start: 0, len: 0 })
    }

    /// Takes the stream's next bytes, and calls `found` with the end of each chunk that is settled.
    ///
    /// An end is reported before [`Bounds::buffer_len`] more bytes have come. A part that is a few
    /// times that long is read in place.
    pub fn push(&mut self, part: &[u8], mut found: impl FnMut(u64)) {
        let (bounds, first, mut rest) = (self.bounds, self.origin + self.len as u64, part);
        while !rest.is_empty() {
            let free = self.buffer.as_mut().get_mut(self.len..bounds.buffer_len()).or_bug();
            let count = free.len().min(rest.len());
            bits::copy(free, rest.split_off(..count).or_bug());
            self.len += count;
            if count < free.len() {
                return;
            }
            let held = self.buffer.as_mut().get_mut(..self.len).or_bug();
            let start = settle(held, self.origin, self.start, bounds, &mut found);
            let dropped = start.saturating_sub(bounds.behind());
            bits::shift_bytes_down(held, dropped);
            (self.origin, self.start, self.len) =
                (self.origin + dropped as u64, start - dropped, self.len - dropped);

            if self.origin >= first && rest.len() > bounds.buffer_len() {
                let start = (self.origin - first) as usize + self.start;
                let start = settle(part, first, start, bounds, &mut found);
                let dropped = start.saturating_sub(bounds.behind());
                (self.origin, self.start, self.len) = (first + dropped as u64, start - dropped, 0);
                rest = part.get(dropped..).or_bug();
            }
        }
    }

    /// Ends the stream: reports the last chunks, and gives the stream's length.
    pub fn finish(mut self, mut found: impl FnMut(u64)) -> u64 {
        let held = self.buffer.as_mut().get(..self.len).or_bug();
        ends(held, self.start, self.bounds).for_each(|end| found(self.origin + end as u64));
        self.origin + self.len as u64
    }
}

/// Reports the ends after `start` that no later byte can move, and gives the last.
#[inline(never)]
fn settle(
    data: &[u8],
    origin: u64,
    mut start: usize,
    bounds: Bounds,
    found: &mut dyn FnMut(u64),
) -> usize {
    let mut ends = ends(data, start, bounds);
    while data.len().saturating_sub(start) >= bounds.reach()
        && let Some(end) = ends.next()
    {
        found(origin + end as u64);
        start = end;
    }
    start
}

impl<S> fmt::Debug for Chunker<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chunker").field("bounds", &self.bounds).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<S> defmt::Format for Chunker<S> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Chunker {{ bounds: {}, .. }}", self.bounds);
    }
}
