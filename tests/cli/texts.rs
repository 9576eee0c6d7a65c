//! Texts, the files that hold them, and the output that the library says they must give.

use std::io::Write;

use tausync::{Bytes, Dna, Index, Method, Text, scan};

pub const METHODS: [&str; 3] = ["thin", "classic", "scan"];

pub fn random(seed: u64, len: usize, alphabet: &[u8]) -> Vec<u8> {
    let mut state = seed;
    let next = |_| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        alphabet[(state >> 33) as usize % alphabet.len()]
    };
    (0..len).map(next).collect()
}

/// About `len` nucleotides, with a run and a passage that comes twice.
pub fn noise(seed: u64, len: usize) -> Vec<u8> {
    random(seed, len, &(0..=255).collect::<Vec<_>>())
}

pub fn dna(seed: u64, len: usize) -> Vec<u8> {
    let (twice, once) = (random(seed, len / 4, b"ACGT"), random(!seed, len / 3, b"ACGT"));
    [&twice[..], &b"CA".repeat(len / 12), &once, &twice, b"G"].concat()
}

pub fn fasta(records: &[(&str, &[u8])], width: usize) -> Vec<u8> {
    let mut file = Vec::new();
    for (name, letters) in records {
        writeln!(file, ">{name} some words").unwrap();
        letters.chunks(width).for_each(|line| file.extend(line.iter().chain(b"\n")));
    }
    file
}

/// Its quality lines start with `@` or `+`, which must not mislead.
pub fn fastq(records: &[(&str, &[u8])], width: usize) -> Vec<u8> {
    let mut file = Vec::new();
    for (name, letters) in records {
        writeln!(file, "@{name}\tsome words").unwrap();
        letters.chunks(width).for_each(|line| file.extend(line.iter().chain(b"\n")));
        writeln!(file, "+").unwrap();
        let qualities = random(1, letters.len(), b"@+");
        qualities.chunks(width).for_each(|line| file.extend(line.iter().chain(b"\n")));
    }
    file
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The ways in which editors save `text`, with their names.
pub fn savings(text: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let text = str::from_utf8(text).unwrap();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines", format!("\n \n{}", text.replace('\n', "\n\n\t\n")).into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("no final newline", text.trim_end().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16LE, no mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE, no mark", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("byte-order mark", marked.into()),
    ]
}

fn sample<const BITS: u32>(text: Text<'_, BITS>, tau: usize, method: &str) -> Vec<usize> {
    let method = match method {
        "scan" => return scan::positions(text, tau).unwrap().collect(),
        "thin" => Method::Thin,
        _ => Method::Classic,
    };
    Index::new(text).unwrap().sync_set_with(tau, method).unwrap().into_vec()
}

pub fn of_bytes(text: &[u8], tau: usize, method: &str) -> Vec<usize> {
    sample(Bytes::new(text), tau, method)
}

pub fn of_dna(letters: &[u8], tau: usize, method: &str) -> Vec<usize> {
    let mut packed = vec![0; Dna::packed_len(letters.len())];
    sample(Dna::from_letters(letters, &mut packed).unwrap(), tau, method)
}

pub fn list(positions: &[usize]) -> String {
    positions.iter().map(|position| format!("{position}\n")).collect()
}

pub fn bed(name: &str, positions: &[usize], tau: usize) -> String {
    positions.iter().map(|start| format!("{name}\t{start}\t{}\n", start + 2 * tau)).collect()
}

/// The BED of records that hold only A, C, G and T.
pub fn bed_of_dna(records: &[(&str, &[u8])], tau: usize, method: &str) -> String {
    records.iter().map(|(name, letters)| bed(name, &of_dna(letters, tau, method), tau)).collect()
}
