//! Positions and stored bytes that must never change, on any machine or back end.
//!
//! A rule's output is stored data. If a figure here has to change, the rule needs a new id.

#![cfg(feature = "std")]

use std::io::Write;
use std::num::NonZeroU64;

use tausync::scan::{Scanner, buffer_len};
use tausync::set::{Digest, FileWriter, Input, Set};
use tausync::{Backend, Bytes, Cut, Index, Method, Options, Rule, Text, Workspace};
use tausync::{bitscan, canonical};

const TAUS: [usize; 6] = [3, 20, 64, 512, 4096, 20_000];

fn next(state: &mut u64) -> usize {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state >> 40) as usize
}

/// Noise over several alphabets, copies and runs: long enough for a seam between blocks.
fn mixed() -> Vec<u16> {
    let (mut text, mut state) = (vec![0], 1);
    while text.len() < 140_000 {
        let [kind, len, back] = [5, 3000, text.len()].map(|bound| 1 + next(&mut state) % bound);
        for _ in 0..len {
            text.push(match kind {
                1 => text[text.len() - back],
                2 => text[text.len() - 1 - (back - 1) % 200],
                _ => (next(&mut state) % [4, 256, 65_536][kind - 3]) as u16,
            });
        }
    }
    text
}

/// Three symbols that the hashed cut's first stages never tell apart, so that it falls back.
fn against_the_hash() -> Vec<u16> {
    let (mut at, mut state) = (0, 2);
    let symbol = |_| {
        at = (at + 1 + next(&mut state) % 2) % 3;
        [0, 412, 648][at]
    };
    (0..10_000).map(symbol).collect()
}

/// The number of positions, and their FNV-1a hash.
fn summary(positions: impl IntoIterator<Item = u64>) -> (usize, u64) {
    positions.into_iter().fold((0, 0xcbf2_9ce4_8422_2325), |(count, hash), position| {
        (count + 1, (hash ^ position).wrapping_mul(0x100_0000_01b3))
    })
}

/// The sets of `symbols` for `taus`, one after the other, all of which `rule` must give.
fn sets<const WORD: u32>(
    symbols: &[u16],
    taus: &[usize],
    rule: Rule,
    backend: Backend,
) -> Vec<u64> {
    let (mut packed, mut all) = (vec![0; 2 * symbols.len()], Vec::new());
    let text = Text::<16, WORD>::pack(symbols.iter().copied(), &mut packed).unwrap();
    if rule == Rule::Scan {
        for &tau in taus {
            let scanner = Scanner::new(tau, vec![0; buffer_len(tau, 16)]).unwrap();
            let mut scanner = scanner.with_backend(backend).unwrap();
            scanner.push(text, |position| all.push(position));
            scanner.finish(|position| all.push(position));
        }
        return all;
    }
    let greedy = matches!(rule, Rule::ClassicGreedy | Rule::ThinGreedy);
    let thin = matches!(rule, Rule::Thin | Rule::ThinGreedy | Rule::ThinFallback);
    let options =
        Options::new().backend(backend).cut(if greedy { Cut::Greedy } else { Cut::Hashed });
    let index = Index::build(text, options, Workspace::heap()).unwrap();
    for &tau in taus {
        let set =
            index.sync_set_with(tau, if thin { Method::Thin } else { Method::Classic }).unwrap();
        assert_eq!(set.rule(), rule, "tau {tau}");
        all.extend(set.positions().map(|position| position as u64));
    }
    all
}

