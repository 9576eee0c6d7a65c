//! Telling how a file holds its documents.

use anyhow::{Result, ensure};
use memchr::memmem;

use super::files::File;
use super::kind::Kind;
use crate::cli::io::compression::{Packing, inner_extension};
use crate::cli::io::input::{self, BOM};
use crate::cli::io::jsonl::is_object;

/// Sets the compression of `file`, and its kind, which is the one that is `asked` for unless that is
/// [`Kind::Auto`]. It gives a warning if the user may not expect that kind.
pub fn identify(file: &mut File, asked: Kind, field: &str) -> Result<Option<String>> {
    let mut contents = file.stored()?;
    if asked != Kind::Raw {
        contents = contents.decompress()?;
    }
    file.compression = contents.compression();
    let head = contents.head()?;
    let (kind, doubt) = if asked == Kind::Auto { guess(file, head, field)? } else { (asked, None) };
    ensure!(
        kind != Kind::Jsonl || *input::decoded(head) == *head,
        "it is UTF-16, and JSONL must be UTF-8; convert it, as with 'iconv -f UTF-16 -t UTF-8'"
    );
    file.kind = kind;
    Ok(doubt.map(|doubt| file.read_as_raw(&doubt)))
}

fn guess(file: &File, head: &[u8], field: &str) -> Result<(Kind, Option<String>)> {
    let (path, extension) = (&file.path, inner_extension(&file.path));
    if let Some(packing) =
        Packing::of(head).filter(|&packing| Packing::named(path) == Some(packing))
    {
        return Ok((Kind::Raw, Some(format!("it is {} data; unpack it", packing.name))));
    } else if head.starts_with(b"PAR1\x15")
        || head.starts_with(b"PAR1") && extension.as_deref() == Some("parquet")
    {
        return Ok((Kind::Parquet, None));
    } else if matches!(extension.as_deref(), Some("jsonl" | "ndjson" | "jsonlines"))
        || has_object_lines(&input::decoded(head), field)
    {
        return Ok((Kind::Jsonl, None));
    }
    // A folder of source code has files that start like anything.
    let is_named = file.inner.is_none();
    if is_named && extension.as_deref() == Some("json") {
        let doubt = "it is named like JSON; make JSONL of an array with \"jq -c '.[]'\"";
        return Ok((Kind::Raw, Some(doubt.into())));
    } else if !is_named && !input::is_named_as_sequences(path) {
        return Ok((Kind::Raw, None));
    }
    let kind = match input::detect_format(path, head)? {
        input::Format::Fasta => Kind::Fasta,
        input::Format::Fastq => Kind::Fastq,
        _ => Kind::Raw,
    };
    Ok((kind, None))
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
