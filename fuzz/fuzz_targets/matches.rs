//! All maximal matches, the unique ones and a longest one, against brute force.

#![no_main]

#[allow(dead_code, reason = "another target uses the rest")]
#[path = "../../tests/uses/naive.rs"]
mod naive;
mod texts;

use std::ops::ControlFlow;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::Text;
use tausync::matches::{self, Match, Strand, Unique};

/// Both sides together.
const MAX_LEN: usize = 320;

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Question {
    All,
    Unique,
    Longest,
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    question: Question,
    alphabet: u8,
    min_len: u8,
    /// The lengths of the query's two texts, and of the reference's second.
    lens: [u8; 3],
    pieces: &'a [u8],
}

fuzz_target!(|case: Case| match 1 + u32::from(case.alphabet) % 8 {
    bits @ ..=2 => check::<2>(&case, bits),
    bits => check::<8>(&case, bits),
});

fn check<const BITS: u32>(case: &Case, bits: u32) {
    // The texts are cut from one, so that they share passages.
    let mut first = texts::symbols(case.pieces, bits, MAX_LEN);
    let [a, b, c] =
        case.lens.map(|len| first.split_off(first.len().saturating_sub(usize::from(len) % 64)));
    let (symbols, mut packed) = ([first, c, b, a], [[0; MAX_LEN]; 4]);
    let texts: Vec<_> = (symbols.iter().zip(&mut packed))
        .map(|(symbols, packed)| Text::<BITS>::pack(symbols.iter().copied(), packed).unwrap())
        .collect();
    let ((reference, query), min_len) = (texts.split_at(2), 1 + usize::from(case.min_len) % 48);
    let model = |min_len| naive::matches(&symbols[..2], &symbols[2..], min_len, u16::eq);

    let row = |m: Match| [m.query, m.query_start, m.reference, m.reference_start, m.len];
    let mut found = Vec::new();
    let keep = |m| {
        found.push(row(m));
        ControlFlow::<()>::Continue(())
    };
    let expected = match case.question {
        Question::All => {
            matches::maximal(reference, query, min_len, 1, keep).unwrap();
            model(min_len)
        }
        Question::Unique => {
            let strands: Vec<_> = query.iter().copied().map(Strand::forward).collect();
            Unique::new(reference, min_len, 1).unwrap().find(&strands, 1, keep, |_| {}).unwrap();
            let is_unique = |&[query, start, .., len]: &naive::Row| {
                let string = &symbols[2 + query][start..start + len];
                let windows = symbols[..2].iter().flat_map(|text| text.windows(len));
                windows.filter(|&window| window == string).nth(1).is_none()
            };
            model(min_len).into_iter().filter(is_unique).collect()
        }
        Question::Longest => {
            let longest = matches::longest(reference, query, 1).unwrap().map(row);
            let rivals = model(longest.map_or(1, |[.., len]| len));
            assert!(longest.is_none_or(|longest| rivals.contains(&longest)));
            return assert_eq!(rivals.iter().map(|row| row[4]).max(), longest.map(|row| row[4]));
        }
    };
    found.sort_unstable();
    assert_eq!(found, expected);
}