#[test]
fn every_rule_keeps_its_id_and_positions() {
    let (mixed, against) = (mixed(), against_the_hash());
    let cases = [
        (Rule::Classic, &mixed, &TAUS[..]),
        (Rule::ClassicGreedy, &mixed, &TAUS),
        (Rule::ClassicFallback, &against, &TAUS[3..5]),
        (Rule::Thin, &mixed, &TAUS),
        (Rule::ThinGreedy, &mixed, &TAUS),
        (Rule::ThinFallback, &against, &TAUS[3..5]),
        (Rule::Scan, &mixed, &TAUS),
    ];
    let golden: [(u8, (usize, u64)); 7] = [
        (1, (269613, 0xf217_20b6_2bfa_082d)),
        (2, (256772, 0x2bfd_0eab_4c40_1193)),
        (3, (270, 0xcfb7_c9b9_430e_67a3)),
        (4, (97694, 0xd37b_97b0_d658_fa2f)),
        (5, (97726, 0xd59a_57e6_cc5a_125a)),
        (6, (33, 0xc8ed_dedc_6e52_3264)),
        (7, (97446, 0x6efd_da3a_565b_2356)),
    ];
    for backend in Backend::available() {
        println!("back end: {backend:?}");
        let found = cases
            .map(|(rule, text, taus)| (rule.id(), summary(sets::<64>(text, taus, rule, backend))));
        assert_eq!(found, golden, "{backend:?}");
    }
    for ((rule, text, taus), (id, golden)) in cases.into_iter().zip(golden) {
        assert_eq!(Rule::from_id(id), Some(rule));
        assert_eq!(summary(sets::<16>(text, taus, rule, Backend::Portable)), golden);
    }
}

/// Each changes the way or the radius.
const SMALL_TAUS: [usize; 12] = [2, 4, 8, 11, 19, 31, 63, 64, 128, 255, 256, 4096];

/// What the scanner of a rule's `module` finds in `text`, for all [`SMALL_TAUS`].
macro_rules! scanned {
    ($module:ident, $text:expr, $backend:expr) => {{
        let mut all = Vec::new();
        for tau in SMALL_TAUS {
            let scanner = tausync::$module::Scanner::new(tau, vec![0; buffer_len(tau, 8)]).unwrap();
            let mut scanner = scanner.with_backend($backend).unwrap();
            scanner.push($text, |position| all.push(position));
            scanner.finish(|position| all.push(position));
        }
        summary(all)
    }};
}

/// The dense kernel takes only symbols of up to eight bits.
#[test]
fn bytes_and_bases_keep_their_positions() {
    let (symbols, mut packed) = (&mixed()[..40_000], vec![0; 10_000]);
    let bytes: Vec<_> = symbols.iter().map(|&symbol| symbol as u8).collect();
    let letters: Vec<_> =
        symbols.iter().map(|&symbol| b"ACGTACGTACGTNRYK"[usize::from(symbol % 16)]).collect();
    let dna = tausync::Dna::pack(symbols.iter().map(|symbol| symbol % 4), &mut packed).unwrap();
    for backend in Backend::available() {
        let found = [
            scanned!(scan, Bytes::new(&bytes), backend),
            scanned!(scan, dna, backend),
            scanned!(canonical, Bytes::new(&letters), backend),
            scanned!(canonical, dna, backend),
        ];
        assert_eq!(
            found,
            [
                (75667, 0xc885_1c41_02e2_5d97),
                (77123, 0x41c8_6a02_3aa3_f023),
                (79874, 0xf435_df90_449c_2929),
                (79303, 0x318a_19ee_0032_ada1)
            ],
            "{backend:?}"
        );
    }
    assert_eq!(Rule::from_id(8), Some(Rule::Canonical));

    let keys = SMALL_TAUS.into_iter().flat_map(|tau| (0..3000).step_by(7).map(move |at| (at, tau)));
    let keys = keys.map(|(at, tau)| canonical::key(Bytes::new(&letters), at, tau).unwrap());
    assert_eq!(
        summary(keys.flat_map(|key| [key.hash, key.strand as u64])),
        (10296, 0xc055_99c4_44bd_2976)
    );
}

