//! Maximal exact matches and longest common factors.

use std::ops::ControlFlow;

use proptest::prelude::*;
use tausync::matches::{self, Match, Reference, Strand};
use tausync::{Bytes, Text};

use crate::naive::{self, Row};
use crate::texts::{Packed, config, fibonacci, random, repetitive, thue_morse};

fn row(found: Match) -> Row {
    [found.query, found.query_start, found.reference, found.reference_start, found.len]
}

/// Two sides, packed.
struct Sides<const BITS: u32, const WORD: u32>([Vec<Packed<BITS, WORD>>; 2]);

impl<const BITS: u32, const WORD: u32> Sides<BITS, WORD> {
    fn new(reference: &[Vec<u16>], query: &[Vec<u16>]) -> Self {
        Self([reference, query].map(|side| side.iter().map(|text| Packed::new(text)).collect()))
    }

    fn texts(&self) -> [Vec<Text<'_, BITS, WORD>>; 2] {
        self.0.each_ref().map(|side| side.iter().map(Packed::text).collect())
    }

    /// The matches, in the order in which they come.
    fn maximal(&self, min_len: usize, threads: usize) -> Vec<Row> {
        let ([reference, query], mut rows) = (self.texts(), Vec::new());
        let stopped = matches::maximal(&reference, &query, min_len, threads, |found| {
            rows.push(row(found));
            ControlFlow::<()>::Continue(())
        });
        assert_eq!(stopped, Ok(None));
        assert!(rows.is_sorted_by_key(|row| row[0]));
        rows
    }

    fn sorted(&self, min_len: usize) -> Vec<Row> {
        let mut rows = self.maximal(min_len, 2);
        rows.sort_unstable();
        rows
    }

    fn longest(&self) -> Option<Row> {
        let [reference, query] = self.texts();
        matches::longest(&reference, &query, 2).unwrap().map(row)
    }
}

