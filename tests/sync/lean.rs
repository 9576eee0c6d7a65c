//! The lean index and the one-pass sets against the full index, and that one's lists.

use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use tausync::runs::Runs;
use tausync::{Backend, Cut, Error, LeanIndex, Method, Options, Rule, Text, Workspace};
use tausync::{lean_workspace_words, sync_sets, workspace_words};

use crate::levels::{against_the_hash, long_text, tandem_repeats};
use crate::model;
use crate::texts::{Packed, config, fibonacci, hard_case, random, repetitive};

const METHODS: [Method; 2] = [Method::Thin, Method::Classic];

type Set = (Rule, Vec<usize>);

fn lean_set<const BITS: u32, const WORD: u32>(
    index: &mut LeanIndex<BITS, WORD>,
    tau: usize,
    method: Method,
) -> Result<Set, Error> {
    let mut found = Vec::new();
    index.sample(tau, method, |position| found.push(position)).map(|rule| (rule, found))
}

/// Compares all routes, and gives the rules that ran. The lean index gets `words`.
fn check<const BITS: u32, const WORD: u32>(
    text: &[u16],
    taus: &[usize],
    options: Options,
    words: usize,
) -> Vec<Rule> {
    let (packed, mut words) = (Packed::<BITS, WORD>::new(text), vec![u64::MAX; words]);
    let (text, full, mut rules) = (packed.text(), packed.index(options), Vec::new());
    let mut lean = LeanIndex::build(text, options, Workspace::lend(&mut words)).unwrap();
    for method in METHODS {
        let together = sync_sets(text, taus, method, options).unwrap();
        assert_eq!(together.len(), taus.len());
        for (&tau, kept) in taus.iter().zip(together) {
            let set = full.sync_set_with(tau, method).unwrap();
            let expected = (set.rule(), set.into_vec());
            assert!(lean_set(&mut lean, tau, method) == Ok(expected.clone()), "{method:?} {tau}");
            for kept in sync_sets(text, &[tau], method, options).unwrap().iter().chain([&kept]) {
                assert!((kept.rule(), kept.positions().collect()) == expected, "{method:?} {tau}");
            }
            rules.push(expected.0);
        }
    }
    rules
}

fn enough(text: &[u16]) -> usize {
    lean_workspace_words(text.len(), usize::MAX) + workspace_words(text.len())
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn hard_texts_under_both_cuts((text, tau) in hard_case(700), greedy: bool) {
        let options = Options::new().cut(if greedy { Cut::Greedy } else { Cut::Hashed });
        check::<2, 64>(&text, &[tau, tau / 7 + 1, usize::MAX], options, enough(&text));
    }

    /// With its lists, an index reads few depths and little of the text.
    #[test]
    fn lists_change_no_set(tau in 248..3000usize, sigma in 2..=5u32, seed: u64) {
        let noise = random(8 * tau, sigma, seed);
        let text = [repetitive(6 * tau, sigma, tau, seed), noise, vec![0; 2 * tau]].concat();
        let packed = Packed::<8>::new(&text);
        let index = packed.index(Options::new());
        let expected = model::thin(&text, tau, |round| index.level(round).collect());
        prop_assert_eq!(index.sync_set(tau).unwrap().into_vec(), expected);
    }
}

#[test]
fn blocks_of_any_size_leave_no_seams() {
    let text = long_text();
    let taus = [2, 70, 300, 1713, 1714, 13_303, 13_304];
    check::<2, 64>(&text, &taus, Options::new(), lean_workspace_words(text.len(), 13_303));
    let (text, options) = (&text[100_000..160_000], Options::new().backend(Backend::Portable));
    check::<8, 64>(text, &[9, 600], options, lean_workspace_words(text.len(), 600));
    #[cfg(feature = "parallel")]
    check::<8, 64>(&long_text(), &[500, 20_000], Options::new().threads(3), 1 << 17);
}

#[test]
fn early_and_late_fallbacks_give_the_same_sets() {
    let text = against_the_hash(3000);
    let rules = check::<16, 32>(&text, &[20, 400], Options::new(), enough(&text));
    assert_eq!(rules, [Rule::Thin, Rule::ThinFallback, Rule::Classic, Rule::ClassicFallback]);

    let [early, late] = tandem_repeats();
    let rules = check::<2, 64>(&early, &[2000], Options::new(), enough(&early));
    assert_eq!(rules, [Rule::ThinFallback, Rule::ClassicFallback]);
    let rules =
        check::<2, 64>(&late, &[4400], Options::new(), lean_workspace_words(late.len(), 4400));
    assert_eq!(rules, [Rule::Thin, Rule::ClassicFallback]);
}

#[test]
fn less_room_gives_the_same_sets_or_an_error() {
    let text = random(100_000, 26, 3);
    let packed = Packed::<8>::new(&text);
    let expected = (Rule::Thin, packed.index(Options::new()).sync_set(100).unwrap().into_vec());
    let fixed = lean_workspace_words(0, 0);
    for words in [0, 2000, fixed, fixed + 2000, fixed + 3000, fixed + 5000] {
        let mut room = vec![u64::MAX; words];
        let index = LeanIndex::build(packed.text(), Options::new(), Workspace::lend(&mut room));
        match index.and_then(|mut index| lean_set(&mut index, 100, Method::Thin)) {
            Ok(set) => assert!(words > fixed && set == expected),
            Err(error) => assert!(words < fixed + 5000 && matches!(error, Error::NoRoom(_))),
        }
    }
}

#[test]
fn long_runs_are_those_that_a_walk_finds() {
    let unit = [random(40, 4, 1), vec![3; 1500]].concat();
    let parts = [vec![0; 9000], random(171, 4, 2).repeat(200), unit.repeat(90), fibonacci(3000)];
    let text = [&parts[..], &[vec![1; 70_000]]].concat().join(&2);
    let packed = Packed::<8>::new(&text);
    let index = packed.index(Options::new());
    for (min_len, max_period) in [(2, 1), (600, 100), (1400, 200), (9000, 2000), (80_000, 20_000)] {
        let walked: Vec<_> = Runs::new(packed.text(), min_len, max_period).unwrap().collect();
        assert!(!walked.is_empty() && index.runs(min_len, max_period).unwrap().eq(walked));
    }
}

#[test]
fn progress_adds_up_and_zero_tau_is_an_error() {
    for text in [random(140_000, 4, 0), against_the_hash(3000)] {
        let (packed, done) = (Packed::<16, 32>::new(&text), AtomicUsize::new(0));
        let add = |symbols| _ = done.fetch_add(symbols, Ordering::Relaxed);
        let (text, options): (Text<16, 32>, _) = (packed.text(), Options::new().progress(&add));
        let mut index = LeanIndex::build(text, options, Workspace::heap()).unwrap();
        sync_sets(text, &[400], Method::Thin, options).unwrap();
        assert_eq!(done.load(Ordering::Relaxed), 2 * text.len());
        assert_eq!(lean_set(&mut index, 0, Method::Thin), Err(Error::ZeroTau));
        assert_eq!(sync_sets(text, &[4, 0], Method::Thin, options).unwrap_err(), Error::ZeroTau);
    }
}
