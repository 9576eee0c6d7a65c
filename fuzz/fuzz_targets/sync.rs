//! Levels, runs, and the sets of all rules on arbitrary texts, against naive models.

#![no_main]

#[path = "../../tests/sync/level_model.rs"]
mod level_model;
#[path = "../../tests/sync/model.rs"]
mod model;
mod scanning;
#[path = "../../tests/sync/strand_model.rs"]
mod strand_model;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::scan::{Scanner, buffer_len};
use tausync::{Backend, Cut, Index, Method, Options, Text, Workspace, runs, workspace_words};

/// The models take quadratic time or more.
const MAX_LEN: usize = 400;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    tau: u8,
    greedy: bool,
    tables: bool,
    portable: bool,
    alphabet: u8,
    chunk: u8,
    change: u16,
    /// A longer text, for the rules that need no index.
    long: bool,
    pieces: &'a [u8],
}

fuzz_target!(|case: Case| match (case.long, case.alphabet % 3) {
    (false, 0) => check::<1, 16>(&case),
    (false, 1) => check::<3, 32>(&case),
    (false, _) => check::<8, 64>(&case),
    (true, 0) => scanning::check::<2, 64>(&case, 2),
    (true, 1) => scanning::check::<8, 32>(&case, 4),
    (true, _) => scanning::check::<8, 64>(&case, 1 + u32::from(case.alphabet) % 8),
});

impl Case<'_> {
    fn backend(&self) -> Backend {
        if self.portable { Backend::Portable } else { Backend::available().next().unwrap() }
    }
}

/// Two bytes make a piece of text: noise, or a copy that may overlap itself and so make a run.
fn symbols(pieces: &[u8], bits: u32, max_len: usize) -> Vec<u16> {
    let mut symbols = Vec::new();
    for &[kind, len] in pieces.as_chunks().0 {
        if kind < 128 {
            let start = symbols.len().saturating_sub(1 + usize::from(kind));
            for at in start..start + usize::from(len) {
                symbols.push(symbols.get(at).copied().unwrap_or(0));
            }
        } else {
            let mut state = u32::from(kind) << 8 | u32::from(len);
            for _ in 0..=len % 64 {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                symbols.push((state >> (32 - bits)) as u16);
            }
        }
    }
    symbols.truncate(max_len);
    symbols
}

fn check<const BITS: u32, const WORD: u32>(case: &Case) {
    let (symbols, tau) = (symbols(case.pieces, BITS, MAX_LEN), 1 + usize::from(case.tau) % 128);
    let (mut packed, mut words) = ([0; MAX_LEN], vec![u64::MAX; workspace_words(symbols.len())]);
    let text = Text::<BITS, WORD>::pack(symbols.iter().copied(), &mut packed).unwrap();
    let backend = case.backend();
    let cut = if case.greedy { Cut::Greedy } else { Cut::Hashed };
    let options = Options::new().cut(cut).context_tables(case.tables).backend(backend);
    let index = Index::build(text, options, Workspace::lend(&mut words)).unwrap();
    let level = |round| index.level(round).collect::<Vec<_>>();

    // The dearer models take turns.
    match case.change % 8 {
        0 => {
            let height = (0..).find(|&round| level(round).is_empty()).unwrap();
            model::check_levels(
                &symbols,
                &(0..=height).map(level).collect::<Vec<_>>(),
                case.greedy,
            );
        }
        1 => {
            let (min_len, max_period) = (tau - 1, usize::from(case.chunk));
            let mut expected = model::runs(&symbols);
            expected.retain(|run| run.1 - run.0 >= min_len && run.2 <= max_period);
            let found = runs::all(text, min_len, max_period).into_iter();
            assert!(found.map(|run| (run.start, run.end, run.period)).eq(expected));
        }
        _ => {}
    }

    let [classic, thin] =
        [Method::Classic, Method::Thin].map(|method| index.sync_set_with(tau, method).unwrap());
    let (same_rule, classic, thin) =
        (classic.rule() == thin.rule(), classic.into_vec(), thin.into_vec());
    assert_eq!(classic, model::classic(&symbols, tau, level));
    assert_eq!(thin, if same_rule { classic.clone() } else { model::thin(&symbols, tau, level) });

    let kept = tausync::sync_sets(text, &[tau], Method::Thin, options).unwrap();
    assert!(kept[0].positions().eq(thin.iter().copied()));

    let scanner = Scanner::new(tau, vec![0; buffer_len(tau, BITS)]).unwrap();
    let (mut scanner, mut scanned) = (scanner.with_backend(backend).unwrap(), Vec::new());
    for chunk in symbols.chunks(1 + usize::from(case.chunk)) {
        let mut packed = [0; MAX_LEN];
        let chunk = Text::<BITS, WORD>::pack(chunk.iter().copied(), &mut packed).unwrap();
        scanner.push(chunk, |position| scanned.push(position as usize));
    }
    scanner.finish(|position| scanned.push(position as usize));
    assert_eq!(scanned, model::scan(&symbols, tau));

    let mut set = [classic, thin, scanned][usize::from(case.chunk) % 3].clone();
    assert!(model::is_synchronizing(&symbols, tau, &set));
    let position = usize::from(case.change / 8) % (symbols.len() + 1);
    match set.binary_search(&position) {
        Ok(at) => _ = set.remove(at),
        Err(at) => set.insert(at, position),
    }
    let verdict = tausync::verify(text, tau, &set, Workspace::heap());
    assert_eq!(verdict.is_ok(), model::is_synchronizing(&symbols, tau, &set));
}
