//! The patch for any edits gives the new image, by the patcher and by the plain decoder of the tests.

#![no_main]

#[path = "../../tests/tsp/fields.rs"]
mod fields;
#[path = "../../tests/tsp/model.rs"]
mod model;
#[path = "../../tests/tsp/references.rs"]
mod references;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::tsp::{self, Isa, Options};

/// The plain decoder is slow.
const MAX_LEN: usize = 400;

#[derive(Arbitrary, Debug)]
enum Edit<'a> {
    Insert(&'a [u8]),
    /// A part of the old image, with `added` added to every word at a multiple of `stride`.
    Copy {
        start: u16,
        len: u16,
        stride: u8,
        added: i16,
    },
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    isa: u8,
    ram: u16,
    edits: [Option<Edit<'a>>; 6],
    old: &'a [u8],
}

fuzz_target!(|case: Case| {
    let (old, mut new) = (&case.old[..case.old.len().min(MAX_LEN)], Vec::new());
    for edit in case.edits.into_iter().flatten() {
        match edit {
            Edit::Insert(bytes) => new.extend(bytes),
            Edit::Copy { start, len, stride, added } => {
                let part = old.iter().skip(usize::from(start) % (old.len() + 1)).take(len.into());
                let mut part: Vec<u8> = part.copied().collect();
                for word in
                    part.chunks_mut(usize::from(stride) + 4).filter_map(<[u8]>::first_chunk_mut)
                {
                    *word = i32::from_le_bytes(*word).wrapping_add(added.into()).to_le_bytes();
                }
                new.extend(part);
            }
        }
    }
    new.truncate(MAX_LEN);
    let options = Options::new().ram(tsp::LEAST_RAM + usize::from(case.ram));
    let stated = [None, Some(Isa::Thumb2), Some(Isa::RiscV), Some(Isa::Aarch64), Some(Isa::X86_64)];
    let options = stated.get(usize::from(case.isa % 6)).map_or(options, |&isa| options.isa(isa));
    let patch = tsp::diff(old, &new, options).unwrap();
    assert!(tsp::patch(old, &patch).unwrap() == new && model::apply(old, &patch).0 == new);
});
