//! One table of speeds, by tau.

use tausync::{Bytes, Dna};
use tausync_bench::{head, measured_by, row, text};

use crate::speed;

const TAUS: [usize; 12] = [4, 6, 8, 11, 16, 19, 31, 64, 128, 256, 512, 4096];
const FILES: [&str; 4] = ["chrX.acgt", "english.txt", "linux.tar", "firmware.bin"];
/// The peer's window is tau, within these bounds.
const WINDOWS: (usize, usize) = (8, 512);
const READ_LEN: usize = 150;
const READ_TAU: usize = 11;

/// Each figure is the best of this many rounds over its row.
const ROUNDS: usize = 3;

fn pack<'a>(letters: &[u8], packed: &'a mut [u8]) -> Dna<'a> {
    Dna::from_letters(letters, packed).expect("only A, C, G and T")
}

/// Prints the first of the `speeds`, the peer's, and the others over it.
fn ratios(name: &str, mut speeds: impl FnMut() -> Vec<f64>) {
    let mut best = speeds();
    for _ in 1..ROUNDS {
        best.iter_mut().zip(speeds()).for_each(|(best, speed)| *best = speed.max(*best));
    }
    let ratios = best[1..].iter().map(|speed| format!("{:.2}", speed / best[0]));
    row(name, [format!("{:.0}", best[0] / 1e6)].into_iter().chain(ratios));
}

pub fn print() {
    let (files, mut list) = (FILES.map(text), Vec::new());
    let letters = &files[0];
    let mut packed = vec![0; Dna::packed_len(letters.len())];
    let dna = pack(letters, &mut packed);

    let columns = [&["peer, Msym/s", "packed DNA"], &FILES[..], &["no vectors"]].concat();
    head("Speed of `scan` over that of `simd-minimizers`.", "tau", &columns);
    for tau in TAUS {
        ratios(&tau.to_string(), || {
            let peer = measured_by("YARDSTICK", &[tau.clamp(WINDOWS.0, WINDOWS.1)]);
            let mut speeds = vec![peer, speed(&[dna], tau, &mut list)];
            speeds.extend(files.iter().map(|file| speed(&[Bytes::new(file)], tau, &mut list)));
            speeds.push(measured_by("KERNEL", &[tau]));
            speeds
        });
    }

    let reads = || letters.chunks(READ_LEN);
    let mut packed = vec![[0; Dna::packed_len(READ_LEN)]; reads().len()];
    let packed: Vec<_> = reads().zip(&mut packed).map(|(read, packed)| pack(read, packed)).collect();
    let reads: Vec<_> = reads().map(Bytes::new).collect();
    ratios(&format!("{READ_TAU}, reads of {READ_LEN}"), || {
        let peer = measured_by("YARDSTICK", &[READ_TAU, READ_LEN]);
        vec![peer, speed(&packed, READ_TAU, &mut list), speed(&reads, READ_TAU, &mut list)]
    });
}
