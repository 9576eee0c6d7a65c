//! An update in place on a host: the device's updater, with files or disks as its flash. Python calls it too.

use std::io::{self, ErrorKind};
use std::ops::ControlFlow;
use std::path::Path;

use crate::Workspace;
use crate::cli::io::input::{is_stdin, label};
use crate::cli::io::output::Place;
use crate::cli::io::paged::Paged;
use crate::patch::{Error, Event, Stage};
use crate::tsp::in_place::{self, Area, Flash, Geometry, Sectors, Updater};
use crate::tsp::{self, Header, PatchError};

const PAGE: usize = 256;

/// The bytes that are read between two reports of progress.
const REPORT: usize = 1 << 16;

const BAD_SECTOR: &str = "a sector must be a power of two from 256 on, such as 4096";

pub struct Paths<'a> {
    pub slot: &'a Path,
    pub patch: &'a Path,
    pub journal: &'a Path,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Updated,
    /// An update that was cut off is now finished.
    Resumed,
    AlreadyNew,
}

/// Fails unless flash can have sectors of this size.
pub fn check_sector(sector: usize) -> Result<usize, String> {
    Sectors::new(sector, sector).map(Sectors::sector).ok_or_else(|| BAD_SECTOR.into())
}

/// The whole sectors in a slot of `len` bytes. If there is none, the error has the least size for files of these
/// lengths.
pub fn slot(len: usize, sector: usize, [old_len, new_len]: [usize; 2]) -> Result<Sectors, Error> {
    let one = Sectors::new(sector, sector).ok_or_else(|| Error::BadPatch(BAD_SECTOR.into()))?;
    let small = Error::SmallSlot { least: one.least_slot(old_len, new_len) };
    Sectors::new(len.min(isize::MAX as usize), sector).ok_or(small)
}

struct Files<'a> {
    slot: Paged,
    patch: &'a [u8],
    journal: Option<Paged>,
    visit: &'a dyn Fn(Event) -> ControlFlow<()>,
    /// The bytes that were written to the slot, and those that were read since the last report.
    written: usize,
    read: usize,
}

impl Files<'_> {
    fn report(&self, event: Event) -> Result<(), Error> {
        if (self.visit)(event).is_break() { Err(Error::Stopped) } else { Ok(()) }
    }

    fn file(&mut self, area: Area) -> io::Result<&mut Paged> {
        match area {
            Area::Slot => Ok(&mut self.slot),
            _ => self.journal.as_mut().ok_or(ErrorKind::NotFound.into()),
        }
    }

    fn holds_new(&mut self, header: &Header) -> Result<bool, Error> {
        if header.new_len > self.slot.len() as u64 {
            return Ok(false);
        }
        let read = |position, bytes: &mut [u8]| self.read(Area::Slot, position as usize, bytes);
        match tsp::check_new(header.new_len, header.new_digest, read) {
            Err(PatchError::Storage(error)) => Err(error),
            outcome => Ok(outcome.is_ok()),
        }
    }
}

impl Flash for Files<'_> {
    type Error = Error;

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Error> {
        self.read += bytes.len();
        if self.read >= REPORT {
            self.read = 0;
            self.report(Event::Reached(self.written))?;
        }
        if area != Area::Patch {
            return Ok(self.file(area)?.read(offset, bytes)?);
        }
        // The journal may be that of a longer patch.
        bytes.fill(0xff);
        crate::base::bits::copy(bytes, self.patch.get(offset..).unwrap_or_default());
        Ok(())
    }

    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        self.written += if area == Area::Slot { bytes.len() } else { 0 };
        // A page never lies across two blocks of the cache.
        Ok(self.file(area)?.write(offset, bytes.len(), |part| part.copy_from_slice(bytes))?)
    }

    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), Error> {
        Ok(self.file(area)?.write(offset, len, |part| part.fill(0xff))?)
    }

    fn sync(&mut self) -> Result<(), Error> {
        Ok([&mut self.slot].into_iter().chain(&mut self.journal).try_for_each(Paged::sync)?)
    }
}

