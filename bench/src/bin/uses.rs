//! The LCE index against direct comparison.

use std::iter;

use tausync::lce::Lce;
use tausync::{Bytes, Dna, Index, Text, bitscan};
use tausync_bench::{best_of, text};

const TEXTS: [&str; 5] = ["chrX.acgt", "english.txt", "linux.tar", "firmware.bin", "protein.txt"];
const TAU: usize = 512;

/// Long extensions are spread evenly within a fifth of this length.
const LONG: usize = 100_000;

const ROUNDS: usize = 12;

/// The least seconds for each of `works`, which take turns.
fn race<const N: usize>(works: [&dyn Fn() -> usize; N]) -> [f64; N] {
    (0..ROUNDS).fold([f64::INFINITY; N], |best, _| {
        std::array::from_fn(|work| best[work].min(best_of(1, works[work])))
    })
}

/// The nanoseconds for one of `pairs`: with the index, and by direct comparison. That gets only the
/// first `few`, so that both turns last about as long.
fn queries<const BITS: u32>(text: Text<BITS>, pairs: &[(usize, usize)], few: usize) -> [f64; 2] {
    let index = Lce::new(text, TAU).unwrap();
    let indexed = |count| pairs[..count].iter().map(|&(i, j)| index.lce(i, j)).sum();
    let direct = || pairs[..few].iter().map(|&(i, j)| text.common_prefix(i, j, usize::MAX)).sum();
    assert_eq!(indexed(few), direct());
    let [indexed, direct] = race([&|| indexed(pairs.len()), &direct]);
    [indexed * 1e9 / pairs.len() as f64, direct * 1e9 / few as f64]
}

/// The row for `text`. `twice` is the text followed by its mutated copy.
fn lce_row<const BITS: u32>(name: &str, text: Text<BITS>, twice: Text<BITS>) {
    let (len, mut random) = (text.len(), fastrand::Rng::with_seed(1));
    let near_a_start = || {
        let i = random.usize(..len / SPACING) * SPACING + random.usize(1..LONG * 2 / 5);
        (i, len + i)
    };
    let long: Vec<_> = iter::repeat_with(near_a_start).take(200_000).collect();
    let [far, far_direct] = queries(twice, &long, long.len() / 20);
    let any: Vec<_> = (0..1_000_000).map(|_| (random.usize(..len), random.usize(..len))).collect();
    let [near, near_direct] = queries(text, &any, any.len());

    let [build, thin, scanned] = race([
        &|| Lce::new(text, TAU).unwrap().heap_bytes(),
        &|| Index::new(text).unwrap().sync_set(TAU).unwrap().into_vec().len(),
        &|| bitscan::positions(text, TAU).unwrap().collect::<Vec<_>>().len(),
    ]);
    println!(
        "| {name} | {far:.0} | {:.1} | {near:.1} | {:.2} | {:.3} | {:.0} | {:.2} | {:.2} |",
        far_direct / far,
        near / near_direct,
        Lce::new(text, TAU).unwrap().heap_bytes() as f64 / len as f64,
        len as f64 / build / 1e6,
        build / thin,
        build / scanned,
    );
}

/// The distance between the mutations in a text's copy.
const SPACING: usize = LONG * 6 / 5;

fn main() {
    println!("### LCE at tau = {TAU}\n");
    println!(
        "| text | long, ns | times faster than direct | random, ns | times direct | bytes a symbol \
         | build, Msym/s | times index and thin set | times bitscan |"
    );
    println!("|---|{}", "--:|".repeat(8));
    for name in TEXTS {
        let mut twice = text(name).repeat(2);
        let len = twice.len() / 2;
        for symbol in twice[len..].iter_mut().step_by(SPACING) {
            *symbol = if *symbol == b'A' { b'C' } else { b'A' };
        }
        lce_row(name, Bytes::new(&twice[..len]), Bytes::new(&twice));
        if name.ends_with(".acgt") {
            let mut packed = vec![0; Dna::packed_len(twice.len())];
            let twice = Dna::from_letters(&twice, &mut packed).unwrap();
            let once = Dna::from_packed(twice.as_packed(), len).unwrap();
            lce_row(&format!("{name}, packed"), once, twice);
        }
    }
}
