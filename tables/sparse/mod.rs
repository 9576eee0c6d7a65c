//! Tables for the sparse encoding: the parser's, and those of the library's transducers.

#[path = "../../src/succinct/sparse/table/mod.rs"]
#[allow(dead_code, reason = "the library reads what is written here")]
mod table;

use std::path::Path;
use std::{fs, io};

use table::builder::Builder;
use table::layout::Layout;
use table::shape::Shape;
use table::{FAST_CHUNK, TINY_CHUNK, gamma, steps};

/// The most bytes that all tiny tables take together.
const TINY_BYTES: usize = 4096;

/// The longest prefix of a chunk that ends with a literal.
fn shape(chunk: u64, width: u32) -> [u64; 2] {
    let (mut used, mut symbols, mut count, mut sizes) = (0, 0, 0, 0);
    let (mut literals, mut offsets) = (0, 0);
    while let Some((literal, number, bits)) = gamma::parse(chunk << used, width - used) {
        used += bits;
        if !literal {
            symbols += number;
            continue;
        }
        if number > Shape::MAX_VALUE {
            break;
        }
        literals |= 1 << symbols << Shape::MASK_AT
            | u64::from(number > 1) << Shape::LARGE_AT
            | number << (5 * count) << Shape::VALUES_AT;
        offsets |= symbols << (8 * count);
        (symbols, count) = (symbols + 1, count + 1);
        sizes = u64::from(used) | symbols << Shape::SYMBOLS_AT | count << Shape::COUNT_AT;
    }
    [sizes | literals, offsets]
}

fn shapes(chunk: u32) -> Vec<u64> {
    let chunks = (0..gamma::chunk_count(chunk)).map(|index| gamma::chunk_at(index, chunk));
    chunks.flat_map(|bits| shape(bits, chunk)).collect()
}

/// The table of an idle transducer, without the sections that it never reads.
fn idle_table<const STREAMS: usize>(
    chunk: u32,
    states: u32,
    step: fn(u32, [u64; STREAMS]) -> (u32, u64),
) -> Vec<u64> {
    let layout = Layout { chunk, streams: STREAMS, states: states as usize };
    let mut words = vec![0; layout.words()];
    let mut builder = Builder::new(chunk, states, &mut words);
    while let Some((state, input)) = builder.question() {
        builder.answer(step(state, input));
    }
    builder.finish();
    assert_eq!(words[0], layout.header() | Layout::IDLE, "the transducer must be idle on zeros");
    words.truncate(layout.zeros_at());
    words
}

fn zip_table<const STREAMS: usize>(chunk: u32) -> Vec<u64> {
    idle_table::<STREAMS>(chunk, 1, |state, column| {
        (state, steps::zipped(column).expect("small symbols zip into a word"))
    })
}

/// Writes a file of statics and returns their size in bytes.
fn bake_size(file: &Path, chunk: u32) -> io::Result<usize> {
    let tables = [
        ("SHAPES", shapes(chunk)),
        ("DECREMENT", idle_table(chunk, 1, steps::decrement)),
        ("GATE", idle_table(chunk, 2, steps::gate)),
        ("ZIP_2", zip_table::<2>(chunk)),
        ("ZIP_3", zip_table::<3>(chunk)),
        ("ZIP_4", zip_table::<4>(chunk)),
    ];
    let statics = tables.iter().map(|(name, words)| {
        format!("pub(super) static {name}: [u64; {}] = {words:?};\n", words.len())
    });
    fs::write(file, statics.collect::<String>())?;
    Ok(tables.iter().map(|(_, words)| size_of_val(words.as_slice())).sum())
}

/// Writes `sparse_tiny.rs` and `sparse_fast.rs` into `out`.
pub fn bake(out: &Path) -> io::Result<()> {
    let tiny = bake_size(&out.join("sparse_tiny.rs"), TINY_CHUNK)?;
    assert!(tiny <= TINY_BYTES, "the tiny tables take {tiny} bytes; {TINY_BYTES} are promised");
    bake_size(&out.join("sparse_fast.rs"), FAST_CHUNK).map(drop)
}
