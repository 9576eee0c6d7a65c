//! The cuts by their definition, and by a chunker that is fed in pieces. The fuzz target uses them too.

use tausync::chunk::{Bounds, Chunker};

use crate::model::scan_priority;

/// The rule, position by position.
pub fn model(text: &[u16], [min, average, max]: [usize; 3]) -> Vec<usize> {
    let (len, half) = (text.len(), average / 2 + (2 * average).saturating_sub(max) / 10);
    let priorities: Vec<_> = text.windows(32).map(scan_priority).collect();
    let least = |from: usize, to: usize| {
        (from..=to).filter_map(|at| Some((priorities[at - 16]?, at))).min().map(|least| least.1)
    };
    let is_valley = |&at: &usize| least(at - half, at + half) == Some(at);
    let valleys = (half + 16..(len + 1).saturating_sub(half + 16)).filter(is_valley);
    let (mut ends, mut start) = (Vec::new(), 0);
    for next in valleys.chain((len > 0).then_some(len)) {
        while next - start > max {
            let to = (start + max).min(start + 2 * average).min(next - min.max(16));
            let from = to.min(start + average);
            let phase = (from..=to).take(10).min_by_key(|&at| &text[at..at + 16]);
            start = least(from, to).or(phase).unwrap();
            ends.push(start);
        }
        start = next;
        ends.push(start);
    }
    ends
}

pub fn pushed(data: &[u8], bounds: Bounds, sizes: &[usize]) -> Vec<usize> {
    let (mut buffer, mut ends) = (vec![u8::MAX; bounds.buffer_len()], Vec::new());
    let mut chunker = Chunker::new(bounds, &mut buffer[..]).unwrap();
    let (mut sizes, mut fed) = (sizes.iter().chain([&1]).cycle(), 0);
    while fed < data.len() {
        let end = data.len().min(fed + sizes.next().unwrap());
        chunker.push(&data[fed..end], |end| {
            assert!(fed < end as usize + bounds.buffer_len(), "{end} is late");
            ends.push(end as usize);
        });
        fed = end;
    }
    assert_eq!(chunker.finish(|end| ends.push(end as usize)), data.len() as u64);
    ends
}
