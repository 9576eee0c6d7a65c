//! Unique matches, on texts in which most strings are frequent.

use std::ops::ControlFlow;

use proptest::prelude::*;
use tausync::matches::{Match, Reference, Strand, Unique};

use crate::naive::{self, Row};
use crate::texts::{Packed, config, random};

/// `len` symbols of copies of `unit`, with one in `rarity` drawn again.
fn satellite(unit: &[u16], len: usize, rarity: u32, seed: u64) -> Vec<u16> {
    let dice = random(len, rarity, seed).into_iter().zip(random(len, 4, !seed));
    unit.iter()
        .cycle()
        .zip(dice)
        .map(|(&own, (die, new))| if die == 0 { new } else { own })
        .collect()
}

fn row(found: Match) -> Row {
    [found.query, found.query_start, found.reference, found.reference_start, found.len]
}

fn ask<const BITS: u32, const WORD: u32>(
    reference: &Unique<BITS, WORD>,
    query: &[Strand<BITS, WORD>],
    threads: usize,
) -> Vec<Row> {
    let mut rows = Vec::new();
    let keep = |found| {
        rows.push(row(found));
        ControlFlow::<()>::Continue(())
    };
    assert_eq!(reference.find(query, threads, keep, |_| {}), Ok(None));
    rows
}

fn by_brute_force(reference: &[Vec<u16>], query: &[u16], min_len: usize) -> Vec<Row> {
    let mut rows = naive::matches(reference, &[query.to_vec()], min_len, u16::eq);
    rows.retain(|&[_, start, _, _, len]| {
        let all = reference.iter().flat_map(|text| text.windows(len));
        all.filter(|&other| *other == query[start..start + len]).nth(1).is_none()
    });
    rows
}

proptest! {
    #![proptest_config(config(120))]

    /// A short unit makes runs, and a longer one crowded contexts.
    #[test]
    fn satellites_against_brute_force(
        min_len in 1..36usize,
        period in prop_oneof![1..4usize, 4..24usize],
        rarity in prop_oneof![12..90u32, 500..2000u32],
        cut in 0..3000usize,
        seed: u64,
    ) {
        let unit = random(period, 4, seed);
        let whole = satellite(&unit, 3000, rarity, seed / 2);
        let parts = [whole[..cut].to_vec(), whole[cut..].to_vec()];
        let query = [satellite(&unit, 300, rarity, seed / 3), whole[2800..].to_vec()].concat();
        let expected = by_brute_force(&parts, &query, min_len);

        let packed = parts.each_ref().map(|part| Packed::<2>::new(part));
        let reference = Unique::new(&packed.each_ref().map(Packed::text), min_len, 2).unwrap();
        let other: Vec<_> = query.iter().rev().map(|base| 3 - base).collect();
        let (forward, reverse) = (Packed::<2>::new(&query), Packed::<2>::new(&other));
        // Later queries find more of the windows sorted.
        for _ in 0..3 {
            prop_assert_eq!(&ask(&reference, &[Strand::forward(forward.text())], 1), &expected);
        }
        let mut rows = ask(&reference, &[Strand::reverse(reverse.text())], 1);
        rows.iter_mut().for_each(|row| row[1] = query.len() - row[1] - row[4]);
        prop_assert_eq!(&rows, &expected);

        let wide = |text: &[u16]| {
            Packed::<11, 32>::new(&text.iter().map(|symbol| symbol * 0x2aa).collect::<Vec<_>>())
        };
        let (packed, query) = (parts.each_ref().map(|part| wide(part)), wide(&query));
        let reference = Unique::new(&packed.each_ref().map(Packed::text), min_len, 1).unwrap();
        prop_assert_eq!(ask(&reference, &[Strand::forward(query.text())], 1), expected);
    }
}

/// The query spans several tasks, and the copies agree for longer than is compared directly.
#[test]
fn long_arrays_agree_with_all_matches() {
    for (period, rarity, min_len) in
        [(171, 100, 20), (40, 3000, 50), (2, 2000, 24), (300, 2500, 600)]
    {
        let unit = random(period, 4, 1);
        let texts = [satellite(&unit, 50_000, rarity, 2), satellite(&unit, 20_000, rarity, 3)];
        let query = [&random(255_000, 4, 4)[..], &texts[1], &texts[0][30_000..]].concat();
        let [reference, query] = [&texts[0], &query].map(|text| Packed::<2>::new(text));
        let (reference, query) = ([reference.text()], [Strand::forward(query.text())]);

        let mut all = Vec::new();
        let keep = |found| {
            all.push(row(found));
            ControlFlow::<()>::Continue(())
        };
        Reference::new(&reference, min_len, 2).unwrap().maximal(&query, 2, keep).unwrap();
        // A match is unique if it alone reaches furthest among those that start no later.
        all.sort_unstable_by_key(|row| (row[1], std::cmp::Reverse(row[4])));
        let (mut unique, mut furthest) = (Vec::new(), 0);
        for alike in all.chunk_by(|a, b| (a[1], a[4]) == (b[1], b[4])) {
            let end = alike[0][1] + alike[0][4];
            unique.extend((alike.len() == 1 && end > furthest).then_some(alike[0]));
            furthest = furthest.max(end);
        }
        assert!(unique.len() > 1);
        for threads in [1, 2] {
            let reference = Unique::new(&reference, min_len, threads).unwrap();
            assert_eq!(ask(&reference, &query, threads), unique, "period {period}");
        }
    }
}

#[test]
fn a_search_stops_when_it_is_asked_to() {
    let text = random(900, 4, 5);
    let query = [&text[600..700], &[0; 30], &text[100..200]].concat();
    let [text, query] = [text, query].map(|text| Packed::<2>::new(&text));
    let reference = Unique::new(&[text.text()], 50, 1).unwrap();
    for wanted in [1, 2] {
        let mut count = 0;
        let stop = |found: Match| {
            count += 1;
            if count == wanted {
                ControlFlow::Break(found.query_start / 100)
            } else {
                ControlFlow::Continue(())
            }
        };
        let stopped = reference.find(&[Strand::forward(query.text())], 1, stop, |_| {});
        assert_eq!((stopped, count), (Ok(Some(wanted - 1)), wanted));
    }
}