#[test]
fn the_bitscan_rules_keep_their_ids_and_positions() {
    use tausync::bitscan::canonical::Scanner as CanonicalScanner;

    let (symbols, mut packed) = (mixed(), [vec![0; 35_000], vec![0; 280_000]]);
    let symbols = &symbols[..140_000];
    let bytes: Vec<_> = symbols.iter().map(|&symbol| symbol as u8).collect();
    let letter = |(at, &symbol): (usize, &u16)| match at % 499 {
        0 => b"NRYKacgu"[usize::from(symbol % 8)],
        _ => b"ACGT"[usize::from(symbol % 4)],
    };
    let letters: Vec<_> = symbols.iter().enumerate().map(letter).collect();
    let [bases, wide] = &mut packed;
    let dna = tausync::Dna::pack(symbols.iter().map(|symbol| symbol % 4), bases).unwrap();
    let wide = Text::<16, 32>::pack(symbols.iter().copied(), wide).unwrap();
    macro_rules! found {
        ($scanner:ty, $text:expr, $backend:expr) => {{
            let mut all = Vec::new();
            // Each changes the radius or the top level.
            for tau in [32, 63, 80, 128, 255, 256, 512, 1024, 2048, 4096, 8192, 16_384, 32_768] {
                let scanner = <$scanner>::new(tau, vec![0; buffer_len(tau, 16)]).unwrap();
                let mut scanner = scanner.with_backend($backend).unwrap();
                scanner.push($text, |position| all.push(position));
                scanner.finish(|position| all.push(position));
            }
            summary(all)
        }};
    }
    for backend in Backend::available() {
        let found = [
            found!(bitscan::Scanner<_>, Bytes::new(&bytes), backend),
            found!(bitscan::Scanner<_, 2>, dna, backend),
            found!(bitscan::Scanner<_, 16, 32>, wide, backend),
            found!(CanonicalScanner<_>, Bytes::new(&letters), backend),
            found!(CanonicalScanner<_, 2>, dna, backend),
        ];
        assert_eq!(
            found,
            [
                (17072, 0x934c_1172_c826_2620),
                (17071, 0xab88_e6ad_9930_9db3),
                (16994, 0x0aca_238a_5ed5_9a93),
                (37403, 0x194c_d4cd_c896_afe8),
                (20013, 0xc834_9fc2_335e_70d0)
            ],
            "{backend:?}"
        );
    }
    assert_eq!([9, 10].map(Rule::from_id), [Some(Rule::Bitscan), Some(Rule::BitscanCanonical)]);
}

#[test]
fn chunks_keep_their_cuts() {
    let mut bytes: Vec<_> = mixed().into_iter().map(|symbol| symbol as u8).collect();
    bytes.extend([vec![0; 9000], b"abc".repeat(9000)].concat());
    let bounds = [[16, 64, 256], [1, 1000, 1500], [256, 1024, 4096], [2048, 8192, 32_768]];
    let ends = bounds.into_iter().flat_map(|[min, average, max]| {
        tausync::chunk::ends(&bytes, 0, tausync::chunk::Bounds::new(min, average, max).unwrap())
    });
    assert_eq!(summary(ends.map(|end| end as u64)), (3029, 0x8b2d_2828_97cb_a170));
}

#[test]
fn a_stored_set_keeps_its_bytes() {
    let bytes: Vec<_> = mixed().into_iter().map(|symbol| symbol as u8).collect();
    for backend in Backend::available() {
        let options = Options::new().backend(backend);
        let index = Index::build(tausync::Bytes::new(&bytes), options, Workspace::heap()).unwrap();
        let (sampled, len) = (index.sync_set(100).unwrap(), bytes.len() as u64);
        let positions = sampled.positions().map(|position| position as u64);
        let set: Set = Set::from_positions(positions, len, &mut Workspace::heap()).unwrap();

        let mut file = Vec::new();
        let write = |part: &[u8]| file.write_all(part);
        let mut writer = FileWriter::new(NonZeroU64::new(100).unwrap(), Input::Raw, write).unwrap();
        writer.push(b"", len, Digest::of(&bytes), sampled.rule(), &set).unwrap();
        writer.finish().unwrap();
        assert_eq!(summary(file.into_iter().map(u64::from)), (7065, 0xc625_2f06_2a16_5bd0));
    }
}

