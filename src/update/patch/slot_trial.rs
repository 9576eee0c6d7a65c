//! Trying a patch for one slot, by the dry run that a device does.

use core::cell::Cell;

use super::{Error, Event, Stage};
use crate::base::bits::{self, NoRoom, Workspace};
use crate::base::progress::{Halt, Job};
use crate::update::tsp::in_place::{self, Area, Flash, Geometry, Plan, Sectors, Updater};
use crate::update::tsp::{Header, PatchError};

const PAGE: usize = 256;

/// The bytes between two reports of progress.
const REPORT: usize = 1 << 16;

/// The slot and the stored patch, which a dry run only reads.
struct Files<'a, 'b> {
    old: &'a [u8],
    patch: &'a [u8],
    job: &'a mut Job<'b, Event>,
    /// The bytes of the new file that are done, and those that were read since the last report.
    done: &'a Cell<usize>,
    read: usize,
}

impl Flash for Files<'_, '_> {
    /// `None` is a call that no dry run makes.
    type Error = Option<Halt>;

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Self::Error> {
        let file = if area == Area::Patch { self.patch } else { self.old };
        bits::copy(bytes, file.get(offset..offset + bytes.len()).ok_or(None)?);
        self.read += bytes.len();
        if self.read >= REPORT {
            self.read = 0;
            self.job.report(Event::Reached(self.done.get()))?;
        }
        Ok(())
    }

    fn write(&mut self, _: Area, _: usize, _: &[u8]) -> Result<(), Self::Error> {
        Err(None)
    }

    fn erase(&mut self, _: Area, _: usize, _: usize) -> Result<(), Self::Error> {
        Err(None)
    }
}

/// What the update takes in `slot`, with the least journal of the same sectors. It fails unless `patch` gives `new`.
pub(super) fn run(
    [old, new, patch]: [&[u8]; 3],
    slot: Sectors,
    job: &mut Job<'_, Event>,
) -> Result<Plan, Error> {
    let ram = Header::parse(patch).or(Err(Error::FailedTrial))?.ram;
    let journal_len = slot.least_journal(ram);
    let geometry = Sectors::new(journal_len, slot.sector())
        .and_then(|journal| Geometry::new(slot, journal, PAGE))
        .ok_or(NoRoom { needed: journal_len, available: isize::MAX as usize })?;
    let mut memory = Workspace::heap().take(in_place::memory_len(ram, PAGE))?;
    let mut updater: Updater = Updater::new(&mut memory, geometry).ok_or(Error::FailedTrial)?;

    job.report(Event::Began(Stage::Trying, new.len()))?;
    let (done, mut rest) = (Cell::new(0), Some(new));
    let compare = |bytes: &[u8]| {
        rest = rest.and_then(|rest| rest.strip_prefix(bytes));
        done.set(done.get() + bytes.len());
    };
    match updater.check(&mut Files { old, patch, job, done: &done, read: 0 }, patch.len(), compare)
    {
        Ok(plan) if rest.is_some_and(<[u8]>::is_empty) => Ok(plan),
        Err(PatchError::Storage(Some(halt))) => Err(halt.into()),
        _ => Err(Error::FailedTrial),
    }
}
