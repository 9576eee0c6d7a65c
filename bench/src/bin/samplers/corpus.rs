//! The texts, as the command reads them.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use tausync_bench::text;

pub struct Sample {
    pub name: &'static str,
    pub symbols: Vec<u8>,
    /// Whether the symbols are the file's bytes.
    pub is_raw: bool,
}

pub fn load() -> Vec<Sample> {
    let raw = ["chrX.acgt", "protein.txt", "english.txt", "linux.tar", "firmware.bin"];
    let fasta =
        ["chrX.fa.gz", "ecoli-k12.fa", "ecoli-536.fa", "cholerae-h1.fa", "cholerae-o395.fa"];
    let raw = raw.map(|name| Sample { name, symbols: text(name), is_raw: true });
    let fasta = fasta.map(|name| Sample { name, symbols: sequence(name), is_raw: false });
    raw.into_iter().chain(fasta).collect()
}

pub fn find<'a>(corpus: &'a [Sample], name: &str) -> &'a [u8] {
    &corpus.iter().find(|sample| sample.name == name).expect("a text of the corpus").symbols
}

/// The symbols of all records, joined.
fn sequence(name: &str) -> Vec<u8> {
    let mut file = text(name);
    if name.ends_with(".gz") {
        let packed = std::mem::take(&mut file);
        MultiGzDecoder::new(&packed[..]).read_to_end(&mut file).expect("a whole gzip file");
    }
    let lines = file.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b">"));
    let code =
        |letter| b"ACGT".iter().position(|&base| base == letter).map_or(letter, |at| at as u8);
    lines.flat_map(<[u8]>::trim_ascii).map(u8::to_ascii_uppercase).map(code).collect()
}
