//! Making a patch: finding the blocks, encoding them, and trying the result.

use core::ops::ControlFlow;
use std::io::{self, Write};

use super::apply::{NewFile, apply_to};
use super::blocks::Blocks;
use super::encode::{Steps, bsdiff, detools, tsp};
use super::event::with_job;
use super::{Error, Event, Format, Options, Stage, esp, slot_trial};
use crate::base::progress::Job;
use crate::update::tsp::slot_loss;

/// Writes the patch from `old` to `new` to `out`, and gives its length.
///
/// It takes linear time. Nothing is written until the patch has been applied once and has given
/// `new`. A later release may make another patch in the same format.
///
/// # Errors
///
/// [`Error::LowMemory`], [`Error::SmallSlot`], [`Error::NoEspImage`], [`Error::FailedTrial`], [`Error::Core`] and
/// [`Error::Io`].
pub fn diff(old: &[u8], new: &[u8], options: Options, out: impl Write) -> Result<u64, Error> {
    diff_with(old, new, options, out, |_| ControlFlow::Continue(()))
}

/// [`diff`], which tells `visit` of its progress and of what may spoil the patch, until `visit`
/// breaks. Any of its threads may call `visit`, and each goes on until its own call breaks.
///
/// # Errors
///
/// As for [`diff`], and [`Error::Stopped`].
pub fn diff_with(
    old: &[u8],
    new: &[u8],
    options: Options,
    mut out: impl Write,
    visit: impl Fn(Event) -> ControlFlow<()> + Sync,
) -> Result<u64, Error> {
    with_job(options.threads, &visit, |job| make([old, new], options, &mut out, job))
}

fn make(
    [old, new]: [&[u8]; 2],
    options: Options,
    out: &mut dyn Write,
    job: &mut Job<'_, Event>,
) -> Result<u64, Error> {
    options.check(old.len(), new.len())?;
    let (format, mut patch) = (options.format, options.spool());
    let mut source = old;
    if format == Format::Esp {
        let image = esp::Image::of_application(old).map_err(Error::NoEspImage)?;
        if !image.has_description() {
            job.report(Event::NoEspDescription)?;
        }
        image.write_patch_header(&mut patch)?;
        source = image.checked_bytes();
    }
    if matches!(format, Format::Detools | Format::Esp) && new.len() > detools::GREATEST_NUMBER {
        job.report(Event::TooLargeForDetools)?;
    }
    let blocks = Blocks::find(source, new, options, job)?;
    let steps = Steps { old: source, new, blocks: &blocks };

    job.report(Event::Began(Stage::Compressing, new.len()))?;
    match format {
        Format::Bsdiff => bsdiff::encode(steps, options, job.crew, &mut patch)?,
        Format::Detools | Format::Esp => detools::encode(steps, job.crew, &mut patch)?,
        Format::Tsp => tsp::encode(steps, options.tsp, job, &mut patch)?,
    }
    let patch = patch.finish()?;

    if let Some(slot) = options.slot() {
        let plan = slot_trial::run([old, new, &patch], slot, job)?;
        let (uncopied, ample_slot) = slot_loss(blocks.iter(), slot, old.len());
        job.report(Event::InPlace { plan, uncopied, ample_slot })?;
    } else {
        let (mut expected, len) = (Expected(new), new.len() as u64);
        match apply_to(source, &patch, NewFile::new(&mut expected, len, Stage::Trying, job)) {
            Ok(written) if written == len => {}
            Ok(_) | Err(Error::BadPatch(_) | Error::TooLarge { .. }) => {
                return Err(Error::FailedTrial);
            }
            Err(error) => return Err(error),
        }
    }
    out.write_all(&patch)?;
    Ok(patch.len() as u64)
}

/// Takes only the bytes that it expects.
struct Expected<'a>(&'a [u8]);

impl Write for Expected<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.strip_prefix(bytes).ok_or_else(|| io::Error::other(Error::FailedTrial))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
