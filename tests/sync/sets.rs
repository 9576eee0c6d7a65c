use proptest::prelude::*;
use tausync::{Backend, Bytes, Cut, Error, Index, Method, Options, Rule, scan};

use crate::model;
use crate::texts::{Packed, config, hard_case, random, repetitive};

const METHODS: [Method; 2] = [Method::Thin, Method::Classic];

fn set<const BITS: u32, const WORD: u32>(
    index: &Index<BITS, WORD>,
    tau: usize,
    method: Method,
) -> Vec<usize> {
    index.sync_set_with(tau, method).unwrap().into_vec()
}

/// Compares both methods with their models and with the definition.
fn check(text: &[u16], index: &Index<8, 64>, tau: usize) {
    let level = |round| index.level(round).collect();
    let (classic, thin) = (set(index, tau, Method::Classic), set(index, tau, Method::Thin));
    assert_eq!(classic, model::classic(text, tau, level), "tau {tau}");
    assert_eq!(thin, if tau < 3 { classic.clone() } else { model::thin(text, tau, level) });
    for set in [classic, thin] {
        assert!(model::is_synchronizing(text, tau, &set), "tau {tau} in {text:?}");
        assert!(set.len() * tau < 70 * text.len().max(1));
    }
}

#[test]
fn all_short_binary_strings_with_every_tau() {
    for (len, bits) in (0..=12).flat_map(|len| (0..1u16 << len).map(move |bits| (len, bits))) {
        let text: Vec<_> = (0..len).map(|i| bits >> i & 1).collect();
        let packed = Packed::<8>::new(&text);
        for cut in [Cut::Hashed, Cut::Greedy] {
            let index = packed.index(Options::new().cut(cut));
            (1..=len / 2 + 1).for_each(|tau| check(&text, &index, tau));
        }
        for tau in 1..=len / 2 + 1 {
            let set: Vec<_> = scan::positions(packed.text(), tau).unwrap().collect();
            assert!(model::is_synchronizing(&text, tau, &set), "tau {tau} in {text:?}");
        }
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn hard_texts_meet_the_definition((text, tau) in hard_case(100), greedy: bool) {
        let cut = if greedy { Cut::Greedy } else { Cut::Hashed };
        check(&text, &Packed::new(&text).index(Options::new().cut(cut)), tau);
    }

    #[test]
    fn packing_word_width_and_back_end_do_not_show((text, tau) in hard_case(300)) {
        let (bytes, options) = (Packed::<8>::new(&text), Options::new());
        for method in METHODS {
            let expected = set(&bytes.index(options), tau, method);
            prop_assert_eq!(&set(&Packed::<2>::new(&text).index(options), tau, method), &expected);
            prop_assert_eq!(&set(&Packed::<3, 16>::new(&text).index(options), tau, method), &expected);
            prop_assert_eq!(&set(&Packed::<16, 32>::new(&text).index(options), tau, method), &expected);
            for backend in Backend::available() {
                prop_assert_eq!(&set(&bytes.index(options.backend(backend)), tau, method), &expected);
            }
        }
    }
}

#[test]
fn large_tau_reads_the_lists_of_sparse_levels() {
    for (seed, tau) in (0..).zip([500, 4300]) {
        let text = [random(3 * tau, 4, seed), repetitive(6 * tau, 4, tau, seed)].concat();
        check(&text, &Packed::new(&text).index(Options::new()), tau);
    }
}

#[test]
fn a_set_is_whole_across_the_tasks_that_list_it() {
    let packed = Packed::<8>::new(&repetitive(1_100_000, 4, 90, 7));
    let index = packed.index(Options::new());
    for tau in [90, 300] {
        let set = set(&index, tau, Method::Thin);
        assert_eq!(tausync::verify(packed.text(), tau, &set, tausync::Workspace::heap()), Ok(()));
    }
}

#[test]
fn two_texts_sample_a_shared_passage_alike() {
    let passage = random(6000, 4, 1);
    let other = [vec![b'N'.into(); 777], passage.clone(), random(900, 200, 2)].concat();
    let (alone, within) = (Packed::<2>::new(&passage), Packed::<8>::new(&other));
    for (tau, method) in
        [5, 64, 700].into_iter().flat_map(|tau| METHODS.map(|method| (tau, method)))
    {
        let shared = set(&within.index(Options::new()), tau, method).into_iter();
        let shared = shared.filter_map(|i| i.checked_sub(777)).filter(|i| i + 2 * tau <= 6000);
        assert!(shared.eq(set(&alone.index(Options::new()), tau, method)));
    }
}

/// The paper's lower bound: each block hides a number, and any set gives it away.
#[test]
fn the_first_position_in_a_block_is_its_number() {
    for tau in [3, 4, 17, 100] {
        let numbers = random(20, tau as u32, 9).into_iter().map(usize::from);
        let block = |s| [vec![0; 2 * tau + s - 1], vec![1], vec![0; tau - s]].concat();
        let packed = Packed::<1>::new(&numbers.clone().flat_map(block).collect::<Vec<_>>());
        let mut sets =
            METHODS.map(|method| set(&packed.index(Options::new()), tau, method)).to_vec();
        sets.push(scan::positions(packed.text(), tau).unwrap().collect());
        for (set, (i, number)) in
            sets.iter().flat_map(|set| numbers.clone().enumerate().map(move |n| (set, n)))
        {
            assert_eq!(set.iter().find(|&&at| at >= 3 * tau * i), Some(&(3 * tau * i + number)));
        }
    }
}

#[test]
fn iterator_list_and_bitmask_agree() {
    let packed = Packed::<8>::new(&repetitive(1003, 3, 20, 4));
    let index = packed.index(Options::new());
    for (tau, method) in [(20, Method::Thin), (80, Method::Thin), (20, Method::Classic)] {
        let (set, mut mask) = (index.sync_set_with(tau, method).unwrap(), [u8::MAX; 126]);
        set.write_bitmask(&mut mask).unwrap();
        assert!(matches!(set.write_bitmask(&mut [0; 125]), Err(Error::NoRoom(_))));
        let ones: Vec<_> = (0..1008).filter(|i| mask[i / 8] >> (i % 8) & 1 == 1).collect();
        assert!(set.positions().eq(ones.iter().copied()));
        assert_eq!(set.into_vec(), ones);
    }
}

#[test]
fn the_result_names_the_rule_that_ran() {
    let text = Bytes::new(b"a text that is long enough for a few small values of tau");
    let hashed = Index::new(text).unwrap();
    assert_eq!(hashed.sync_set(2).unwrap().rule(), Rule::Classic);
    assert_eq!(hashed.sync_set(3).unwrap().rule(), Rule::Thin);
    assert_eq!(hashed.sync_set(0).unwrap_err(), Error::ZeroTau);
    let greedy =
        Index::build(text, Options::new().cut(Cut::Greedy), tausync::Workspace::heap()).unwrap();
    assert_eq!(greedy.sync_set(3).unwrap().rule(), Rule::ThinGreedy);
    for method in METHODS {
        let set = hashed.sync_set_with(usize::MAX, method).unwrap();
        assert_eq!((set.positions().count(), set.rule().is_content_defined()), (0, true));
    }
}

/// Near-runs whose rare defects the tie-breaks miss make every period a sample.
#[test]
fn the_classic_set_stands_in_for_a_thin_one_that_is_too_large() {
    let tau = 8000;
    let stands_in = |seed| {
        let mut text = random(100, 250, seed).repeat(2000);
        text.iter_mut().step_by(3000).for_each(|symbol| *symbol = 255);
        let packed = Packed::<8>::new(&text);
        let index = packed.index(Options::new());
        let thin = index.sync_set(tau).unwrap();
        assert!(thin.positions().count() * tau < 70 * text.len());
        thin.rule() == Rule::Classic && thin.into_vec() == set(&index, tau, Method::Classic)
    };
    assert!((0..100).any(stands_in));
}
