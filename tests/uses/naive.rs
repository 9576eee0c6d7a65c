//! Brute force.

/// A match: the query's text and start, the reference's text and start, and the length.
pub type Row = [usize; 5];

pub fn common_prefix<T: PartialEq>(a: &[T], b: &[T]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// The maximal exact matches of at least `min_len` symbols, sorted. `same` says which pairs of
/// symbols match.
pub fn matches<T>(
    reference: &[Vec<T>],
    query: &[Vec<T>],
    min_len: usize,
    same: impl Fn(&T, &T) -> bool,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for (q, b) in query.iter().enumerate() {
        for (r, a) in reference.iter().enumerate() {
            for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
                if i == 0 || j == 0 || !same(&a[i - 1], &b[j - 1]) {
                    let len = a[i..].iter().zip(&b[j..]).take_while(|(a, b)| same(a, b)).count();
                    rows.extend((len >= min_len).then_some([q, j, r, i, len]));
                }
            }
        }
    }
    rows.sort_unstable();
    rows
}
