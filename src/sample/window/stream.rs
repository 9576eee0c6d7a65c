//! A rule on a stream that arrives in chunks. The public scanners are made of this.
//!
//! A position depends only on its context, so the stream is sampled as a series of short texts that
//! overlap by `2 tau - 1` symbols:
//!
//! ```text
//! push a short chunk:  copy it to the buffer; once tau positions there have a context, sample them
//! push a long chunk:   copy its first 2 tau - 1 symbols, and sample the buffer;
//!                      sample the chunk where it lies;
//!                      keep its last 2 tau - 1 symbols in the buffer
//! ```

use core::marker::PhantomData;
use core::ops::Range;

use super::contexts::all_positions;
use super::roller::Carry;
use super::sampler::{Sample, Sampling};
use crate::base::arch::{Backend, Cpu};
use crate::base::bits::{self, NoRoom, OrBug};
use crate::base::error::Error;
use crate::base::text::Text;

/// The least bytes that a `Scanner` needs for `tau` and symbols of `bits` bits: room for
/// `3 * tau + 8` symbols.
pub const fn buffer_len(tau: usize, bits: u32) -> usize {
    tau.saturating_mul(3).saturating_add(8).div_ceil(8).saturating_mul(bits as usize)
}

#[derive(Clone)]
pub(crate) struct Stream<R, S, const BITS: u32, const WORD: u32> {
    rule: PhantomData<R>,
    buffer: S,
    pub(crate) tau: usize,
    cpu: Cpu,
    /// Where in the stream the buffer's first symbol lies.
    origin: u64,
    /// Counted from there: the first position that is not decided, and the end of the symbols.
    start: u32,
    end: usize,
    carry: Carry,
}

impl<R, S, const BITS: u32, const WORD: u32> Stream<R, S, BITS, WORD> {
    /// The number of symbols so far.
    pub(crate) fn len(&self) -> u64 {
        self.origin + self.end as u64
    }
}

impl<R: Sampling, S: AsMut<[u8]>, const BITS: u32, const WORD: u32> Stream<R, S, BITS, WORD> {
    pub(crate) fn new(tau: usize, mut buffer: S) -> Result<Self, Error> {
        let (needed, available) = (buffer_len(tau, BITS), buffer.as_mut().len());
        if tau == 0 {
            Err(Error::ZeroTau)
        } else if available < needed || tau > usize::MAX / 32 {
            Err(NoRoom { needed, available }.into())
        } else {
            Ok(Self {
                rule: PhantomData,
                buffer,
                tau,
                cpu: Cpu::new(None)?,
                origin: 0,
                start: 0,
                end: 0,
                carry: Carry::default(),
            })
        }
    }

    pub(crate) fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        Ok(Self { cpu: Cpu::new(Some(backend))?, ..self })
    }

    pub(crate) fn push(&mut self, chunk: Text<'_, BITS, WORD>, mut found: impl FnMut(u64)) {
        let (len, overlap) = (chunk.len(), 2 * self.tau - 1);
        if len / 8 < self.tau {
            self.hold(chunk, 0..len, &mut found);
            if self.end - self.start as usize >= overlap + self.tau {
                self.decide(&mut found);
            }
        } else {
            let origin = self.len();
            self.hold(chunk, 0..overlap, &mut found);
            self.decide_for(0, &mut found);
            report::<R, _, _>(chunk, self.tau, self.cpu, 0, origin, &mut self.carry, &mut found);
            (self.origin, self.start, self.end) = (origin + (len - overlap) as u64, 0, 0);
            self.hold(chunk, len - overlap..len, &mut found);
        }
    }

    /// The symbols that the buffer has room for.
    fn capacity(&mut self) -> usize {
        (self.buffer.as_mut().len() / BITS as usize).min(usize::MAX / 32) * 8
    }

    /// Reports the samples whose contexts are in the buffer, and makes room for tau more symbols.
    #[inline(always)]
    pub(crate) fn decide(&mut self, found: &mut dyn FnMut(u64)) {
        self.decide_for(self.tau, found);
    }

    /// The same, with room for `more` symbols.
    fn decide_for(&mut self, more: usize, found: &mut dyn FnMut(u64)) {
        let text = Text::<BITS, WORD>::from_packed(self.buffer.as_mut(), self.end);
        let Some(text) = text.ok().none_is_bug() else { return };
        let start = self.start as usize;
        let start =
            report::<R, _, _>(text, self.tau, self.cpu, start, self.origin, &mut self.carry, found);
        match u32::try_from(start) {
            Ok(start) if self.end + more <= self.capacity() => self.start = start,
            _ => {
                // Eight symbols take whole bytes.
                let dropped = start / 8 * 8;
                let [from, end] = [dropped, self.end].map(Text::<BITS, WORD>::packed_len);
                bits::shift_bytes_down(self.buffer.as_mut().get_mut(..end).or_bug(), from);
                self.origin += dropped as u64;
                (self.start, self.end) = ((start - dropped) as u32, self.end - dropped);
            }
        }
    }

    /// Appends `part` of `chunk` to the buffer, deciding positions whenever it is full.
    fn hold(
        &mut self,
        chunk: Text<'_, BITS, WORD>,
        mut part: Range<usize>,
        found: &mut dyn FnMut(u64),
    ) {
        let (bytes, capacity) = (BITS as usize / 8, self.capacity());
        while part.start < part.end && capacity > 2 * self.tau + 7 {
            if self.end >= capacity {
                self.decide(found);
            }
            let (buffer, count) = (
                self.buffer.as_mut(),
                (part.end - part.start).min(capacity.saturating_sub(self.end)),
            );
            if BITS.is_multiple_of(8) {
                let from = chunk.as_packed().get(bytes * part.start..bytes * (part.start + count));
                let to = buffer.get_mut(bytes * self.end..);
                bits::copy_bytes(to.or_bug(), from.or_bug());
            } else {
                chunk.append_to(buffer, self.end, part.start..part.start + count);
            }
            self.end += count;
            part.start += count;
        }
    }
}

/// Reports the samples of `text` from `start` on, plus `origin`. Gives the first position that has
/// no context yet.
#[inline(never)]
fn report<R: Sampling, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    cpu: Cpu,
    start: usize,
    origin: u64,
    carry: &mut Carry,
    found: &mut dyn FnMut(u64),
) -> usize {
    let end = all_positions(text.len(), tau).map_or(start, |all| all.end);
    if start < end {
        let found = |position| found(origin + position as u64);
        *carry = R::Sampler::visit(text, tau, cpu, start..end, *carry, found);
    }
    end
}
