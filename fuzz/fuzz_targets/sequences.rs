//! The command's reader of FASTA and FASTQ, against a model that takes a line at a time.

#![no_main]

mod files;

use std::path::Path;

use libfuzzer_sys::fuzz_target;
use tausync::cli::{Format, Input};

/// Names and symbols.
type Records = Vec<(Vec<u8>, Vec<u8>)>;

fn name(header: &[u8]) -> Vec<u8> {
    let word = header.trim_ascii_start().split(|byte| b" \t".contains(byte)).next().unwrap();
    let word = &word[..word.windows(2).position(|pair| pair == b"\xc2\xa0").unwrap_or(word.len())];
    if word.is_empty() { b".".into() } else { word.into() }
}

fn append(line: &[u8], symbols: &mut Vec<u8>) -> Option<()> {
    for letter in line.iter().map(u8::to_ascii_uppercase) {
        symbols.push(match letter {
            b' ' | b'\t' => continue,
            b'A' => 0,
            b'C' => 1,
            b'G' => 2,
            b'T' => 3,
            b'A'..=b'Z' | b'*' | b'-' | b'.' => letter,
            _ => return None,
        });
    }
    Some(())
}

fn fasta(lines: &[Vec<u8>]) -> Option<Records> {
    let mut records = Records::new();
    for line in lines {
        match &line[..] {
            [b';' | b'#', ..] => {}
            [b'>', header @ ..] => records.push((name(header), Vec::new())),
            _ => append(line, &mut records.last_mut()?.1)?,
        }
    }
    Some(records)
}

fn fastq(lines: &[Vec<u8>]) -> Option<Records> {
    let (mut lines, mut records) =
        (lines.iter().skip_while(|line| line[0] == b'#'), Records::new());
    while let Some(header) = lines.next() {
        let (name, mut symbols, mut qualities) = (name(header.strip_prefix(b"@")?), Vec::new(), 0);
        while let Some(line) = Some(lines.next()?).filter(|line| line[0] != b'+') {
            append(line, &mut symbols)?;
        }
        while qualities < symbols.len() {
            qualities += lines.next()?.iter().filter(|byte| byte.is_ascii_graphic()).count();
        }
        (qualities == symbols.len()).then_some(())?;
        records.push((name, symbols));
    }
    Some(records)
}

/// How the file is read, and its records unless it is refused later.
fn read(bytes: &[u8], piece: u8, format: Format) -> Option<(String, Option<Records>)> {
    let mut input =
        Input::new(files::contents(bytes, piece), Path::new(files::NAME), format).ok()?;
    let description = input.description();
    let mut records = || {
        let mut records = Records::new();
        while let Some(record) = input.next_record().ok()? {
            records.push((record.name.into(), record.text.into()));
        }
        Some(records)
    };
    // The decoders are other crates', and a few bytes can keep them busy for long.
    (!description.contains(" from ")).then(|| (description, records()))
}

/// `bytes` as UTF-16, where each from 0xf0 on stands for a surrogate pair. Mutation alone would seldom make that.
fn widened(bytes: &[u8]) -> Vec<u8> {
    let letter = |&byte: &u8| if byte < 0xf0 { byte.into() } else { '\u{1f9ec}' };
    bytes.iter().map(letter).collect::<String>().encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fuzz_target!(|case: (u8, u8, &[u8])| {
    let (format, piece, bytes) = case;
    let bytes = &if format >= 192 { widened(bytes) } else { bytes.to_vec() };
    let format = [Format::Auto, Format::Fasta, Format::Fastq][usize::from(format % 3)];
    let Some((description, records)) = read(bytes, piece, format) else { return };
    let expected = match &*description {
        "FASTA" => files::lines(bytes).and_then(|lines| fasta(&lines)),
        "FASTQ" => files::lines(bytes).and_then(|lines| fastq(&lines)),
        _ => Some(vec![(Vec::new(), bytes.to_vec())]),
    };
    assert_eq!(records, expected);
});
