//! The canonical rule's speed and size.

use tausync::{Bytes, Dna, Text, canonical};
use tausync_bench::{GENOMES, best_of, head, letters, measured_by, row, table, text};

use crate::{ROUNDS, pack, ratios};

const TAUS: [usize; 5] = [11, 19, 31, 63, 511];

fn speed<const BITS: u32>(text: Text<BITS>, tau: usize, list: &mut Vec<u32>) -> f64 {
    let seconds = best_of(3, || {
        list.clear();
        canonical::append(text, tau, list).expect("a set");
    });
    text.len() as f64 / seconds
}

pub fn print() {
    let (bases, mut list) = (text("chrX.acgt"), Vec::new());
    let mut packed = vec![0; Dna::packed_len(bases.len())];
    let dna = pack(&bases, &mut packed);
    let title = "Speed of the canonical rule over that of canonical minimizers.";
    head(title, "tau", &["peer, Msym/s", "packed DNA", "letters"]);
    let rows = table(ROUNDS, &TAUS, |&tau| {
        let peer = measured_by("YARDSTICK", &format!("{tau} canonical"));
        vec![peer, speed(dna, tau, &mut list), speed(Bytes::new(&bases), tau, &mut list)]
    });
    rows.for_each(|(tau, speeds)| ratios(&tau.to_string(), &speeds));

    // Each radius does worst at the ends of its range of tau.
    let taus = [11, 15, 16, 19, 31, 63, 64, 255, 256, 511, 4096, 32_768];
    head("Size of the canonical set in n/tau, by tau.", "genome", &taus);
    for (name, letters) in
        [("chrX.acgt", bases)].into_iter().chain(GENOMES.map(|name| (name, letters(name))))
    {
        let size = |tau| {
            let count = canonical::positions(Bytes::new(&letters), tau).expect("a set").count();
            format!("{:.2}", (count * tau) as f64 / letters.len() as f64)
        };
        row(name, taus.map(size));
    }
}
