//! What `--input auto` makes of a file's name and first bytes. Where they leave doubt, it refuses.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use super::foreign::{Foreign, is_nucleotides};
use super::lines::trimmed_lines;
use super::path::label;
use super::stream::{utf16_order, utf16_to_utf8};
use crate::cli::io::compression::{self, Compression, Packing};
use crate::cli::io::report::warn;

/// The values of `--input`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Decompress gzip, xz, zstd or bzip2, then tell FASTA, FASTQ and other bytes apart
    #[default]
    Auto,
    /// The bytes as they are, never decompressed or decoded
    Raw,
    /// FASTA, plain or compressed
    Fasta,
    /// FASTQ, plain or compressed
    Fastq,
}

const EXTENSIONS: [&str; 15] = [
    "fa", "fas", "fasta", "fsa", "fsa_nt", "fsa_aa", "fna", "faa", "ffn", "frn", "mfa", "mpfa",
    "afa", "fq", "fastq",
];

pub fn is_named_as_sequences(path: &Path) -> bool {
    compression::inner_extension(path).is_some_and(|end| EXTENSIONS.contains(&&*end))
}

/// The format of the file at `path`, whose bytes after any decompression start with `head`.
pub fn format(path: &Path, head: &[u8]) -> Result<Format> {
    let text = decoded(head);
    let has_extension = is_named_as_sequences(path);
    let is_packed = Packing::named(path).is_some();
    let named = has_extension && !is_packed;
    let raw_despite = |doubt: &dyn Display| {
        warn(format_args!(
            "{} is read as raw bytes, but {doubt}, or give --input raw",
            label(path)
        ));
        Ok(Format::Raw)
    };
    if let Some(foreign) = Foreign::of(head, &text) {
        ensure!(!named, "it is named like FASTA or FASTQ, but {foreign}, or give --input raw");
        return raw_despite(&foreign);
    }
    match by_lines(&text, named)? {
        Format::Raw if Compression::of(head).is_some() => {
            raw_despite(&"it was compressed twice; pipe it through 'gzip -dc'")
        }
        Format::Raw if has_extension => {
            raw_despite(&"it is named like a packed sequence file; unpack it first")
        }
        format => Ok(format),
    }
}

/// The format of `text`, from a file that may be `named` like a sequence file.
fn by_lines(text: &[u8], named: bool) -> Result<Format> {
    let all = trimmed_lines(text).filter(|line| line[0] != b';');
    let lines = all.clone().skip_while(|line| line[0] == b'#');
    // Scripts and Markdown start with '#' too, so after that only a plain case counts.
    let has_comment = all.clone().next().is_some_and(|line| line[0] == b'#');
    if has_comment && !named && (text.starts_with(b"#!") || !starts_with_record(lines.clone())) {
        return Ok(Format::Raw);
    }
    match lines.clone().next().map(|line| line[0]) {
        Some(b'>' | b'@') if !named && is_binary(text, lines.clone()) => Ok(Format::Raw),
        Some(b'>') => {
            let has_prose = lines.filter(|line| !b">#".contains(&line[0])).any(is_prose);
            if has_prose && has_comment && !named {
                return Ok(Format::Raw);
            }
            ensure!(
                named || !has_prose,
                "it starts with '>' like FASTA, but has words where a sequence would be; give \
                 --input raw or --input fasta"
            );
            Ok(Format::Fasta)
        }
        Some(b'@') => Ok(Format::Fastq),
        None if named => Ok(Format::Fasta),
        Some(_) if named => bail!(
            "it is named like a sequence file, but starts with neither a FASTA header ('>') nor \
             a FASTQ header ('@'); start it with one, or give --input raw"
        ),
        _ => Ok(Format::Raw),
    }
}

/// Whether a header comes first, and then what can hardly be anything but a sequence.
fn starts_with_record<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> bool {
    const LONG_WORD: usize = 30;
    let is_sequence = |line: &[u8]| {
        line.split(u8::is_ascii_whitespace).all(|group| group.is_empty() || is_nucleotides(group))
            || line.iter().all(|byte| byte.is_ascii_alphabetic() || b"*-.".contains(byte))
                && (line.len() >= LONG_WORD || !line.iter().any(u8::is_ascii_lowercase))
    };
    let has_letters =
        |line: &&[u8]| !b">#".contains(&line[0]) && line.iter().any(u8::is_ascii_alphabetic);
    matches!(lines.next(), Some([b'>' | b'@', ..]))
        && lines.find(has_letters).is_some_and(is_sequence)
}

/// Whether `head` could be the start of a text file.
pub fn is_text(head: &[u8]) -> bool {
    !decoded(head).iter().any(is_never_text)
}

/// `head` as UTF-8, if it is UTF-16.
pub fn decoded(head: &[u8]) -> Cow<'_, [u8]> {
    utf16_order(head).map_or(head.into(), |unit| utf16_to_utf8(head, unit).into())
}

fn is_never_text(byte: &u8) -> bool {
    byte.is_ascii_control() && !byte.is_ascii_whitespace() || *byte == 0xff
}

/// A stray byte does not make a sequence file binary: it must be so at once, and all over.
fn is_binary<'a>(head: &[u8], lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let odd = head.iter().filter(|byte| is_never_text(byte) || !byte.is_ascii()).count();
    odd > head.len() / 8 && lines.take(2).flatten().any(is_never_text)
}

/// Whether a line has blanks inside, and is not just nucleotides in groups.
fn is_prose(line: &[u8]) -> bool {
    line.iter().any(u8::is_ascii_whitespace)
        && line.iter().any(|byte| !b"ACGTUN \t".contains(&byte.to_ascii_uppercase()))
}
