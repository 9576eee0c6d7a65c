//! The obviously right model: a sorted list. The fuzz targets use it too.

use tausync::set::{Compact, Set};
use tausync::veb::Veb;

fn rank(keys: &[u64], x: u64) -> usize {
    keys.partition_point(|&key| key < x)
}

fn pred(keys: &[u64], x: u64) -> Option<u64> {
    keys[..keys.partition_point(|&key| key <= x)].last().copied()
}

fn succ(keys: &[u64], x: u64) -> Option<u64> {
    keys.get(rank(keys, x)).copied()
}

/// The extremes, and around about `count` keys: the key, its neighbours, and near misses in
/// which one bit differs.
pub fn probes(keys: &[u64], count: usize) -> impl Iterator<Item = u64> {
    let around = |(index, &key): (usize, &u64)| {
        let bit = 1 << (index % 64);
        [
            key,
            key.wrapping_sub(1),
            key.wrapping_add(1),
            key ^ bit,
            key | (bit - 1),
            key & !(bit - 1),
        ]
    };
    // An odd step meets every place between two samples.
    let chosen = keys.iter().step_by((keys.len() / count) | 1).chain(keys.last());
    [0, 1, 1 << 32, 1 << 63, u64::MAX - 1, u64::MAX]
        .into_iter()
        .chain(chosen.enumerate().flat_map(around))
}

fn check_batch<T: PartialEq + std::fmt::Debug>(
    asked: &[u64],
    batch: impl Fn(&[u64], &mut dyn FnMut(T)),
    model: impl Fn(u64) -> T,
) {
    let mut left = asked.iter();
    batch(asked, &mut |answer| {
        let x = *left.next().unwrap();
        assert_eq!(answer, model(x), "{x} in a batch");
    });
    assert_eq!(left.len(), 0);
}

pub fn check_compact(set: &Compact<'_>, members: &[u64], probes: impl Iterator<Item = u64>) {
    assert_eq!((set.len(), set.is_empty()), (members.len() as u64, members.is_empty()));
    assert!(set.iter().eq(members.iter().copied()));
    let probes: Vec<_> = probes.collect();
    let ranks: Vec<_> = probes.iter().flat_map(|&x| [x, rank(members, x) as u64]).collect();
    let select = |rank: u64| members.get(usize::try_from(rank).ok()?).copied();
    check_batch(&ranks, |xs, answer| set.select_many(xs, answer), select);
    check_batch(&probes, |xs, answer| set.rank_many(xs, answer), |x| rank(members, x) as u64);
    check_batch(&probes, |xs, answer| set.pred_many(xs, answer), |x| pred(members, x));
    check_batch(&probes, |xs, answer| set.succ_many(xs, answer), |x| succ(members, x));
    for x in probes {
        let (from, rest) = (set.iter_from(x), &members[rank(members, x)..]);
        assert_eq!((set.rank(x), set.select(x)), (rank(members, x) as u64, select(x)), "{x}");
        assert_eq!((set.pred(x), set.succ(x)), (pred(members, x), succ(members, x)), "{x}");
        assert_eq!(set.contains(x), members.binary_search(&x).is_ok(), "contains({x})");
        assert_eq!(from.size_hint(), (rest.len(), Some(rest.len())));
        assert!(from.take(3).eq(rest.iter().copied().take(3)), "iter_from({x})");
    }
}

pub fn check_veb(veb: &Veb<'_>, keys: &[u64], probes: impl Iterator<Item = u64>) {
    assert_eq!((veb.len(), veb.is_empty()), (keys.len(), keys.is_empty()));
    let probes: Vec<_> = probes.collect();
    check_batch(&probes, |xs, answer| veb.rank_many(xs, answer), |x| rank(keys, x));
    check_batch(&probes, |xs, answer| veb.pred_many(xs, answer), |x| pred(keys, x));
    check_batch(&probes, |xs, answer| veb.succ_many(xs, answer), |x| succ(keys, x));
    for x in probes {
        assert_eq!(veb.rank(x), rank(keys, x), "rank({x})");
        assert_eq!(veb.pred(x), pred(keys, x), "pred({x})");
        assert_eq!(veb.succ(x), succ(keys, x), "succ({x})");
    }
}

pub fn check_set(set: &Set<'_>, members: &[u64], probes: impl Iterator<Item = u64>) {
    assert_eq!((set.len(), set.is_empty()), (members.len() as u64, members.is_empty()));
    assert!(set.support_bits() <= set.encoding().bits());
    assert!(set.iter().eq(members.iter().copied()));
    assert_eq!((set.select(set.len()), set.select(u64::MAX)), (None, None));
    for x in probes {
        let rank = rank(members, x);
        assert_eq!(set.rank(x), rank as u64, "rank({x})");
        assert_eq!(set.select(rank as u64), succ(members, x), "select({rank})");
        assert_eq!(set.pred(x), pred(members, x), "pred({x})");
        assert_eq!(set.succ(x), succ(members, x), "succ({x})");
        assert_eq!(set.contains(x), members.binary_search(&x).is_ok(), "contains({x})");
        let (from, rest) = (set.iter_from(x), &members[rank..]);
        assert_eq!(from.size_hint(), (rest.len(), Some(rest.len())));
        assert!(from.take(3).eq(rest.iter().copied().take(3)), "iter_from({x})");
    }
}

/// Asks every query of a set that may hold anything. The answers must stay within its length,
/// and be those of a list if the set calls itself well formed.
pub fn check_untrusted(set: &Set<'_>, file_bytes: usize) {
    assert!(set.len() <= 4 * file_bytes as u64);
    let members: Vec<u64> = set.iter().collect();
    assert_eq!(members.len() as u64, set.len());
    let mut words = vec![0; Compact::workspace_words(set.universe(), set.len())];
    if let Ok(compact) = Compact::from_set(set, &mut tausync::Workspace::lend(&mut words)) {
        check_compact(&compact, &members, probes(&members, 4));
    }
    let mut words = vec![0; file_bytes.div_ceil(8)];
    if set.is_well_formed(&mut tausync::Workspace::lend(&mut words)).unwrap() {
        assert!(members.is_sorted_by(|a, b| a < b) && members.iter().all(|&x| x < set.universe()));
        return check_set(set, &members, probes(&members, 16));
    }
    for x in probes(&members, 16) {
        let rank = set.rank(x);
        assert!(rank <= set.len());
        assert_eq!(set.select(rank).is_some(), set.succ(x).is_some());
        assert!(set.pred(x).is_none() || !set.is_empty());
    }
}
