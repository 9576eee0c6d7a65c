//! Options that several subcommands share, and the parsers of their values.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueHint;

use crate::cli::io::input::{Format, Input};
use crate::cli::io::plot::{LONGEST_LABEL, Region};

/// More threads would only cost memory.
const MAX_THREADS: usize = 256;

const ZERO: &str = "it must be at least 1";

/// `INPUT`, `--input` and `--record`.
#[derive(clap::Args)]
pub struct Text {
    /// The text: any file, FASTA or FASTQ, plain or compressed; - is standard input
    #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// How to read INPUT
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    pub input: Format,

    /// Read only the record of this name from a sequence file
    #[arg(long, value_name = "NAME")]
    pub record: Option<OsString>,
}

impl Text {
    pub fn open(&self) -> Result<Input> {
        Input::open(&self.path, self.input)?.only(self.record.as_deref())
    }
}

/// `--threads`.
#[derive(clap::Args)]
pub struct Threads {
    /// The most threads to use; the result does not depend on it [default: the available cores]
    #[arg(long, value_name = "N", value_parser = positive)]
    threads: Option<usize>,
}

impl Threads {
    pub fn get(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.unwrap_or_else(cores).min(MAX_THREADS)
    }
}

/// Parses a number of things that must be at least 1.
fn positive(text: &str) -> Result<usize, String> {
    match text.trim().parse() {
        Ok(0) => Err(ZERO.into()),
        Ok(number) => Ok(number),
        Err(_) => Err(format!("expected a whole number from 1 to {}", usize::MAX)),
    }
}

/// A number of bytes or symbols, which may end in `K`, `M` or `G` for a power of 1024.
pub fn with_unit(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_lowercase();
    let unit = [("k", 10), ("m", 20), ("g", 30)].into_iter().find_map(|(letter, bits)| {
        Some((text.strip_suffix("ib").unwrap_or(&text).strip_suffix(letter)?, bits))
    });
    let (digits, bits) = unit.unwrap_or((&text, 0));
    digits.parse::<u64>().ok()?.checked_mul(1 << bits)
}

/// Parses a number of bytes or symbols.
pub fn size(text: &str) -> Result<usize, String> {
    with_unit(text)
        .and_then(|number| number.try_into().ok())
        .ok_or_else(|| no_size(usize::MAX as u64))
}

/// Parses the size of a file, which need not fit in memory.
pub fn file_size(text: &str) -> Result<u64, String> {
    with_unit(text).ok_or_else(|| no_size(u64::MAX))
}

fn no_size(most: u64) -> String {
    format!("expected a whole number up to {most}, which may end in K, M or G for a power of 1024")
}

/// Parses a [`size`] that must be at least 1, such as tau.
pub fn length(text: &str) -> Result<usize, String> {
    size(text).and_then(|number| if number > 0 { Ok(number) } else { Err(ZERO.into()) })
}

/// Parses `START..END`.
pub fn range(text: &str) -> Result<Range<u64>, &'static str> {
    let bound = |text: &str, open| if text.is_empty() { Some(open) } else { with_unit(text) };
    let range = text
        .split_once("..")
        .and_then(|(start, end)| Some(bound(start, 0)?..bound(end, u64::MAX)?))
        .ok_or(
            "expected START..END in whole numbers, such as 0..1000000 or 1G..2G; either may be left out",
        )?;
    if range.start <= range.end { Ok(range) } else { Err("START must not be greater than END") }
}

/// Parses `NAME`, `START..END` or `NAME:START..END`. A name may hold colons.
pub fn region(text: &str) -> Result<Region, &'static str> {
    let is_range = |text: &str| {
        text.split_once("..").is_some_and(|(start, end)| {
            [start, end].iter().all(|bound| bound.is_empty() || with_unit(bound).is_some())
        })
    };
    let (record, range) = match text.rsplit_once(':') {
        _ if is_range(text) => (None, range(text)?),
        Some((name, rest)) if is_range(rest) => (Some(name), range(rest)?),
        _ => (Some(text), 0..u64::MAX),
    };
    let region = Region { record: record.map(Vec::from), range };
    if region.range.is_empty() { Err("END must be greater than START") } else { Ok(region) }
}

/// Parses the title of a plot.
pub fn title(text: &str) -> Result<String, String> {
    let fits = text.chars().nth(LONGEST_LABEL).is_none();
    if fits { Ok(text.into()) } else { Err(format!("it may have {LONGEST_LABEL} characters")) }
}
