//! Where a patch writes: a bound on the length, and the reports of progress.

use std::io::Write;

use crate::base::bits::clamp;
use crate::base::progress::Job;
use crate::update::patch::{Error, Event, Stage};

/// A patch that states too great a length is still decoded for so many bytes, which are dropped. If
/// the length comes of damage, the error then says so.
const PROBED: u64 = 1 << 20;

/// The bytes between two reports. A patch for little RAM writes under a hundred at a time.
const REPORT: usize = 1 << 16;

pub(in crate::update::patch) struct NewFile<'a, 'b> {
    out: &'a mut dyn Write,
    max_len: u64,
    stage: Stage,
    pub(super) job: &'a mut Job<'b, Event>,
    /// The length that the patch states.
    len: u64,
    dropped: u64,
    unreported: usize,
}

impl<'a, 'b> NewFile<'a, 'b> {
    pub(in crate::update::patch) fn new(
        out: &'a mut dyn Write,
        max_len: u64,
        stage: Stage,
        job: &'a mut Job<'b, Event>,
    ) -> Self {
        Self { out, max_len, stage, job, len: 0, dropped: 0, unreported: 0 }
    }

    /// Takes the length that the patch states, before any write.
    pub(super) fn start(&mut self, len: u64) -> Result<(), Error> {
        self.len = len;
        Ok(self.job.report(Event::Began(self.stage, clamp(len)))?)
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.len <= self.max_len {
            for part in bytes.chunks(REPORT) {
                self.out.write_all(part)?;
                self.unreported += part.len();
                if self.unreported >= REPORT {
                    self.job.crew.advance(core::mem::take(&mut self.unreported))?;
                }
            }
            return Ok(());
        }
        self.dropped += bytes.len() as u64;
        if self.dropped < PROBED { Ok(()) } else { Err(Error::TooLarge { len: self.len }) }
    }

    /// Gives the length, once the patch has ended well.
    pub(super) fn finish(self) -> Result<u64, Error> {
        self.job.crew.advance(self.unreported)?;
        if self.len <= self.max_len { Ok(self.len) } else { Err(Error::TooLarge { len: self.len }) }
    }
}
