//! Fills a transducer's table.

use super::entry::TableEntry;
use super::layout::Layout;
use super::{gamma, jumps, set};

/// Asks for a transducer's transitions on small symbols and makes its table from the answers.
///
/// A constant can call neither a trait method nor a function pointer, so the caller drives the
/// loop: it answers each question and then finishes.
pub struct Builder<'a, const STREAMS: usize> {
    layout: Layout,
    words: &'a mut [u64],
    answered: usize,
}

impl<'a, const STREAMS: usize> Builder<'a, STREAMS> {
    /// `words` must be zero, and as many as the layout says.
    pub const fn new(chunk: u32, states: u32, words: &'a mut [u64]) -> Self {
        let layout = Layout { chunk, streams: STREAMS, states: states as usize };
        Self { layout, words, answered: 0 }
    }

    /// The state and input whose transition is wanted next.
    pub const fn question(&self) -> Option<(u32, [u64; STREAMS])> {
        self.layout.question(self.answered)
    }

    /// Records the next state and the output for the current question.
    pub const fn answer(&mut self, transition: (u32, u64)) {
        set(self.words, self.layout.samples_at() + self.answered, self.layout.sample(transition));
        self.answered += 1;
    }

    /// Fills the table.
    pub const fn finish(self) {
        let Self { layout, words, .. } = self;
        let (mut state, mut header) = (0, layout.header() | Layout::IDLE);
        while (state as usize) < layout.states {
            fill_chunks(layout, words, state);
            fill_windows(layout, words, state);
            fill_zeros(layout, words, state);
            jumps::fill(layout, words, state);
            if !matches!(layout.transition(words, state, 0), Some((next, 0)) if next == state) {
                header &= !Layout::IDLE;
            }
            state += 1;
        }
        set(words, 0, header);
    }
}

const fn store(
    words: &mut [u64],
    section: usize,
    index: usize,
    TableEntry([body, sizes]): TableEntry,
) {
    set(words, section + 2 * index, body);
    set(words, section + 2 * index + 1, sizes);
}

/// The entry after `count` more copies of the sampled input `column`.
const fn extend(
    layout: Layout,
    words: &[u64],
    mut entry: TableEntry,
    column: usize,
    mut count: u64,
) -> Option<TableEntry> {
    while count > 0 {
        let Some((state, output)) = layout.transition(words, entry.state(), column) else {
            return None;
        };
        let Some(next) = entry.then(state, output) else { return None };
        (entry, count) = (next, count - 1);
    }
    Some(entry)
}

/// Each entry takes the longest prefix that ends with a literal and whose output fits.
const fn fill_chunks(layout: Layout, words: &mut [u64], state: u32) {
    let count = gamma::chunk_count(layout.chunk);
    let mut index = 0;
    while index < count {
        let chunk = gamma::chunk_at(index, layout.chunk);
        let (mut entry, mut best, mut used) =
            (TableEntry::start(state), TableEntry::start(state), 0);
        while let Some((literal, number, bits)) = gamma::parse(chunk << used, layout.chunk - used) {
            let (column, copies) = if literal { (number as usize, 1) } else { (0, number) };
            let Some(next) = extend(layout, words, entry, column, copies) else { break };
            (entry, used) = (next, used + bits);
            if literal {
                best = entry.with_input_bits(used);
            }
        }
        store(words, layout.chunks_at(), state as usize * count + index, best);
        index += 1;
    }
}

/// Symbol `i` of stream `s` is bit `s * window + i` of the index. An entry takes all or nothing.
const fn fill_windows(layout: Layout, words: &mut [u64], state: u32) {
    let (count, window) = (layout.window_count(), Layout::window(layout.chunk, layout.streams));
    let mut index = 0;
    while index < count {
        let (mut entry, mut symbol) = (Some(TableEntry::start(state)), 0);
        while let (Some(so_far), true) = (entry, symbol < window) {
            let (mut column, mut stream) = (Layout::small(layout.chunk), 0);
            while stream < layout.streams {
                column += (index >> (stream * window + symbol) & 1) << stream;
                stream += 1;
            }
            (entry, symbol) = (extend(layout, words, so_far, column, 1), symbol + 1);
        }
        if let Some(entry) = entry {
            store(words, layout.windows_at(), state as usize * count + index, entry);
        }
        index += 1;
    }
}

/// Entry `y` takes as many of `y` zeros as its output has room for.
const fn fill_zeros(layout: Layout, words: &mut [u64], state: u32) {
    let count = Layout::small(layout.chunk);
    let (mut entry, mut index) = (TableEntry::start(state), 0);
    while index < count {
        store(words, layout.zeros_at(), state as usize * count + index, entry);
        if let Some(next) = extend(layout, words, entry, 0, 1) {
            entry = next;
        }
        index += 1;
    }
}
