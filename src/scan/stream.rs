//! A rule on a stream that arrives in chunks: what the public scanners are made of.

use core::marker::PhantomData;
use core::ops::Range;

use super::buffer_len;
use super::priority::Local;
use super::roller::Memory;
use super::walk::Walk;
use crate::arch::{Backend, Cpu};
use crate::bits::{self, NoRoom};
use crate::error::Error;
use crate::pipeline::sampler;
use crate::text::Text;

#[derive(Clone)]
pub(crate) struct Stream<R, S, const BITS: u32, const WORD: u32> {
    rule: PhantomData<R>,
    buffer: S,
    pub(crate) tau: usize,
    cpu: Cpu,
    /// The stream's position of the buffer's first symbol.
    origin: u64,
    /// The buffer's first undecided position, and the end of its symbols.
    start: u32,
    end: usize,
    memory: Memory,
}

impl<R, S, const BITS: u32, const WORD: u32> Stream<R, S, BITS, WORD> {
    /// The symbols that have come.
    pub(crate) fn len(&self) -> u64 {
        self.origin + self.end as u64
    }
}

impl<R: Local, S: AsMut<[u8]>, const BITS: u32, const WORD: u32> Stream<R, S, BITS, WORD> {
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
                memory: Memory::default(),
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
            self.decide(&mut found);
            report::<R, _, _>(chunk, self.tau, self.cpu, 0, origin, &mut self.memory, &mut found);
            (self.origin, self.start, self.end) = (origin + (len - overlap) as u64, 0, 0);
            self.hold(chunk, len - overlap..len, &mut found);
        }
    }

    /// The symbols that the buffer has room for.
    fn capacity(&mut self) -> usize {
        (self.buffer.as_mut().len() / BITS as usize).min(usize::MAX / 32) * 8
    }

    /// Reports the buffer's positions, and makes room in it for the next batch.
    pub(crate) fn decide(&mut self, found: &mut dyn FnMut(u64)) {
        let Ok(text) = Text::<BITS, WORD>::from_packed(self.buffer.as_mut(), self.end) else {
            return;
        };
        let start = self.start as usize;
        let start = report::<R, _, _>(
            text,
            self.tau,
            self.cpu,
            start,
            self.origin,
            &mut self.memory,
            found,
        );
        match u32::try_from(start) {
            Ok(start) if self.end + self.tau <= self.capacity() => self.start = start,
            _ => {
                // Eight symbols take whole bytes.
                let dropped = start / 8 * 8;
                let [from, end] = [dropped, self.end].map(Text::<BITS, WORD>::packed_len);
                bits::shift_bytes_down(
                    self.buffer.as_mut().get_mut(..end).unwrap_or_default(),
                    from,
                );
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
                bits::copy(to.unwrap_or_default(), from.unwrap_or_default());
            } else {
                for (to, from) in (self.end..).zip(part.start..part.start + count) {
                    Text::<BITS, WORD>::append(buffer, to, chunk.symbol(from));
                }
            }
            self.end += count;
            part.start += count;
        }
    }
}

/// Reports the members of `text` from `start` on, and gives the first undecided position.
#[inline(never)]
fn report<R: Local, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    cpu: Cpu,
    start: usize,
    origin: u64,
    memory: &mut Memory,
    found: &mut dyn FnMut(u64),
) -> usize {
    let end = sampler::all_positions(text.len(), tau).map_or(start, |all| all.end);
    if start < end {
        let mut walk = Walk::<R, _, _>::new(text, tau, cpu, start..end, *memory);
        walk.visit(|position| found(origin + position as u64));
        *memory = walk.memory();
    }
    end
}
