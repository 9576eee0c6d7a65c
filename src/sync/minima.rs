//! The choice of the thin and scan rules: a centre `c` is chosen if the leftmost anchor of least
//! priority in `c - w..=c + w` is at `c - w`, `c` or `c + w`.

use core::ops::Range;

use heapless::Deque;

use super::sampler::Centres;
use super::sieve::{Anchor, Anchors, Sieve};

/// The anchors that are remembered. More than a few wait only where whole contexts are equal.
const QUEUE: usize = if usize::BITS == 64 { 64 } else { 16 };

#[derive(Clone)]
pub(super) struct Minima<A> {
    sieve: Sieve<A>,
    /// The window's reach, `w`.
    reach: usize,
    undecided: Range<usize>,
    /// The anchors of the window that no later one beats; the first is its least.
    queue: Deque<Anchor, QUEUE>,
    /// Whether some did not fit. They are found again when the queue runs out.
    overflowed: bool,
    /// The next anchor to enter the window, once it has been fetched.
    entering: Option<Anchor>,
}

impl<A: Anchors> Minima<A> {
    /// The choices among `centres`, which start at `reach` or later. About one position in `gap`
    /// is an anchor.
    #[inline]
    pub(super) fn new(anchors: A, centres: Range<usize>, reach: usize, gap: usize) -> Self {
        let window = 2 * reach + 1;
        let range = centres.start - reach..centres.end + reach;
        let sieve = Sieve::new(anchors, range, window, window.checked_div(gap).unwrap_or(window));
        let queue = Deque::new();
        Self { sieve, reach, undecided: centres, queue, overflowed: false, entering: None }
    }

    fn restart(&mut self, position: usize) {
        self.sieve.restart(position);
        self.queue.clear();
        (self.overflowed, self.entering) = (false, None);
    }

    /// Adds `anchor` to the window, and says whether it is the new least.
    #[inline]
    fn enter(&mut self, mut anchor: Anchor) -> bool {
        while let Some(last) = self.queue.back_mut() {
            let mut tie_break = |anchor: &mut Anchor| {
                *anchor
                    .tie_break
                    .get_or_insert_with(|| self.sieve.anchors.tie_break(anchor.position))
            };
            if last.rank < anchor.rank
                || last.rank == anchor.rank && tie_break(last) <= tie_break(&mut anchor)
            {
                break;
            }
            // What did not fit was no better than `last`.
            self.overflowed = false;
            self.queue.pop_back();
        }
        let is_least = self.queue.is_empty();
        self.overflowed = self.overflowed || self.queue.push_back(anchor).is_err();
        is_least
    }
}

impl<A: Anchors> Centres for Minima<A> {
    fn first_from(&mut self, from: usize) -> Option<usize> {
        if from > self.sieve.rest.start + self.reach {
            self.restart(from - self.reach);
        }
        self.undecided.start = self.undecided.start.max(from);
        while !self.undecided.is_empty() {
            if self.entering.is_none() {
                self.entering = self.sieve.next();
            }
            // The centres before this do not see the entering anchor.
            let horizon = self.entering.map(|anchor| anchor.position.saturating_sub(self.reach));
            let horizon = horizon.unwrap_or(self.undecided.end);

            let centre = match self.queue.front().map(|least| least.position) {
                Some(least) if (self.undecided.start..horizon).contains(&least) => least,
                Some(least) if least + self.reach < horizon => {
                    self.queue.pop_front();
                    if self.overflowed && self.queue.is_empty() {
                        self.restart(least + 1);
                    }
                    least + self.reach
                }
                _ => {
                    let anchor = self.entering.take()?;
                    if !self.enter(anchor) {
                        continue;
                    }
                    horizon
                }
            };
            if centre >= self.undecided.start {
                self.undecided.start = centre + 1;
                return Some(centre);
            }
        }
        None
    }
}
