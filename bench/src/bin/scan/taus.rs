//! One table of speeds, by tau.

use tausync::{Bytes, Dna};
use tausync_bench::{head, measured_by, table, text};

use crate::{ROUNDS, pack, ratios, speed};

const TAUS: [usize; 12] = [4, 6, 8, 11, 16, 19, 31, 64, 128, 256, 512, 4096];
const FILES: [&str; 4] = ["chrX.acgt", "english.txt", "linux.tar", "firmware.bin"];
/// The peer's window is tau, within these bounds.
const WINDOWS: (usize, usize) = (8, 512);
const READ_LEN: usize = 150;
const READ_TAU: usize = 11;

pub fn print() {
    let (files, mut list) = (FILES.map(text), Vec::new());
    let letters = &files[0];
    let mut packed = vec![0; Dna::packed_len(letters.len())];
    let dna = pack(letters, &mut packed);

    let reads = || letters.chunks(READ_LEN);
    let mut packed = vec![[0; Dna::packed_len(READ_LEN)]; reads().len()];
    let packed: Vec<_> =
        reads().zip(&mut packed).map(|(read, packed)| pack(read, packed)).collect();
    let reads: Vec<_> = reads().map(Bytes::new).collect();

    // The last row is for the reads.
    let rows: Vec<_> = TAUS.map(Some).into_iter().chain([None]).collect();
    let rows = table(ROUNDS, &rows, |&tau| {
        let Some(tau) = tau else {
            let peer = measured_by("YARDSTICK", &format!("{READ_TAU} {READ_LEN}"));
            return vec![
                peer,
                speed(&packed, READ_TAU, &mut list),
                speed(&reads, READ_TAU, &mut list),
            ];
        };
        let peer = measured_by("YARDSTICK", &tau.clamp(WINDOWS.0, WINDOWS.1).to_string());
        let mut speeds = vec![peer, speed(&[dna], tau, &mut list)];
        speeds.extend(files.iter().map(|file| speed(&[Bytes::new(file)], tau, &mut list)));
        speeds.push(measured_by("KERNEL", &tau.to_string()));
        speeds
    });
    let columns = [&["peer, Msym/s", "packed DNA"], &FILES[..], &["no vectors"]].concat();
    head("Speed of `scan` over that of `simd-minimizers`.", "tau", &columns);
    for (tau, speeds) in rows {
        let name = tau.map_or(format!("{READ_TAU}, reads of {READ_LEN}"), |tau| tau.to_string());
        ratios(&name, &speeds);
    }
}
