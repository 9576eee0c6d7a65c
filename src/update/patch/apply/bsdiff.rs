//! Applying BSDIFF40: a header, and a bzip2 stream each for the steps, the differences and the
//! inserted bytes.
//!
//! `bspatch` defines the format. It starts each stream where the header says, takes what the steps
//! need, and ignores the rest, and other programs' patches rely on that. We differ only in reading
//! each stream to its end, since that is where its checksum is.

use bzip2::{Decompress, Status};

use super::NewFile;
use super::rebuild::{BUFFER, Rebuild, Stream, size};
use crate::base::bits::{NoRoom, OrBug, Workspace, clamp};
use crate::base::progress::Crew;
use crate::update::patch::Error;
use crate::update::patch::error::check_heap;

/// What a decoder takes when it is made, and at most when it has read its stream's header.
const DECODER_STATE: usize = 1 << 17;
const DECODER: usize = 4 << 20;

const HEADER_LEN: u64 = 32;

fn number(bytes: [u8; 8]) -> i64 {
    let word = u64::from_le_bytes(bytes);
    let magnitude = (word << 1 >> 1) as i64;
    if word >> 63 == 1 { -magnitude } else { magnitude }
}

struct Bzip2<'a> {
    name: &'static str,
    /// The rest of the patch, past the stream's end too.
    unread: &'a [u8],
    decoder: Decompress,
    ended: bool,
}

impl<'a> Bzip2<'a> {
    fn new(name: &'static str, patch: &'a [u8], start: u64) -> Result<Self, NoRoom> {
        // A stream that starts past the end is empty, which matters only if it is read.
        let unread = patch.get(clamp(start)..).unwrap_or_default();
        check_heap(DECODER_STATE)?;
        Ok(Self { name, unread, decoder: Decompress::new(false), ended: false })
    }

    /// Reads to the end, and so tests the checksum. A stream that the steps have not used may be
    /// left out, which `has_bytes` denies.
    fn finish(mut self, has_bytes: bool, crew: Crew<'_>) -> Result<(), Error> {
        if has_bytes || self.decoder.total_in() > 0 {
            let mut surplus = Workspace::heap().take(BUFFER)?;
            while self.read(&mut surplus)? > 0 {
                crew.check()?;
            }
        }
        Ok(())
    }
}

impl Stream for Bzip2<'_> {
    fn name(&self) -> &'static str {
        self.name
    }

    /// The crate's own reader would take a lack of memory for damage.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        while !self.ended {
            let before = (self.decoder.total_in(), self.decoder.total_out());
            self.ended = match self.decoder.decompress(self.unread, buffer) {
                Ok(Status::MemNeeded) => {
                    return Err(NoRoom { needed: DECODER, available: 0 }.into());
                }
                Ok(status) => status == Status::StreamEnd,
                Err(_) => {
                    let name = self.name;
                    return Err(Error::damaged(format_args!("its {name} cannot be decompressed")));
                }
            };
            let read = (self.decoder.total_in() - before.0) as usize;
            let written = (self.decoder.total_out() - before.1) as usize;
            self.unread = self.unread.get(read..).or_bug();
            if written > 0 {
                return Ok(written);
            } else if read == 0 && !self.ended {
                return Err(self.ends_too_soon());
            }
        }
        Ok(0)
    }
}

/// Whether `bytes` start like a stream, even a cut one, and so are not padding.
fn is_stream(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().zip(b"BZh").all(|(byte, magic)| byte == magic)
}

pub(super) fn apply(old: &[u8], patch: &[u8], out: &mut NewFile<'_, '_>) -> Result<(), Error> {
    let (&[_, steps_len, differences_len, new_len, ..], _) = patch.as_chunks() else {
        return Err(Error::cut_header());
    };
    let (steps_len, differences_len) = (size(number(steps_len))?, size(number(differences_len))?);
    let (new_len, second) = (size(number(new_len))?, HEADER_LEN + steps_len);
    let mut steps = Bzip2::new("steps", patch, HEADER_LEN)?;
    let mut differences = Bzip2::new("differences", patch, second)?;
    let mut insertions =
        Bzip2::new("inserted bytes", patch, second.saturating_add(differences_len))?;
    // The header gives no length for the last stream.
    let has_insertions = is_stream(insertions.unread);

    let crew = out.job.crew;
    let mut new = Rebuild::new(old, new_len, out)?;
    while !new.is_done() {
        let mut step = [[0; 8]; 3];
        steps.fill(step.as_flattened_mut())?;
        let [added, inserted, seek] = step.map(number);
        let (added, inserted) = (size(added)?, size(inserted)?);
        new.check_room(added + inserted)?;
        new.add(added, &mut differences)?;
        new.insert(inserted, &mut insertions)?;
        new.seek(seek)?;
    }
    steps.finish(steps_len > 0, crew)?;
    differences.finish(differences_len > 0, crew)?;
    insertions.finish(has_insertions, crew)
}
