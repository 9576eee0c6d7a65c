//! Corpora that are hard for a search by samples, each at two sizes.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use tausync_bench::{best_of, head, row, text};

use crate::suffixes::Arrays;
use crate::{LENS, search};

/// The bytes of a document, where a corpus has many.
const DOCUMENT: usize = 400;

fn letters(rng: &mut Rng, len: usize) -> String {
    (0..len).map(|_| rng.lowercase()).collect()
}

/// JSONL whose documents share all but their last `own` bytes.
fn documents(len: usize, document: usize, own: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let header = letters(&mut rng, document - own);
    (0..len / document)
        .flat_map(|_| format!("{{\"text\":\"{header}{}\"}}\n", letters(&mut rng, own)).into_bytes())
        .collect()
}

fn make(name: &str, len: usize, min_len: usize) -> Vec<u8> {
    let (mut rng, document) = (Rng::with_seed(2), DOCUMENT.max(2 * min_len));
    let period = |rng: &mut Rng, period| letters(rng, period).bytes().cycle().take(len).collect();
    match name {
        "zeros" => vec![0; len],
        "period 3" => period(&mut rng, 3),
        "period just over L / 9" => period(&mut rng, min_len / 9 + 1),
        "zeros with rare ones" => {
            (0..len).map(|_| u8::from(rng.usize(..min_len / 2) == 0)).collect()
        }
        "Fibonacci word" => {
            let (mut word, mut before) = (b"ab".to_vec(), 1);
            while word.len() < len {
                word.extend_from_within(..before);
                before = word.len() - before;
            }
            word[..len].to_vec()
        }
        "copies of a document" => documents(len, document, 0),
        _ => documents(len, document, document / 4),
    }
}

pub fn beside_english(folder: &Path) {
    let english = text("english.txt");
    let pace = best_of(2, || Arrays::of(&english)) / english.len() as f64;
    let columns = LENS
        .map(|len| [format!("L = {len}: over libsais on English"), "at ten times the size".into()])
        .concat();
    head(
        "Time for a byte, at the size of `english.txt`; and that at ten times the size over it.",
        "corpus",
        &columns,
    );
    for name in [
        "zeros",
        "period 3",
        "period just over L / 9",
        "zeros with rare ones",
        "Fibonacci word",
        "copies of a document",
        "documents with one header",
    ] {
        let cells = LENS.map(|min_len| {
            let [small, large] =
                [(english.len(), 3), (10 * english.len(), 1)].map(|(len, rounds)| {
                    fs::write(folder.join("crafted"), make(name, len, min_len)).expect("room");
                    search(folder, rounds, "crafted", min_len, 1).seconds / len as f64
                });
            format!("{:.2} | {:.2}", small / pace, large / small)
        });
        row(name, cells);
    }
}
