//! The encoding half of the arithmetic coder.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use crate::base::bits::{NoRoom, Workspace};
use crate::update::tsp::coder::{Coder, LEAST_RANGE, crc, split, stored_bits};

/// The bytes that are gathered for one call of the sink.
const BATCH: usize = 1 << 16;

/// Takes the patch's next bytes, and how many of the new file are done.
pub(super) type Sink<'a> = &'a mut dyn FnMut(&[u8], usize) -> ControlFlow<()>;

pub(super) struct Encoder<'a> {
    /// The start of the range. Bit 32 is a carry into the bytes that are held back.
    low: u64,
    range: u32,
    /// What a carry could still change: a byte, and after it a number of bytes 0xff.
    held: (Option<u8>, u64),
    /// That of the bytes before those.
    crc: u16,
    batch: Vec<u8>,
    sink: Sink<'a>,
    /// The bytes of the patch that have left the batch.
    sent: usize,
    /// The bytes of the new file that are done.
    pub(super) done: usize,
    /// What the sink last said. After a break it is not called again.
    pub(super) flow: ControlFlow<()>,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(sink: Sink<'a>) -> Result<Self, NoRoom> {
        let (mut batch, flow) = (Vec::new(), ControlFlow::Continue(()));
        Workspace::reserve(&mut batch, BATCH)?;
        Ok(Self {
            low: 0,
            range: u32::MAX,
            held: (None, 0),
            crc: 0,
            batch,
            sink,
            sent: 0,
            done: 0,
            flow,
        })
    }

    /// Writes a byte as it is.
    pub(super) fn put(&mut self, byte: u8) {
        if self.batch.len() == BATCH {
            self.flush();
        }
        self.batch.push(byte);
        self.crc = crc(self.crc, byte);
    }

    pub(super) fn flush(&mut self) {
        if self.flow.is_continue() {
            self.flow = (self.sink)(&self.batch, self.done);
        }
        self.sent += self.batch.len();
        self.batch.clear();
    }

    /// About the length of the patch so far.
    pub(super) fn len(&self) -> usize {
        self.sent + self.batch.len()
    }

    /// Moves the top byte of `low` out.
    fn shift(&mut self) {
        let (carry, top) = ((self.low >> 32) as u8, (self.low >> 24) as u8);
        if carry == 0 && top == 0xff {
            self.held.1 += 1;
        } else {
            let (byte, ones) = core::mem::replace(&mut self.held, (Some(top), 0));
            byte.into_iter().for_each(|byte| self.put(byte.wrapping_add(carry)));
            (0..ones).for_each(|_| self.put(0xff_u8.wrapping_add(carry)));
        }
        self.low = (self.low % u64::from(LEAST_RANGE)) << 8;
    }

    #[inline(always)]
    fn narrow(&mut self, start: u32, len: u32) {
        (self.low, self.range) = (self.low + u64::from(start), len);
        while self.range < LEAST_RANGE {
            self.range <<= 8;
            self.shift();
        }
    }

    /// Ends with four bytes that lie in the range, whatever the last two are. Those are the check.
    pub(super) fn finish(mut self) {
        self.low = self.low.next_multiple_of(1 << 16);
        // The third only releases the bytes that are held back.
        (0..3).for_each(|_| self.shift());
        self.crc.to_be_bytes().into_iter().for_each(|byte| self.put(byte));
        self.flush();
    }
}

impl Coder for Encoder<'_> {
    const IS_ENCODER: bool = true;

    #[inline(always)]
    fn bit(&mut self, chance: u32, bit: bool) -> bool {
        let part = split(self.range, chance);
        let (start, len) = if bit { (0, part) } else { (part, self.range - part) };
        self.narrow(start, len);
        bit
    }

    #[inline]
    fn stored(&mut self, byte: u8) -> u8 {
        let bits = stored_bits(self.range);
        self.narrow(u32::from(byte) << bits, 1 << bits);
        byte
    }
}
