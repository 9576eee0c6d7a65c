//! The rules with no index, on texts that are long enough for every way to search.
//!
//! A scanner and a list must agree on the whole text. The slow model checks one stretch of it, which is
//! enough since a position depends only on its context.

#![no_main]

#[path = "../../tests/sync/level_model.rs"]
mod level_model;
#[allow(dead_code, reason = "other targets use the rest")]
#[path = "../../tests/sync/model.rs"]
mod model;
#[path = "../../tests/sync/strand_model.rs"]
mod strand_model;
mod texts;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::one_pass::{OnePass, with_rule};
use tausync::scan::buffer_len;
use tausync::{Backend, Text};

/// Past a batch of the dense kernel.
const MAX_LEN: usize = 7000;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    rule: u8,
    alphabet: u8,
    tau: u8,
    /// The greatest scales give windows with more marks than a list holds.
    scale: u8,
    portable: bool,
    chunk: u8,
    /// Where the model's stretch starts.
    stretch: u16,
    pieces: &'a [u8],
}

fuzz_target!(|case: Case| match case.alphabet % 3 {
    0 => check::<2, 64>(&case, 2),
    1 => check::<8, 32>(&case, 4),
    _ => check::<8, 64>(&case, 1 + u32::from(case.alphabet) % 8),
});

fn check<const BITS: u32, const WORD: u32>(case: &Case, bits: u32) {
    let choice = OnePass::ALL[usize::from(case.rule) % OnePass::ALL.len()];
    let tau = 1 + usize::from(case.tau)
        * match case.scale {
            u8::MAX => 12,
            224.. => 3,
            _ => 1,
        };
    let mut symbols = texts::symbols(
        case.pieces,
        if choice.is_canonical() { bits.min(4) } else { bits },
        MAX_LEN,
    );
    if choice.is_canonical() && BITS == 8 {
        // A pattern needs sixteen bases in a row.
        let letters = if case.rule < 128 { b"ACGTACGTACGTACGN" } else { b"ACGTNRYKMBVDHSW-" };
        symbols.iter_mut().for_each(|at| *at = letters[usize::from(*at)].into());
    }

    let backend =
        if case.portable { Backend::Portable } else { Backend::available().next().unwrap() };
    let (mut packed, mut found, mut list) = (vec![0; MAX_LEN], Vec::new(), Vec::new());
    with_rule!(choice, rule => {
        let scanner = rule::Scanner::new(tau, vec![0; buffer_len(tau, BITS)]).unwrap();
        let mut scanner = scanner.with_backend(backend).unwrap();
        for chunk in symbols.chunks(1 + usize::from(case.chunk).pow(2) / 8) {
            let chunk = Text::<BITS, WORD>::pack(chunk.iter().copied(), &mut packed).unwrap();
            scanner.push(chunk, |position| found.push(position as usize));
        }
        scanner.finish(|position| found.push(position as usize));
        let text = Text::<BITS, WORD>::pack(symbols.iter().copied(), &mut packed).unwrap();
        rule::append(text, tau, &mut list).unwrap();
    });
    assert!(list.into_iter().map(|at| at as usize).eq(found.iter().copied()));

    // The model's time grows as the square of tau, so a large one gets it only now and then.
    let (turn, stretch) = (xxhash_rust::xxh64::xxh64(case.pieces, 0), usize::from(case.stretch));
    if turn.is_multiple_of(1 + (tau * tau / 4096) as u64) {
        let start = stretch % (symbols.len().saturating_sub(2 * tau) + 1);
        let part = &symbols[start..symbols.len().min(start + 2 * tau + 100)];
        let expected = match choice {
            OnePass::Scan => model::scan(part, tau),
            OnePass::Canonical => strand_model::canonical(part, tau),
            OnePass::Bitscan => level_model::bitscan(part, tau),
            OnePass::BitscanCanonical => level_model::canonical(part, tau),
        };
        let inside = found.iter().filter_map(|at| at.checked_sub(start));
        assert!(inside.take_while(|at| at + 2 * tau <= part.len()).eq(expected));
    } else if choice.is_canonical() {
        let (other, mut mirrored) =
            (strand_model::reverse_complement(&strand_model::spelled(&symbols)), Vec::new());
        with_rule!(choice, rule => rule::append(Text::<8, 64>::new(&other), tau, &mut mirrored).unwrap());
        assert!(mirrored.iter().rev().map(|&at| symbols.len() - 2 * tau - at as usize).eq(found));
    }
}