impl Paths<'_> {
    fn check(&self) -> Result<(), Error> {
        if is_stdin(self.slot) || is_stdin(self.journal) {
            return Err(Error::BadPatch(
                "the slot and the journal must be files or disks, not -".into(),
            ));
        }
        // A path that leads nowhere is refused when it is opened.
        let place = |path| if is_stdin(path) { Some(Place::stdin()) } else { Place::of(path).ok() };
        for (first, second) in
            [(self.slot, self.patch), (self.journal, self.slot), (self.journal, self.patch)]
        {
            if place(first).is_some_and(|first| Some(first) == place(second)) {
                let advice = "the slot, the patch and the journal must be three files";
                return Err(Error::BadPatch(format!("{} is given twice; {advice}", label(first))));
            }
        }
        Ok(())
    }

    /// The journal, if there is one. Any other file with whole sectors will be overwritten, as flash would be.
    fn open_journal(&self, sector: usize) -> Result<Option<Paged>, Error> {
        match Paged::open(self.journal) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Ok(file) if !file.len().is_multiple_of(sector) && file.can_grow() => {
                Err(Error::BadPatch(format!(
                    "{}: it is no journal, since its {} bytes are not whole sectors of {sector}; name a new file",
                    label(self.journal),
                    file.len()
                )))
            }
            outcome => Ok(Some(outcome?)),
        }
    }

    fn explain(&self, error: PatchError<Error>, slot: Sectors) -> Error {
        let [name, patch, journal] = [self.slot, self.patch, self.journal].map(label);
        Error::BadPatch(match error {
            PatchError::OtherPatch => {
                format!(
                    "{journal}: the update that is under way is not by {patch}; finish it with its own patch"
                )
            }
            PatchError::Storage(error) => return error,
            PatchError::OtherSlot => format!(
                "{journal}: {error}; give the same slot and sector as before, or delete the journal if \
                 you have restored {name}"
            ),
            PatchError::BadState | PatchError::NeedsJournal { .. } => format!("{journal}: {error}"),
            PatchError::WrongOld => format!(
                "{name}: it does not start with the file that the patch was made for; if an update of it \
                 was cut off, give that one's journal"
            ),
            PatchError::NeedsSlot { .. } => format!(
                "{name}: {error} and has {}; make the patch for this slot, with its size and sector",
                slot.size()
            ),
            PatchError::WrongNew => format!("{name}: {error}"),
            _ => format!("{patch}: {error}"),
        })
    }
}

/// Makes the slot start with the new file of `patch`, going on from the journal if an update was cut off.
/// It tells `visit` of its progress, until that breaks.
pub fn apply(
    paths: &Paths<'_>,
    patch: &[u8],
    sector: usize,
    visit: &dyn Fn(Event) -> ControlFlow<()>,
) -> Result<(Outcome, Header), Error> {
    let header = Header::parse(patch).map_err(|error| {
        let advice =
            if error == PatchError::NotTsp { ", and only those apply in place" } else { "" };
        Error::BadPatch(format!("{}: {error}{advice}", label(paths.patch)))
    })?;
    check_sector(sector).map_err(Error::BadPatch)?;
    paths.check()?;
    let (slot, journal) = (Paged::open(paths.slot)?, paths.open_journal(sector)?);
    let mut files = Files { slot, patch, journal, visit, written: 0, read: 0 };
    let slot = Sectors::new(files.slot.len(), sector).ok_or_else(|| {
        Error::BadPatch(format!(
            "{}: it is shorter than one sector of {sector} bytes",
            label(paths.slot)
        ))
    })?;
    let geometry = |len| Geometry::new(slot, Sectors::new(len, sector)?, PAGE);
    let explain = |error| paths.explain(error, slot);
    let mut memory = Workspace::heap().take(in_place::memory_len(header.ram, PAGE))?;
    let work = header.old_len.saturating_add(header.new_len);
    files.report(Event::Began(Stage::Applying, work.try_into().unwrap_or(usize::MAX)))?;

    let found_len = files.journal.as_ref().map_or(0, Paged::len);
    let has_resumed =
        match geometry(found_len).and_then(|geometry| <Updater>::new(&mut memory, geometry)) {
            Some(mut updater) => updater.resume(&mut files).map_err(explain)?,
            None => false,
        };
    // A journal that only needed clearing may have been that of another slot.
    if files.holds_new(&header)? {
        return Ok((if has_resumed { Outcome::Resumed } else { Outcome::AlreadyNew }, header));
    }

    let least_len = slot.least_journal(header.ram);
    let len = if files.journal.as_ref().is_none_or(Paged::can_grow) {
        found_len.max(least_len)
    } else {
        found_len
    };
    let mut updater = (geometry(len).and_then(|geometry| <Updater>::new(&mut memory, geometry)))
        .ok_or_else(|| explain(PatchError::NeedsJournal { len: least_len }))?;
    updater.check(&mut files, patch.len(), |_| ()).map_err(explain)?;
    let journal = files.journal.take().map_or_else(|| Paged::create(paths.journal), Ok)?;
    files.journal.insert(journal).grow(len)?;
    if updater.begin(&mut files).and_then(|()| updater.resume(&mut files)).map_err(explain)? {
        Ok((Outcome::Updated, header))
    } else {
        Err(Error::BadPatch(
            "the slot or the patch has changed since the dry run; nothing was written".into(),
        ))
    }
}
