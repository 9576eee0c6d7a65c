use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use tausync::{Backend, Cut, Error, Index, Method, Options, Rule, Workspace, workspace_words};

use crate::model;
use crate::texts::{Packed, config, fibonacci, hard_case, levels, random, repetitive};

const CUTS: [Cut; 2] = [Cut::Hashed, Cut::Greedy];

fn levels_of<const BITS: u32, const WORD: u32>(text: &[u16], options: Options) -> Vec<Vec<usize>> {
    levels(&Packed::<BITS, WORD>::new(text).index(options))
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn both_cuts_have_the_three_properties((text, _) in hard_case(60)) {
        for cut in CUTS {
            let levels = levels_of::<8, 64>(&text, Options::new().cut(cut));
            model::check_levels(&text, &levels, cut == Cut::Greedy);
        }
    }

    #[test]
    fn wide_alphabets_have_them_too(len in 0..1500usize, sigma in 5..=65_536u32, seed: u64) {
        let text = repetitive(len, sigma, 30, seed);
        for cut in CUTS {
            let levels = levels_of::<16, 32>(&text, Options::new().cut(cut));
            model::check_levels(&text, &levels, cut == Cut::Greedy);
        }
    }

    #[test]
    fn packing_word_width_and_back_end_do_not_show((text, _) in hard_case(200)) {
        for options in CUTS.map(|cut| Options::new().cut(cut)) {
            let expected = levels_of::<8, 64>(&text, options);
            prop_assert_eq!(&levels_of::<2, 64>(&text, options), &expected);
            prop_assert_eq!(&levels_of::<3, 16>(&text, options), &expected);
            prop_assert_eq!(&levels_of::<16, 32>(&text, options), &expected);
            for backend in Backend::available() {
                prop_assert_eq!(&levels_of::<8, 64>(&text, options.backend(backend)), &expected);
            }
        }
    }
}

/// Three blocks and a bit, with runs of every scale across their seams.
pub fn long_text() -> Vec<u16> {
    let parts = [(120_000, 20), (14_000, 900), (115_000, 6), (10_000, 3000), (125_000, 100)];
    let mut text: Vec<_> =
        parts.into_iter().flat_map(|(len, tau)| repetitive(len, 4, tau, len as u64)).collect();
    text[380_900..380_960].fill(2);
    text
}

#[test]
fn block_seams_do_not_show() {
    let text = long_text();
    let expected = levels_of::<8, 64>(&text, Options::new().backend(Backend::Portable));
    model::check_levels(&text, &expected, false);
    for backend in Backend::available() {
        assert!(levels_of::<2, 64>(&text, Options::new().backend(backend)) == expected);
    }
}

#[cfg(feature = "parallel")]
#[test]
fn threads_do_not_show() {
    let text = [long_text(), random(700_000, 4, 1)].concat();
    let packed = Packed::<8>::new(&text);
    let (one, many) = (packed.index(Options::new()), packed.index(Options::new().threads(5)));
    for round in (0..200).step_by(9) {
        assert!(one.level(round).eq(many.level(round)));
    }
    for tau in [100, 5000] {
        assert!(one.sync_set(tau).unwrap().positions().eq(many.sync_set(tau).unwrap().positions()));
    }
}

#[test]
fn context_tables_give_the_levels_of_the_plain_rounds() {
    fn check<const BITS: u32>(text: &[u16]) {
        let packed = Packed::<BITS>::new(text);
        for options in CUTS.map(|cut| Options::new().cut(cut)) {
            let [plain, tabled] = [false, true].map(|on| packed.index(options.context_tables(on)));
            for round in (0..12).chain([30, 60]) {
                assert!(plain.level(round).eq(tabled.level(round)), "{options:?}, round {round}");
            }
        }
    }
    for (seed, len) in (0..).zip((128..300).chain([5000, 40_000, 600_000])) {
        check::<1>(&repetitive(len, 2, 4, seed));
    }
    check::<1>(&fibonacci(40_000));
    check::<2>(&repetitive(40_000, 4, 9, 1));
    check::<2>(&repetitive(600_000, 3, 9, 2));
    check::<3>(&repetitive(600_000, 8, 9, 3));
}

/// A text of symbols that the hashed cut always puts on one side, found by trying.
pub fn against_the_hash(len: usize) -> Vec<u16> {
    let never_merges_with_zero = |&symbol: &u16| {
        Packed::<16, 32>::new(&[0, symbol, 0]).index(Options::new()).level(22).count() == 2
    };
    let symbols: Vec<_> =
        [0].into_iter().chain((1..).filter(never_merges_with_zero)).take(3).collect();
    let mut last = 0;
    let next = |step| {
        last = (last + 1 + usize::from(step)) % 3;
        symbols[last]
    };
    random(len, 2, 5).into_iter().map(next).collect()
}

