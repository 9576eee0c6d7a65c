//! The index's levels and sets, and the check of a set, against naive models.

#![no_main]

#[allow(dead_code, reason = "other targets use the rest")]
#[path = "../../tests/sync/model.rs"]
mod model;
mod texts;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::{Backend, Cut, Index, Method, Options, Text, Workspace, workspace_words};

/// The models take quadratic time or more.
const MAX_LEN: usize = 300;

/// One input asks one of these, which keeps it quick.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Question {
    Levels,
    Classic,
    Thin,
    /// Whether a set is still valid with this position added or taken out.
    Verify(u16),
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    question: Question,
    tau: u8,
    greedy: bool,
    tables: bool,
    portable: bool,
    alphabet: u8,
    pieces: &'a [u8],
}

fuzz_target!(|case: Case| match case.alphabet % 3 {
    0 => check::<1, 16>(&case),
    1 => check::<3, 32>(&case),
    _ => check::<8, 64>(&case),
});

fn check<const BITS: u32, const WORD: u32>(case: &Case) {
    let max_len = if matches!(case.question, Question::Levels) { MAX_LEN / 3 } else { MAX_LEN };
    let (symbols, tau) =
        (texts::symbols(case.pieces, BITS, max_len), 1 + usize::from(case.tau) % 96);
    let (mut packed, mut words) = ([0; MAX_LEN], vec![u64::MAX; workspace_words(symbols.len())]);
    let text = Text::<BITS, WORD>::pack(symbols.iter().copied(), &mut packed).unwrap();
    let backend =
        if case.portable { Backend::Portable } else { Backend::available().next().unwrap() };
    let cut = if case.greedy { Cut::Greedy } else { Cut::Hashed };
    let options = Options::new().cut(cut).context_tables(case.tables).backend(backend);
    let index = Index::build(text, options, Workspace::lend(&mut words)).unwrap();
    let level = |round| index.level(round).collect::<Vec<_>>();
    let [classic, thin] =
        [Method::Classic, Method::Thin].map(|method| index.sync_set_with(tau, method).unwrap());

    match case.question {
        Question::Levels => {
            let mut levels: Vec<_> =
                (0..).map(level).take_while(|level| !level.is_empty()).collect();
            levels.push(Vec::new());
            model::check_levels(&symbols, &levels, case.greedy);
        }
        Question::Classic => assert_eq!(classic.into_vec(), model::classic(&symbols, tau, level)),
        Question::Thin => {
            let expected = if thin.rule() == classic.rule() {
                classic.into_vec()
            } else {
                model::thin(&symbols, tau, level)
            };
            assert_eq!(thin.into_vec(), expected);
            let kept = tausync::sync_sets(text, &[tau], Method::Thin, options).unwrap();
            assert!(kept[0].positions().eq(expected));
        }
        Question::Verify(change) => {
            let mut set = if change % 2 == 0 { classic } else { thin }.into_vec();
            tausync::verify(text, tau, &set, Workspace::heap()).unwrap();
            let position = usize::from(change / 2) % (symbols.len() + 1);
            match set.binary_search(&position) {
                Ok(at) => _ = set.remove(at),
                Err(at) => set.insert(at, position),
            }
            let verdict = tausync::verify(text, tau, &set, Workspace::heap());
            assert_eq!(verdict.is_ok(), model::is_synchronizing(&symbols, tau, &set));
        }
    }
}
