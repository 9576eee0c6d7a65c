//! Opening a `.tsy` file, and choosing its records.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::input::{self, Contents, quoted};
use crate::Workspace;
use crate::set::{File, Input, Record};

/// Gives `work` the checked file at `path`.
pub fn with_file<T>(path: &Path, work: impl FnOnce(File<'_>) -> Result<T>) -> Result<T> {
    work(open(&mut contents(path)?).with_context(|| input::label(path))?)
}

/// The contents of the file at `path`, decompressed.
pub fn contents(path: &Path) -> Result<Contents> {
    Contents::open(path)
        .map_err(Into::into)
        .and_then(Contents::decompress)
        .with_context(|| input::label(path))
}

pub fn open(contents: &mut Contents) -> Result<File<'_>> {
    // An endless stream of something else is refused by its start.
    let is_tsy = contents.head()?.starts_with(&File::MAGIC);
    Ok(File::open(if is_tsy { contents.bytes()? } else { contents.head()? })?)
}

/// The records called `name`, of which there must be one; without a name, all.
pub fn records<'a>(
    file: &File<'a>,
    name: Option<&'a OsStr>,
) -> Result<impl Iterator<Item = Record<'a>> + Clone + use<'a>> {
    let name = name.map(OsStr::as_encoded_bytes);
    if let Some(name) = name {
        ensure!(file.input() != Input::Raw, "raw bytes have no records; leave out --record");
        ensure!(file.find(name).is_some(), "no record is named {}; {}", quoted(name), names(file));
    }
    Ok(file.records().filter(move |record| name.is_none_or(|name| record.name == name)))
}

/// A clause with the first few names.
pub fn names(file: &File<'_>) -> String {
    const SHOWN: usize = 5;
    let names: Vec<_> = file.records().take(SHOWN).map(|record| quoted(record.name)).collect();
    match file.records().len() {
        0 => "the file has no records".into(),
        1..=SHOWN => format!("the file has {}", names.join(", ")),
        all => format!("the file has {} and {} more", names.join(", "), all - SHOWN),
    }
}

/// Refuses a record whose fields contradict each other under a right checksum.
pub fn check(record: &Record<'_>, tau: u64) -> Result<()> {
    ensure!(
        record.is_well_formed(tau, &mut Workspace::heap())?,
        "the .tsy file is malformed: a set does not fit its own header; build it again"
    );
    Ok(())
}
