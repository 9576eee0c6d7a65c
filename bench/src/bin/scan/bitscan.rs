//! The bitscan rules: their speed beside the peer, their worst times beside `scan`, and their sizes.

use tausync::{Bytes, Dna, bitscan};
use tausync_bench::{GENOMES, head, letters, measured_by, row, table, text};

use crate::crafted::{self, joined};
use crate::{Append, ROUNDS, pack, ratios, speed, speed_of};

const TAUS: [usize; 5] = [32, 64, 128, 512, 4096];
const FILES: [&str; 5] = ["chrX.acgt", "english.txt", "linux.tar", "firmware.bin", "protein.txt"];
/// A call takes a few milliseconds, which a short disturbance spoils whole.
const SHORT_ROUNDS: usize = 2 * ROUNDS;
/// The peer's window is tau, up to this.
const MAX_WINDOW: usize = 512;

pub fn print() {
    let (files, mut list) = (FILES.map(text), Vec::new());
    let mut packed = vec![0; Dna::packed_len(files[0].len())];
    let (dna, letters) = ([pack(&files[0], &mut packed)], [Bytes::new(&files[0])]);

    let rows = table(SHORT_ROUNDS, &TAUS, |&tau| {
        let peer = measured_by("YARDSTICK", &tau.min(MAX_WINDOW).to_string());
        let mut speeds = vec![peer, speed_of(bitscan::append, &dna, tau, &mut list)];
        let texts = files[..4].iter().map(|file| [Bytes::new(file)]);
        speeds.extend(texts.map(|text| speed_of(bitscan::append, &text, tau, &mut list)));
        speeds.push(measured_by("KERNEL", &format!("{tau} bitscan")));
        speeds
    });
    let columns = [&["peer, Msym/s", "packed DNA"], &FILES[..4], &["no vectors"]].concat();
    head("Speed of `bitscan` over that of `simd-minimizers`.", "tau", &columns);
    rows.for_each(|(tau, speeds)| ratios(&tau.to_string(), &speeds));

    let rows = table(SHORT_ROUNDS, &TAUS, |&tau| {
        // The peer's canonical windows are odd.
        let peer = measured_by("YARDSTICK", &format!("{} canonical", tau.min(MAX_WINDOW) - 1));
        let packed = speed_of(bitscan::canonical::append, &dna, tau, &mut list);
        vec![peer, packed, speed_of(bitscan::canonical::append, &letters, tau, &mut list)]
    });
    let title = "Speed of `bitscan-canonical` over that of canonical minimizers.";
    head(title, "tau", &["peer, Msym/s", "packed DNA", "letters"]);
    rows.for_each(|(tau, speeds)| ratios(&tau.to_string(), &speeds));
}

/// Texts that are made against the pattern.
fn against_the_pattern() -> Vec<(String, Vec<u8>)> {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut even = |len: usize| -> Vec<_> { (0..len).map(|_| rng.u8(..) & !1).collect() };
    let mut texts = vec![("even bytes".into(), joined(|_| even(100)))];
    for gap in [16, 200, 1500, 12_000] {
        let piece = |number: usize| [even(gap + number * 7 % (gap / 4)), vec![1]].concat();
        texts.push((format!("even bytes, an odd one every {gap}"), joined(piece)));
    }
    texts
}

pub fn print_worst() {
    let (taus, mut list) = ([32, 64, 128, 512, 4096, 65_536], Vec::new());
    let real = FILES.map(|name| (name.into(), text(name)));
    let texts = [real.into(), crafted::texts(), against_the_pattern()].concat();
    let rows = table(ROUNDS / 2, &texts, |(_, text)| {
        let text = [Bytes::new(text)];
        let both =
            |tau| [speed(&text, tau, &mut list), speed_of(bitscan::append, &text, tau, &mut list)];
        taus.map(both).concat()
    });
    head("Time of `bitscan` over that of `scan`, by tau.", "text", &taus);
    for ((name, _), speeds) in rows {
        row(name, speeds.chunks(2).map(|pair| format!("{:.2}", pair[0] / pair[1])));
    }
}

pub fn print_size() {
    let taus = [32, 64, 96, 128, 255, 512, 1024, 4096, 16_384];
    let sizes = |append: Append<8>, name: &str, text: &[u8]| {
        let size = |tau| {
            let mut list = Vec::new();
            append(Bytes::new(text), tau, &mut list).expect("a set");
            format!("{:.2}", (list.len() * tau) as f64 / text.len() as f64)
        };
        row(name, taus.map(size));
    };
    let genomes = GENOMES.map(|name| (name, letters(name)));
    let genomes = [&[(FILES[0], text(FILES[0]))], &genomes[1..]].concat();
    head("Size of the bitscan set in n/tau, by tau.", "text", &taus);
    genomes.iter().for_each(|(name, letters)| sizes(bitscan::append, name, letters));
    FILES[1..].iter().for_each(|name| sizes(bitscan::append, name, &text(name)));
    head("Size of the canonical bitscan set in n/tau, by tau.", "genome", &taus);
    genomes.iter().for_each(|(name, letters)| sizes(bitscan::canonical::append, name, letters));
}
