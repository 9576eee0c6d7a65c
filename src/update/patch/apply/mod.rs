//! Applying a patch of any format.

mod bsdiff;
pub(super) mod detools;
mod new_file;
mod rebuild;
mod tsp;

use alloc::format;
use core::ops::ControlFlow;
use std::io::Write;

pub(super) use new_file::NewFile;

use super::event::with_job;
use super::{Error, Event, Format, Stage, esp};

/// Formats that we do not apply: their first bytes, their name, and a program that does.
const FOREIGN: [(&[u8], &str, &str); 7] = [
    (b"ENDSLEY/BSDIFF43", "BSDIFF43", "Matthew Endsley's bspatch"),
    (b"BSDIFF43", "BSDIFF43", "Matthew Endsley's bspatch"),
    (b"BSDF2", "BSDF2", "Android's bspatch"),
    (b"\xd6\xc3\xc4", "VCDIFF", "'xdelta3 -d'"),
    (b"HDIFF", "HDiffPatch", "hpatchz"),
    (b"hI", "HPatchLite (HDiffPatch)", "hpatchi"),
    (b"rs\x026", "rdiff", "'rdiff patch'"),
];

const KNOWN: &str = ".tsp, BSDIFF40, and the sequential patch of detools with heatshrink, bare or after \
                     Espressif's header";

/// Writes the file that `patch` makes of `old` to `out`, and gives its length.
///
/// The patch may have any [`Format`], and may come from another program. Nothing in it is trusted,
/// and none gets more than about 16 MiB of memory. But a few bytes can stand for terabytes, so bound
/// the output of an unknown patch by [`apply_with`]. After an error, discard what was written.
///
/// For a `.tsp` patch, `old` may go on after the old file, as the dump of a slot does. The patch may be
/// padded with one repeated byte.
///
/// # Errors
///
/// [`Error::BadPatch`], [`Error::Core`] and [`Error::Io`].
pub fn apply(old: &[u8], patch: &[u8], out: impl Write) -> Result<u64, Error> {
    apply_with(old, patch, u64::MAX, out, |_| ControlFlow::Continue(()))
}

/// [`apply`], for a new file of at most `max_len` bytes. It tells `visit` of its progress and of what
/// may spoil the result, until `visit` breaks.
///
/// # Errors
///
/// As for [`apply`], and [`Error::TooLarge`] and [`Error::Stopped`].
pub fn apply_with(
    old: &[u8],
    patch: &[u8],
    max_len: u64,
    mut out: impl Write,
    visit: impl Fn(Event) -> ControlFlow<()> + Sync,
) -> Result<u64, Error> {
    with_job(1, &visit, |job| {
        apply_to(old, patch, NewFile::new(&mut out, max_len, Stage::Applying, job))
    })
}

pub(super) fn apply_to(old: &[u8], patch: &[u8], mut new: NewFile<'_, '_>) -> Result<u64, Error> {
    match Format::of(patch).ok_or_else(|| unknown_format(patch))? {
        Format::Bsdiff => bsdiff::apply(old, patch, &mut new)?,
        Format::Detools => detools::apply(old, patch, &mut new).map(drop)?,
        Format::Esp => {
            let (body, checked) = esp::body(old, patch)?;
            if detools::apply(old, body, &mut new)? > checked {
                new.job.report(Event::UncheckedOld)?;
            }
        }
        Format::Tsp => tsp::apply(old, patch, &mut new)?,
    }
    new.finish()
}

fn unknown_format(patch: &[u8]) -> Error {
    Error::BadPatch(match FOREIGN.iter().find(|(start, ..)| patch.starts_with(start)) {
        Some((_, name, program)) => {
            format!("its format is {name}, which {program} applies; tausync takes {KNOWN}")
        }
        None => format!("it is no patch of a format that tausync takes: {KNOWN}"),
    })
}
