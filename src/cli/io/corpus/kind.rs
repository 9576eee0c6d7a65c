//! Telling how a file holds its documents.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use memchr::memmem;

use super::files::File;
use crate::cli::io::compression::{Packing, inner_extension};
use crate::cli::io::input::{self, BOM, Contents, label};
use crate::cli::io::jsonl::is_object;
use crate::cli::io::report::warn;

/// The values of `--input`.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    /// Decompress gzip, xz, zstd or bzip2, then tell JSONL, FASTA, FASTQ and other bytes apart
    #[default]
    Auto,
    /// A file is one document, never decompressed
    Raw,
    /// A line is a JSON object with a document in --field
    Jsonl,
    /// A record is a document
    Fasta,
    /// A read is a document
    Fastq,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto | Self::Raw => "raw",
            Self::Jsonl => "JSONL",
            Self::Fasta => "FASTA",
            Self::Fastq => "FASTQ",
        }
    }
}

/// Opens `file`, and gives its kind, which is the one that is `asked` for unless that is [`Kind::Auto`].
pub fn open(file: &File, asked: Kind, field: &str) -> Result<(Contents, Kind)> {
    let mut contents = Contents::open(&file.path)?;
    if asked != Kind::Raw {
        contents = contents.decompress()?;
    }
    let head = contents.head()?;
    let kind = if asked == Kind::Auto { guess(file, head, field)? } else { asked };
    ensure!(
        kind != Kind::Jsonl || *input::decoded(head) == *head,
        "it is UTF-16, and JSONL must be UTF-8; convert it, as with 'iconv -f UTF-16 -t UTF-8'"
    );
    Ok((contents, kind))
}

fn guess(file: &File, head: &[u8], field: &str) -> Result<Kind> {
    let (path, extension) = (&file.path, inner_extension(&file.path));
    let raw_despite = |doubt: &str| {
        warn(format_args!(
            "{} is read as one document of raw bytes, but {doubt}, or give --input raw",
            label(path)
        ));
        Ok(Kind::Raw)
    };
    if let Some(packing) =
        Packing::of(head).filter(|&packing| Packing::named(path) == Some(packing))
    {
        return raw_despite(&format!("it is {} data; unpack it", packing.name));
    } else if head.starts_with(b"PAR1\x15") {
        return raw_despite("it is Parquet; read it with pyarrow and call tausync.repeats");
    } else if matches!(extension.as_deref(), Some("jsonl" | "ndjson" | "jsonlines"))
        || has_object_lines(&input::decoded(head), field)
    {
        return Ok(Kind::Jsonl);
    }
    // A folder of source code has files that start like anything.
    let is_named = file.inner.is_none();
    if is_named && extension.as_deref() == Some("json") {
        return raw_despite("it is named like JSON; make JSONL of an array with \"jq -c '.[]'\"");
    } else if !is_named && !input::is_named_as_sequences(path) {
        return Ok(Kind::Raw);
    }
    Ok(match input::detect_format(path, head)? {
        input::Format::Fasta => Kind::Fasta,
        input::Format::Fastq => Kind::Fastq,
        _ => Kind::Raw,
    })
}

/// Whether `head` starts with two lines that are objects, or with one that has the `field`.
fn has_object_lines(head: &[u8], field: &str) -> bool {
    let lines = head.strip_prefix(BOM).unwrap_or(head).split_inclusive(|&byte| byte == b'\n');
    let mut lines = lines.filter(|line| !line.trim_ascii().is_empty());
    // The last line may go on after the head.
    let may_be_object = |line: &&[u8]| is_object(line).unwrap_or(!line.ends_with(b"\n"));
    lines.next().filter(may_be_object).is_some_and(|first| {
        memmem::find(first, format!("\"{field}\"").as_bytes()).is_some()
            || lines.next().filter(may_be_object).is_some()
    })
}
