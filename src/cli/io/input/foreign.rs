//! Formats that hold sequences and that we do not parse: how they start, and what converts them.

use std::fmt;

use super::lines::trimmed_lines;

/// A format, and a command that makes FASTA or FASTQ of it.
pub struct Foreign(&'static str, &'static str);

const SEQRET: &str = "seqret -auto -stdout FILE";
const SAMTOOLS: &str = "samtools fasta FILE";
const ANY2FASTA: &str = "any2fasta FILE";

impl Foreign {
    /// The format of a file that starts with `head`, or with `text` if that is decoded.
    pub fn of(head: &[u8], text: &[u8]) -> Option<Self> {
        Self::binary(head).or_else(|| Self::text(text))
    }

    fn binary(head: &[u8]) -> Option<Self> {
        Some(match head {
            [b'B', b'A', b'M', 1, ..] => Self("BAM", SAMTOOLS),
            [b'C', b'R', b'A', b'M', 1..=4, ..] => Self("CRAM", SAMTOOLS),
            [0x43, 0x27, 0x41, 0x1a, ..] | [0x1a, 0x41, 0x27, 0x43, ..] => {
                Self("2bit", "twoBitToFa FILE stdout")
            }
            [b'A', b'B', b'I', b'F', 0, ..] => Self("an ABI trace", SEQRET),
            [b'.', b's', b'f', b'f', 0, ..] => Self("SFF", "sff2fastq FILE"),
            _ if head.starts_with(b"NCBI.sra") => Self("SRA", "fastq-dump --stdout FILE"),
            _ => return None,
        })
    }

    fn text(text: &[u8]) -> Option<Self> {
        // Text that was pasted from a web page has no-break spaces.
        let text = String::from_utf8_lossy(text).replace('\u{a0}', " ");
        let text = text.as_bytes();
        let mut lines = trimmed_lines(text);
        let (first, second) = (lines.next()?, lines.next().unwrap_or_default());
        let starts = |prefix: &str| first.starts_with(prefix.as_bytes());
        let has = |line: &[u8], part: &str| memchr::memmem::find(line, part.as_bytes()).is_some();
        let states_length = |units: [&str; 2]| units.iter().any(|unit| has(first, unit));
        let is_locus = starts("LOCUS  ") || starts("LOCUS") && states_length([" bp", " aa"]);
        Some(if is_locus || has(first, ".SEQ ") && has(first, "Genetic Sequence Data Bank") {
            Self("GenBank", SEQRET)
        } else if starts("ID   ") && (states_length([" BP.", " AA."]) || second == b"XX") {
            Self("EMBL or UniProt", SEQRET)
        } else if is_sam(first, lines.next()) {
            Self("SAM", SAMTOOLS)
        } else if starts("H\tVN:Z:") || is_gfa_segment(first) {
            Self("GFA", "gfatools gfa2fa FILE")
        } else if starts("##gff-version") && has(text, "##FASTA") {
            Self("GFF with sequences", ANY2FASTA)
        } else if starts("# STOCKHOLM") {
            Self("Stockholm", SEQRET)
        } else if starts("CLUSTAL ") {
            Self("Clustal", SEQRET)
        } else if first.eq_ignore_ascii_case(b"#NEXUS") {
            Self("NEXUS", SEQRET)
        } else if is_phylip(first, second) {
            Self("PHYLIP", SEQRET)
        } else {
            return None;
        })
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(format, command) = self;
        write!(f, "it looks like {format}; for its sequences, convert it as in '{command}'")
    }
}

/// A header line, unless the `third` line makes it a FASTQ header, or an alignment.
fn is_sam(first: &[u8], third: Option<&[u8]>) -> bool {
    let fields: Vec<_> = first.splitn(12, |&byte| byte == b'\t').collect();
    match fields[..] {
        [b"@HD" | b"@SQ" | b"@RG" | b"@PG", [_, _, b':', ..], ..] | [b"@CO", _, ..] => {
            third.is_none_or(|line| line[0] != b'+')
        }
        [_, flag, _, position, quality, _, _, _, _, letters, _, ..] => {
            [flag, position, quality].into_iter().all(is_number)
                && (letters == b"*" || is_nucleotides(letters))
        }
        _ => false,
    }
}

fn is_gfa_segment(line: &[u8]) -> bool {
    line.starts_with(b"S\t") && line.split(|&byte| byte == b'\t').nth(2).is_some_and(is_nucleotides)
}

/// The numbers of sequences and of columns, and then a name and letters.
fn is_phylip(first: &[u8], second: &[u8]) -> bool {
    let words = |line| <[u8]>::split(line, u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    words(first).map(is_number).eq([true, true])
        && words(second)
            .nth(1)
            .is_some_and(|letters| letters.len() >= 10 && is_nucleotides(letters))
}

fn is_number(field: &[u8]) -> bool {
    !field.is_empty() && field.iter().all(u8::is_ascii_digit)
}

pub fn is_nucleotides(field: &[u8]) -> bool {
    !field.is_empty() && field.iter().all(|byte| b"ACGTUN-".contains(&byte.to_ascii_uppercase()))
}
