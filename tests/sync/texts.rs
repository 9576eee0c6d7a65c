//! Texts to test on, and small helpers.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tausync::{Index, Options, Text, Workspace};

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(0x7a05);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// `len` seeded symbols below `sigma`.
pub fn random(len: usize, sigma: u32, seed: u64) -> Vec<u16> {
    let mut state = seed;
    let mut next = || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33
    };
    (0..len).map(|_| (next() % u64::from(sigma)) as u16).collect()
}

pub fn fibonacci(len: usize) -> Vec<u16> {
    let (mut word, mut before) = (vec![0, 1], 1);
    while word.len() < len {
        let grown = word.len();
        word.extend_from_within(..before);
        before = grown;
    }
    word.truncate(len);
    word
}

pub fn thue_morse(len: usize) -> Vec<u16> {
    (0..len).map(|i| (i.count_ones() % 2) as u16).collect()
}

/// About `len` symbols below `sigma`: noise, copies, and runs whose periods and lengths lie around
/// the thresholds for `tau`.
pub fn repetitive(len: usize, sigma: u32, tau: usize, seed: u64) -> Vec<u16> {
    let (mut text, mut piece) = (Vec::new(), seed);
    while text.len() < len {
        piece = piece.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let [kind, a, b, c] = random(4, 1 << 16, piece)
            .try_into()
            .map(|dice: [u16; 4]| dice.map(usize::from))
            .unwrap();
        let period = [1, 2, tau / 3, tau / 3 + 1, a % 7, a % (tau / 2 + 1), tau / 12][b % 7].max(1);
        let length = [tau, 2 * tau, 3 * tau, a % (5 * tau)][c % 4] + c / 4 % 5;
        match kind % 5 {
            0 => text.extend(random(a % (2 * tau), sigma, piece)),
            1 => text.extend_from_within(
                a % (text.len() + 1)..(a % (text.len() + 1) + length).min(text.len()),
            ),
            _ => text.extend(
                random(period, sigma, !piece).iter().cycle().take(length.saturating_sub(2)),
            ),
        }
    }
    text.truncate(len);
    text
}

/// Runs with periods around `tau / 3`, and around the greatest that an anchor must not have, whose
/// lengths lie around the least that count.
pub fn edge_runs(tau: usize, sigma: u32) -> Vec<u16> {
    let mut text = Vec::new();
    for period in [tau / 3, tau / 6, tau / 24].into_iter().flat_map(|period| [period, period + 1]) {
        for len in [2 * tau - 2, 2 * tau - 1, 2 * tau, 3 * tau, tau / 8, tau / 8 + 2] {
            let root = random(period.max(1), sigma, text.len() as u64);
            text.extend(root.iter().cycle().take(len));
            text.push((root[len % root.len()] + 1) % sigma as u16);
        }
    }
    text
}

/// A text over at most four symbols, and a tau up to `max_tau`, that are hard together.
pub fn hard_case(max_tau: usize) -> impl Strategy<Value = (Vec<u16>, usize)> {
    (1..=max_tau, 0..12usize, 0..10u8, 2..=4u32, any::<u64>()).prop_map(
        |(tau, times, kind, sigma, seed)| {
            let len = 2 * tau + times * tau + seed as usize % 3 * usize::from(times > 0);
            let text = match kind {
                0 => fibonacci(len),
                1 => thue_morse(len),
                2 => random(len, sigma, seed),
                _ => repetitive(len, sigma, tau, seed),
            };
            (text, tau)
        },
    )
}

/// Symbols, packed.
pub struct Packed<const BITS: u32, const WORD: u32 = 64>(Vec<u8>, usize);

impl<const BITS: u32, const WORD: u32> Packed<BITS, WORD> {
    pub fn new(symbols: &[u16]) -> Self {
        // Bits past the text must not matter, so they are ones.
        let mut bytes = vec![u8::MAX; Text::<BITS, WORD>::packed_len(symbols.len())];
        for (i, symbol) in symbols.iter().enumerate() {
            assert_eq!(u32::from(*symbol) >> BITS, 0);
            for bit in (0..BITS as usize).filter(|bit| symbol >> bit & 1 == 0) {
                let at = i * BITS as usize + bit;
                bytes[at / 8] ^= 1 << (at % 8);
            }
        }
        Self(bytes, symbols.len())
    }

    pub fn text(&self) -> Text<'_, BITS, WORD> {
        Text::from_packed(&self.0, self.1).unwrap()
    }

    pub fn index(&self, options: Options) -> Index<'_, BITS, WORD> {
        Index::build(self.text(), options, Workspace::heap()).unwrap()
    }
}

/// Every level, up to the first empty one.
pub fn levels<const BITS: u32, const WORD: u32>(index: &Index<BITS, WORD>) -> Vec<Vec<usize>> {
    let mut levels: Vec<Vec<_>> = Vec::new();
    while levels.last().is_none_or(|level| !level.is_empty()) {
        levels.push(index.level(levels.len()).collect());
    }
    levels
}
