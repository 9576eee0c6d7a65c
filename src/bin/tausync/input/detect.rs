//! What `--input auto` makes of a file's name and first bytes. Where they leave doubt, it refuses.

use std::borrow::Cow;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::Format;
use super::stream::{BOM, utf16_order, utf16_to_utf8};

const EXTENSIONS: [&str; 7] = ["fa", "fasta", "fna", "faa", "ffn", "fq", "fastq"];

/// Refuses compressed data, whose samples would say nothing about the text in it.
pub fn refuse_compressed(head: &[u8]) -> Result<()> {
    let program = match head {
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("zstd"),
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if rest.starts_with(b"1AY&SY") => Some("bzip2"),
        _ => None,
    };
    match program {
        Some(program) => bail!(
            "it is compressed with {program}; pipe it through '{program} -dc', or give \
             --input raw for the compressed bytes"
        ),
        None => Ok(()),
    }
}

/// The format of the file at `path`, whose bytes after any decompression start with `head`.
pub fn format(path: &Path, head: &[u8]) -> Result<Format> {
    let text = decoded(head);
    let lines = text
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .map(|line| line.strip_prefix(BOM).unwrap_or(line).trim_ascii())
        .filter(|line| !line.is_empty() && !line.starts_with(b";"));
    let named = has_sequence_extension(path);
    match lines.clone().next().map(|line| line[0]) {
        Some(b'>' | b'@') if !named && is_binary(&text, lines.clone()) => Ok(Format::Raw),
        Some(b'>') => {
            ensure!(
                named || !lines.filter(|line| line[0] != b'>').any(is_prose),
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

/// Whether `head` could be the start of a text file.
pub fn is_text(head: &[u8]) -> bool {
    !decoded(head).iter().any(is_never_text)
}

fn decoded(head: &[u8]) -> Cow<'_, [u8]> {
    utf16_order(head).map_or(head.into(), |unit| utf16_to_utf8(head, unit).into())
}

fn is_never_text(byte: &u8) -> bool {
    byte.is_ascii_control() && !byte.is_ascii_whitespace() || *byte == 0xff
}

fn has_sequence_extension(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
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
