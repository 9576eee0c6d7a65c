//! The definitions, written as plainly as they can be.

use std::collections::{BTreeSet, HashMap};

/// Whether `string` has a period of at most `max`.
pub fn is_periodic(string: &[u16], max: usize) -> bool {
    let is_period = |p: usize| string[p] == string[0] && string[p..] == string[..string.len() - p];
    (1..=max).any(|p| p >= string.len() || is_period(p))
}

/// Every run, as `(start, end, period)`, sorted.
pub fn runs(text: &[u16]) -> Vec<(usize, usize, usize)> {
    let mut runs = Vec::new();
    for period in 1..=text.len() / 2 {
        let mut start = 0;
        for end in period..=text.len() {
            if end == text.len() || text[end] != text[end - period] {
                if end - start >= 2 * period && !is_periodic(&text[start..end], period - 1) {
                    runs.push((start, end, period));
                }
                start = end + 1 - period;
            }
        }
    }
    runs.sort();
    runs
}

/// Whether `set` is a `tau`-synchronizing set of `text`.
pub fn is_synchronizing(text: &[u16], tau: usize, set: &[usize]) -> bool {
    let members: BTreeSet<_> = set.iter().copied().collect();
    let mut seen = HashMap::new();
    members.iter().eq(set)
        && set.iter().all(|i| i + 2 * tau <= text.len())
        && text.windows(2 * tau).enumerate().all(|(i, context)| {
            *seen.entry(context).or_insert(members.contains(&i)) == members.contains(&i)
        })
        && text.windows(3 * tau - 1).enumerate().all(|(i, window)| {
            members.range(i..i + tau).next().is_none() == is_periodic(window, tau / 3)
        })
}

pub fn lambda(round: usize) -> f64 {
    (8.0f64 / 7.0).powi((round / 2) as i32)
}

pub fn alpha(round: usize) -> usize {
    1 + (0..round).map(|earlier| lambda(earlier) as usize).sum::<usize>()
}

/// The paper's set, from the levels that `level` gives.
pub fn classic(text: &[u16], tau: usize, level: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let level = level((1..).take_while(|j| 16.0 * lambda(j - 1) <= tau as f64).last().unwrap_or(0));
    let periodic = |start: usize, len: usize| is_periodic(&text[start..start + len], tau / 3);
    let chosen = |&i: &usize| {
        level.binary_search(&(i + tau)).is_ok()
            || !periodic(i, tau) && periodic(i + 1, tau)
            || !periodic(i + tau, tau) && periodic(i + tau - 1, tau)
    };
    (0..(text.len() + 1).saturating_sub(2 * tau))
        .filter(chosen)
        .filter(|&i| !periodic(i, 2 * tau))
        .collect()
}

/// The thin and scan rules, for the anchors that have a `priority`.
pub fn by_minima<P: Ord>(
    text: &[u16],
    tau: usize,
    radius: usize,
    priority: impl Fn(usize, &[u16]) -> Option<P>,
) -> Vec<usize> {
    if text.len() < 2 * tau {
        return Vec::new();
    }
    let anchors = (radius..=text.len() - radius)
        .filter_map(|at| Some((priority(at, &text[at - radius..at + radius])?, at)));
    let (anchors, reach): (Vec<_>, _) = (anchors.collect(), tau - radius);
    let periodic = |start: usize, len: usize| is_periodic(&text[start..start + len], tau / 3);
    let chosen = |&i: &usize| {
        let places = [i + tau - reach, i + tau, i + tau + reach];
        let from = anchors.partition_point(|&(_, at)| at < places[0]);
        let least = anchors[from..].iter().take_while(|(_, at)| *at <= places[2]).min();
        least.is_some_and(|(_, at)| places.contains(at))
            || periodic(i + 1, 2 * tau - 1)
            || periodic(i, 2 * tau - 1)
    };
    (0..=text.len() - 2 * tau).filter(chosen).filter(|&i| !periodic(i, 2 * tau)).collect()
}

/// Up to eight symbols as a number.
pub fn word(symbols: &[u16]) -> u64 {
    let byte = |symbol: &u16| u64::from(symbol % 256 + symbol / 256 * 157) % 256;
    symbols.iter().take(8).rev().fold(0, |word, symbol| word * 256 + byte(symbol))
}

pub fn rank(context: &[u16]) -> u16 {
    let padded = [&[0; 4], context, &[0; 4]].concat();
    let (before, after) = padded.split_at(padded.len() / 2);
    let (before, after) = (word(&before[before.len() - 4..]) as u32, word(&after[..4]) as u32);
    let hash = (before.wrapping_mul(0x9e37_79b1) ^ after).wrapping_mul(0x85eb_ca6b);
    if before == after { u16::MAX } else { (hash >> 16) as u16 }
}

