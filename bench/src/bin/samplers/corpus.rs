//! The texts, as the command reads them.

use tausync_bench::{GENOMES, letters, text};

pub struct Sample {
    pub name: &'static str,
    pub symbols: Vec<u8>,
}

pub fn load() -> Vec<Sample> {
    let raw = ["chrX.acgt", "protein.txt", "english.txt", "linux.tar", "firmware.bin"];
    let raw = raw.map(|name| Sample { name, symbols: text(name) });
    let fasta = GENOMES.map(|name| Sample { name, symbols: sequence(name) });
    raw.into_iter().chain(fasta).collect()
}

pub fn find<'a>(corpus: &'a [Sample], name: &str) -> &'a [u8] {
    &corpus.iter().find(|sample| sample.name == name).expect("a text of the corpus").symbols
}

/// The symbols of all records, joined.
fn sequence(name: &str) -> Vec<u8> {
    let code =
        |letter| b"ACGT".iter().position(|&base| base == letter).map_or(letter, |at| at as u8);
    letters(name).into_iter().map(code).collect()
}