#[test]
fn the_greedy_cut_takes_over_when_a_level_is_too_large() {
    let text = against_the_hash(3000);
    let packed = Packed::<16, 32>::new(&text);
    let mut words = vec![u64::MAX; workspace_words(text.len())];
    let index = Index::build(packed.text(), Options::new(), Workspace::lend(&mut words)).unwrap();
    model::check_levels(&text, &levels(&index), false);
    for (tau, method, rule) in [
        (64, Method::Thin, Rule::Thin),
        (400, Method::Thin, Rule::ThinFallback),
        (20, Method::Classic, Rule::Classic),
        (100, Method::Classic, Rule::ClassicFallback),
    ] {
        let set = index.sync_set_with(tau, method).unwrap();
        assert_eq!(set.rule(), rule);
        assert!(model::is_synchronizing(&text, tau, &set.into_vec()));
    }
}

/// Two tandem repeats whose phrases the hash keeps on one side for too long: in the blocks' stages,
/// and in the later ones.
pub fn tandem_repeats() -> [Vec<u16>; 2] {
    ["GCTGCGGGG", "GCCCGAGATTGTTCTGATTTGTCGGAGACATCATGTAGGCTGCCCCCTCGGATGGTAAGGTG"].map(|unit| {
        let code = |letter| "ACGT".find(letter).unwrap() as u16;
        unit.repeat(9000 / unit.len()).chars().map(code).collect()
    })
}

#[test]
fn plain_tandem_repeats_fall_back_early_and_late() {
    // A classic set reads the blocks' last level up to a tau of 1,958.
    for (text, taus) in tandem_repeats().iter().zip([[200, 2000], [1958, 4400]]) {
        let packed = Packed::<2>::new(text);
        let index = packed.index(Options::new());
        model::check_levels(text, &levels(&index), false);
        for (tau, rule) in taus.into_iter().zip([Rule::Classic, Rule::ClassicFallback]) {
            let set = index.sync_set_with(tau, Method::Classic).unwrap();
            assert_eq!(set.rule(), rule);
            assert_eq!(
                set.into_vec(),
                model::classic(text, tau, |round| index.level(round).collect())
            );
        }
    }
}

#[test]
fn a_lent_workspace_gives_the_same_levels_or_an_error() {
    for len in [0, 1, 2, 63, 64, 65, 700, 20_000] {
        let packed = Packed::<2>::new(&random(len, 4, len as u64));
        for options in CUTS.map(|cut| Options::new().cut(cut).context_tables(true)) {
            let (expected, enough) = (levels(&packed.index(options)), workspace_words(len));
            for size in [0, 7, enough / 9, enough / 3, enough] {
                let mut words = vec![u64::MAX; size];
                match Index::build(packed.text(), options, Workspace::lend(&mut words)) {
                    Ok(index) => assert!(size > 7 && levels(&index) == expected),
                    Err(error) => assert!(size < enough && matches!(error, Error::NoRoom(_))),
                }
            }
        }
    }
}

#[test]
fn ordinary_texts_fit_the_smaller_workspace() {
    for len in [100, 50_000, 2_000_000] {
        let packed = Packed::<8>::new(&random(len, 26, 3));
        let bytes = (9 * len).min(len * 14 / 10 + (1 << 20));
        let mut words = vec![0; workspace_words(0) + bytes / 8];
        assert!(Index::build(packed.text(), Options::new(), Workspace::lend(&mut words)).is_ok());
    }
}

#[test]
fn progress_adds_up_to_the_length() {
    let packed = Packed::<8>::new(&random(140_000, 4, 0));
    for cut in CUTS {
        let done = AtomicUsize::new(0);
        let add = |symbols| _ = done.fetch_add(symbols, Ordering::Relaxed);
        packed.index(Options::new().cut(cut).progress(&add));
        assert_eq!(done.into_inner(), 140_000);
    }
}

#[test]
fn a_missing_back_end_is_an_error() {
    let missing = if cfg!(target_arch = "x86_64") { Backend::Neon } else { Backend::Avx2 };
    let options = Options::new().backend(missing);
    let outcome = Index::build(tausync::Bytes::new(b"text"), options, Workspace::heap());
    assert_eq!(outcome.unwrap_err(), Error::NoBackend);
}
