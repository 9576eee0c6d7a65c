//! The whole engine: the scanner, an index in a lent workspace, the zipper with tiny tables,
//! and a `.tsy` file in flash.

#![no_std]
#![no_main]

use core::hint::black_box;

use board::inputs::{INDEX_TAUS, RANK_STEP, TEXT, Tally};
use tausync::set::{File, FileError};
use tausync::sparse::{self, Encoded, Tiny, Writer, max_bytes};
use tausync::{Bytes, Index, Method, Options, Workspace, workspace_words};

const WORDS: usize = workspace_words(TEXT.len());
/// Room for any set of the text's positions.
const SET_BYTES: usize = max_bytes(TEXT.len() as u64, TEXT.len() as u64, 1);

/// Written by the build script.
static STORED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/stream.tsy"));

#[derive(defmt::Format)]
enum Failure {
    Sync(tausync::Error),
    Sparse(sparse::Error),
    File(FileError),
    NoRecord,
}

#[board::entry]
fn main() -> ! {
    let result = board::scan_stream().map_err(Failure::Sync);
    // The small change that the `patcher` image installs.
    #[cfg(next_release)]
    defmt::println!(
        "release {=u32}, with {=usize} stored bytes",
        black_box(2),
        black_box(STORED).len() / 7
    );
    board::exit(result.and_then(|()| index_and_zip()).and_then(|()| ask_stored_set()))
}

#[inline(never)]
fn index_and_zip() -> Result<(), Failure> {
    let words = &mut [0; WORDS];
    let (text, options) = black_box((Bytes::new(&TEXT), Options::new()));
    let index = Index::build(text, options, Workspace::lend(words)).map_err(Failure::Sync)?;
    zip_sets(&index)
}

#[inline(never)]
fn zip_sets(index: &Index<'_, 8>) -> Result<(), Failure> {
    let [first, second] = &mut [[0; SET_BYTES]; 2];
    let first = encode_set(index, INDEX_TAUS[0], Method::Classic, first)?;
    let second = encode_set(index, INDEX_TAUS[1], Method::Thin, second)?;
    // A column of two bits takes at most ten, and a position of one set at most two.
    let mut bytes = [0; 5 * SET_BYTES];
    let zipped = sparse::zip(Tiny, [first.encoding(), second.encoding()], Writer::lend(&mut bytes))
        .map_err(Failure::Sparse)?;
    let bytes = Tally::of(zipped.bytes().iter().map(|&byte| byte.into()));
    defmt::println!("zip into {} bits: {}", zipped.bits(), bytes);
    Ok(())
}

fn encode_set<'a>(
    index: &Index<'_, 8>,
    tau: usize,
    method: Method,
    bytes: &'a mut [u8],
) -> Result<Encoded<'a>, Failure> {
    let set = index.sync_set_with(black_box(tau), black_box(method)).map_err(Failure::Sync)?;
    let mut found = Tally::default();
    let positions = set.positions().map(|position| position as u64).inspect(|&at| found.add(at));
    let encoded = Writer::lend(bytes).encode_positions(positions, TEXT.len() as u64);
    defmt::println!("index, tau {}, rule {}: {}", tau, set.rule(), found);
    encoded.map_err(Failure::Sparse)
}

#[inline(never)]
fn ask_stored_set() -> Result<(), Failure> {
    let file = File::open(black_box(STORED)).map_err(Failure::File)?;
    let set = file.records().next().ok_or(Failure::NoRecord)?.set;
    let ranks = (0..set.universe()).step_by(RANK_STEP).map(|position| set.rank(position));
    defmt::println!("rank: {}", Tally::of(ranks));
    defmt::println!("select: {}", Tally::of((0..).map_while(|rank| set.select(rank))));
    Ok(())
}