#[test]
fn the_processor_s_back_end_is_among_those_compared() {
    let backends: Vec<_> = Backend::available().collect();
    #[cfg(target_arch = "x86_64")]
    {
        assert_eq!(backends.contains(&Backend::Avx2), is_x86_feature_detected!("avx2"));
        assert_eq!(backends.contains(&Backend::Avx512), is_x86_feature_detected!("avx512bw"));
    }
    assert_eq!(backends.contains(&Backend::Neon), cfg!(target_arch = "aarch64"));
    assert_eq!(backends.last(), Some(&Backend::Portable));
}

/// The made-up programs that the golden patches are for.
#[allow(dead_code)]
#[path = "tsp"]
mod updates {
    mod fields;
    pub mod programs;
    pub mod torn_flash;
}

/// A later encoder may write other patches, but these must always apply.
#[test]
fn patches_of_version_1_apply() {
    let patches: [&[u8]; 5] = [
        include_bytes!("tsp/golden/0.tsp"),
        include_bytes!("tsp/golden/1.tsp"),
        include_bytes!("tsp/golden/2.tsp"),
        include_bytes!("tsp/golden/3.tsp"),
        include_bytes!("tsp/golden/4.tsp"),
    ];
    for (machine, patch) in updates::programs::MACHINES.into_iter().zip(patches) {
        let [old, new] = updates::programs::rough_releases(machine, 1);
        assert!(tausync::tsp::patch(&old, patch).unwrap() == new, "{machine:?}");
        let fresh = tausync::tsp::diff(&old, &new, tausync::tsp::Options::new()).unwrap();
        assert!(tausync::tsp::patch(&old, &fresh).unwrap() == new, "{machine:?}");
    }
}

/// The journal's second half has a checkpoint at this position, with a saved state.
const CHECKPOINT: usize = 4 * 1024;
const JOURNAL: &[u8] = include_bytes!("tsp/golden/journal");
const JOURNAL_PATCH: &[u8] = include_bytes!("tsp/golden/journal.tsp");

#[test]
fn a_journal_of_version_1_resumes() {
    use tausync::tsp::in_place::Area;
    use updates::torn_flash::{Sizes, TornFlash, live};

    let [old, new] = updates::programs::rough_releases(updates::programs::MACHINES[0], 1);
    let lift = 4 * 1024;
    let slot = old.len().next_multiple_of(1024) + lift;
    let sizes = Sizes { slot, sector: 1024, journal_sector: 1024, page: 32, ram: 2048 };
    let start = [&new[..CHECKPOINT], &old[CHECKPOINT - lift..]].concat();
    let mut flash = TornFlash::new(sizes, &start, JOURNAL_PATCH, 1);
    flash.put(Area::Journal, JOURNAL);
    assert!(live(&mut flash, |flash| flash, [&old, &new]) && flash.holds(&new));
}

#[test]
fn a_saved_state_of_version_1_resumes() {
    use tausync::tsp::{InMemory, Patcher, memory_len};

    let [old, new] = updates::programs::rough_releases(updates::programs::MACHINES[0], 1);
    let (mut patcher, mut rest) = (Patcher::<_>::new([0; memory_len(2048)]), Vec::new());
    let mut storage = InMemory::new(&old, |bytes| {
        rest.extend_from_slice(bytes);
        Ok::<_, ()>(())
    });
    let state = &JOURNAL[2048 + 320..];
    patcher.load(0, state);
    let step = patcher.resume(&mut storage).unwrap();
    let mut again = vec![0; state.len()];
    patcher.save(0, &mut again).unwrap();
    patcher.push(&mut storage, &JOURNAL_PATCH[step.read as usize..]).unwrap();
    patcher.finish(&mut storage).unwrap();
    assert!(again == state && step.written == CHECKPOINT as u64 && rest == new[CHECKPOINT..]);
}