fn check<const BITS: u32, const WORD: u32>(
    reference: &[Vec<u16>],
    query: &[Vec<u16>],
    lengths: &[usize],
) {
    let sides = Sides::<BITS, WORD>::new(reference, query);
    let all = naive::matches(reference, query, 1, u16::eq);
    for &min_len in lengths {
        let expected: Vec<_> = all.iter().copied().filter(|row| row[4] >= min_len).collect();
        assert_eq!(sides.sorted(min_len), expected, "min_len {min_len}");
    }
    let longest = sides.longest();
    assert_eq!(longest.map(|row| row[4]), all.iter().map(|row| row[4]).max());
    assert!(longest.is_none_or(|row| all.contains(&row)));
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn repetitive_texts_cut_into_parts(
        min_len in 1..70usize,
        sigma in 2..=4u32,
        seed: u64,
        mut cuts in prop::collection::vec(0..600usize, 1..6),
    ) {
        let text = match seed % 8 {
            0 => fibonacci(600),
            1 => thue_morse(600),
            _ => repetitive(600, sigma, min_len.div_ceil(2), seed),
        };
        cuts.extend([0, 600]);
        cuts.sort_unstable();
        let parts: Vec<_> = cuts.windows(2).map(|cut| text[cut[0]..cut[1]].to_vec()).collect();
        check::<2, 64>(&parts, &[text[seed as usize % 300..].to_vec()], &[min_len, min_len + 1]);
        let (reference, query) = parts.split_at(parts.len() / 2);
        check::<11, 32>(reference, query, &[min_len]);
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_reference_answers_many_queries_on_both_strands(min_len in 1..60usize, seed: u64) {
        let other = |text: &[u16]| text.iter().rev().map(|base| 3 - base).collect::<Vec<_>>();
        let text = repetitive(500, 4, min_len.div_ceil(2), seed);
        let parts = [text[..201].to_vec(), other(&text[150..])];
        let packed = parts.each_ref().map(|part| Packed::<2>::new(part));
        let texts = packed.each_ref().map(Packed::text);
        let reference = Reference::new(&texts, min_len, 2).unwrap();
        for query in [&text[..], &text[seed as usize % 400..], &[]] {
            let mut expected = naive::matches(&parts, &[query.to_vec(), other(query)], min_len, u16::eq);
            let packed = Packed::<2>::new(query);
            let strands = [Strand::forward(packed.text()), Strand::reverse(packed.text())];
            let mut rows = Vec::new();
            let stopped = reference.maximal(&strands, 1, |found| {
                let mut row = row(found);
                if found.query == 1 {
                    row[1] = query.len() - found.query_start - found.len;
                }
                rows.push(row);
                ControlFlow::<()>::Continue(())
            });
            prop_assert!(stopped == Ok(None) && rows.is_sorted_by_key(|row| (row[0], row[1])));
            rows.sort_unstable();
            prop_assert_eq!(&rows, &expected);

            expected.retain(|row| row[2] == 1);
            let longest = matches::longest_where(&texts, &strands, 1, |found| found.reference == 1);
            let longest = longest.unwrap().map(|found| found.len).filter(|&len| len >= min_len);
            prop_assert_eq!(longest, expected.iter().map(|row| row[4]).max());
        }
    }
}

#[test]
fn runs_of_every_phase_and_length() {
    for period in [vec![0], vec![0, 1], vec![0, 1, 1], vec![0, 0, 1, 2]] {
        let run = |i: usize| period.iter().cycle().skip(i % 5).take(33 + i * 7 % 11).copied();
        let runs = |from: usize| (from..from + 14).map(|i| run(i).collect::<Vec<_>>());
        let joined = |from| runs(from).collect::<Vec<_>>().join(&3);
        let reference: Vec<_> = runs(0).chain([joined(3)]).collect();
        check::<2, 64>(&reference, &[joined(0), joined(20)], &[11, 20, 35, 36, 37, 40, 43, 44]);
    }
}

#[test]
fn crowded_contexts_and_tandem_repeats() {
    let unit = random(30, 4, 1);
    let copies = |seed| (seed..seed + 40).map(|i| random(i as usize % 5, 4, i)).collect::<Vec<_>>();
    let (reference, query) = (copies(0).join(&unit[..]), copies(100).join(&unit[..]));
    check::<2, 64>(&[reference], &[query], &[1, 2, 12, 25, 30, 31, 32, 33, 34, 45, 64]);
    check::<8, 64>(&[unit.repeat(70)], &[unit[7..].repeat(3), unit.repeat(60)], &[14, 50, 900]);
}

#[test]
fn empty_sides_and_extreme_lengths() {
    let text = || vec![1, 2, 1];
    for (reference, query) in [
        (vec![], vec![]),
        (vec![text()], vec![]),
        (vec![], vec![text()]),
        (vec![vec![], text(), vec![]], vec![vec![], vec![], text(), vec![]]),
        (vec![text()], vec![vec![0, 3]]),
    ] {
        check::<2, 16>(&reference, &query, &[0, 1, 3, 4, 100, usize::MAX]);
    }
}

#[test]
fn a_break_ends_the_search() {
    let (text, mut calls) = ([Bytes::new(&[0; 1000])], 0);
    let stopped = matches::maximal(&text, &text, 20, 2, |_| {
        calls += 1;
        if calls == 3 { ControlFlow::Break("enough") } else { ControlFlow::Continue(()) }
    });
    assert_eq!((stopped, calls), (Ok(Some("enough")), 3));
}

/// Work that follows the square of the occurrences would take hours on the texts below.
mod large {
    use super::*;

    #[test]
    fn a_run_or_a_tandem_repeat_against_itself() {
        for (unit, min_len) in [(vec![0], 50), (vec![0, 1, 2], 50), (random(37, 4, 5), 50)] {
            let text = [unit.repeat(600_000 / unit.len())];
            let len = text[0].len();
            let shifts = (0..=len - min_len).step_by(unit.len());
            let mut expected: Vec<_> = shifts.clone().map(|i| [0, 0, 0, i, len - i]).collect();
            expected.extend(shifts.skip(1).map(|j| [0, j, 0, 0, len - j]));
            let sides = Sides::<2, 64>::new(&text, &text);
            assert!(sides.sorted(min_len) == expected);
            assert_eq!(sides.longest(), Some([0, 0, 0, 0, len]));
        }
    }

    #[test]
    fn many_copies_that_fall_one_symbol_short() {
        for unit in [random(59, 2, 9), [0, 1].repeat(30)[1..].to_vec()] {
            let copies = |between| [[&unit[..], &[between]].concat().repeat(20_000)];
            let sides = Sides::<2, 64>::new(&copies(2), &copies(3));
            assert!(sides.sorted(60).is_empty());
            assert_eq!(sides.longest().map(|row| row[4]), Some(59));
        }
    }

    #[test]
    fn matches_across_tasks_come_once_and_in_one_order() {
        let (reference, mut start) = (random(700_000, 4, 2), 0);
        let (mut query, mut expected) = (reference.clone(), Vec::new());
        for gap in random(20_000, 200, 3).into_iter().map(usize::from) {
            let end = query.len().min(start + gap);
            expected.extend((end >= start + 40).then(|| [0, start, 0, start, end - start]));
            query.get_mut(end).into_iter().for_each(|symbol| *symbol ^= 1);
            start = end + 1;
        }
        let sides = Sides::<2, 64>::new(&[reference], &[query]);
        assert!(sides.sorted(40) == expected);
        assert!(sides.maximal(12, 1) == sides.maximal(12, 3));
    }
}