/// The thin set for `tau >= 3`, from the levels that `level` gives.
pub fn thin(text: &[u16], tau: usize, level: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let radius = (tau / 8).max(1);
    let level = level((0..).step_by(2).take_while(|&round| alpha(round) <= radius).last().unwrap());
    by_minima(text, tau, radius, |at, context| {
        level.binary_search(&at).ok()?;
        let last = context.len().saturating_sub(8);
        let starts = (0..last).step_by((context.len() / 16).max(8)).chain([last]);
        let hash = starts.fold(0, |hash: u64, start| {
            (hash.rotate_left(23) ^ word(&context[start..])).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        Some((rank(context), (hash >> 32) as u32))
    })
}

/// The scan rule's priority of the anchor with this context, if there is one.
pub fn scan_priority(context: &[u16]) -> Option<(u16, u32)> {
    let digit = |residue: u64, symbol: &u16| (residue * 256 + word(&[*symbol])) % 4_294_967_291;
    let residue = context.iter().fold(0, digit) as u32;
    let hash = (residue ^ residue >> 15).wrapping_mul(0x2c1b_3c6d);
    (!is_periodic(context, context.len() / 3)).then(|| (rank(context), hash))
}

/// The scan set.
pub fn scan(text: &[u16], tau: usize) -> Vec<usize> {
    let radius = if tau < 3 { 0 } else { (tau / 16).max((tau / 8).clamp(1, 4)) };
    by_minima(text, tau, radius, |_, context| scan_priority(context))
}

/// Checks that `levels`, which end with an empty one, come from legal rounds and have the three
/// properties of restricted recompression. With `quarter`, each odd round must merge a quarter of
/// the pairs of short phrases.
pub fn check_levels(text: &[u16], levels: &[Vec<usize>], quarter: bool) {
    let n = text.len();
    assert!(levels[0].iter().copied().eq(1..n) && levels[levels.len() - 1].is_empty());
    for (round, level) in levels.iter().enumerate() {
        let (lambda, alpha) = (lambda(round), alpha(round));
        assert!(level.len() as f64 <= 4.0 * n as f64 / lambda, "level {round} is too large");

        let mut seen = HashMap::new();
        // Longer texts get this from the rounds' legality, which implies it.
        for (i, context) in text.windows(2 * alpha).enumerate().filter(|_| n <= 1000) {
            let is_in = level.binary_search(&(i + alpha)).is_ok();
            assert_eq!(*seen.entry(context).or_insert(is_in), is_in, "level {round} at {i}");
        }

        let edges = [&[0], &level[..], &[n]].concat();
        let phrases: Vec<_> = edges.windows(2).map(|edge| &text[edge[0]..edge[1]]).collect();
        for phrase in phrases.iter().filter(|phrase| phrase.len() as f64 > 1.75 * lambda) {
            let is_root =
                |p: usize| phrase.len() % p == 0 && phrase[p..] == phrase[..phrase.len() - p];
            assert!((1..=lambda as usize).any(is_root), "a long phrase in level {round}");
        }
        if let Some(next) = levels.get(round + 1) {
            let kept: Vec<_> = level.iter().map(|at| next.binary_search(at).is_ok()).collect();
            assert_eq!(kept.iter().filter(|&&kept| kept).count(), next.len(), "round {round} adds");
            check_round(round, &phrases, &kept, quarter);
        }
    }
}

fn check_round(round: usize, phrases: &[&[u16]], kept: &[bool], quarter: bool) {
    let pairs = || phrases.windows(2).zip(kept).map(|(pair, &kept)| (pair[0], pair[1], kept));
    let short = |a: &[u16], b: &[u16]| a.len().max(b.len()) as f64 <= lambda(round);
    let merged = || pairs().filter(|pair| !pair.2);
    let left: BTreeSet<_> = merged().map(|pair| pair.0).collect();
    let right: BTreeSet<_> = merged().map(|pair| pair.1).collect();
    for (a, b, kept) in pairs() {
        let merges =
            if round.is_multiple_of(2) { a == b } else { left.contains(a) && right.contains(b) };
        assert_eq!(!kept, merges && short(a, b), "round {round}: {a:?} {b:?}");
    }
    if round % 2 == 1 {
        assert!(left.is_disjoint(&right), "round {round} puts a phrase on both sides");
        let edges = pairs().filter(|(a, b, _)| short(a, b)).count();
        assert!(!quarter || 4 * merged().count() >= edges, "round {round} merges too few");
    }
}
