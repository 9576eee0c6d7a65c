//! Where the parts of a transducer's table lie.

use super::gamma;

/// The most states that a table can be made for.
pub const MAX_STATES: u32 = 1024;

/// The dimensions of a table. After a header word it has five sections, each with a row a state:
///
/// 1. chunks: an entry for each chunk of the first stream, while the others are zero;
/// 2. windows: an entry for each few symbols of all streams, where these are 0 or 1;
/// 3. zeros: an entry for each short zero-run;
/// 4. jumps: for long zero-runs;
/// 5. samples: the transitions from which the rest is made.
///
/// An idle table, in which zeros change no state and give zeros, may end after the windows.
#[derive(Clone, Copy)]
pub struct Layout {
    pub chunk: u32,
    pub streams: usize,
    pub states: usize,
}

impl Layout {
    /// The bit of the header that marks an idle table.
    pub const IDLE: u64 = 1 << 63;

    /// The symbols of each stream in a window, or 0 if so many streams leave no room for two.
    #[cfg_attr(not(small), inline(always))]
    pub const fn window(chunk: u32, streams: usize) -> usize {
        match (chunk.saturating_sub(2) as usize).checked_div(streams) {
            Some(symbols @ 2..) if streams > 1 => symbols,
            _ => 0,
        }
    }

    /// A chunk holds only numbers below this.
    #[cfg_attr(not(small), inline(always))]
    pub const fn small(chunk: u32) -> usize {
        1 << (chunk / 2)
    }

    pub const fn header(self) -> u64 {
        (self.streams as u64) << 24 | (self.states as u64) << 8 | self.chunk as u64
    }

    pub const fn from_header(header: u64) -> Self {
        let (streams, states) = ((header >> 24) as u32 as usize, (header >> 8) as u16 as usize);
        Self { chunk: header as u8 as u32, streams, states }
    }

    /// The entries in a row of windows.
    pub const fn window_count(self) -> usize {
        match Self::window(self.chunk, self.streams) {
            0 => 0,
            symbols => 1 << (symbols * self.streams),
        }
    }

    /// The samples in a row: each small symbol of the first stream, then each column of bits.
    pub const fn sample_count(self) -> usize {
        Self::small(self.chunk) + if self.window_count() > 0 { 1 << self.streams } else { 0 }
    }

    pub const fn chunks_at(self) -> usize {
        1
    }

    pub const fn windows_at(self) -> usize {
        self.chunks_at() + 2 * self.states * gamma::chunk_count(self.chunk)
    }

    pub const fn zeros_at(self) -> usize {
        self.windows_at() + 2 * self.states * self.window_count()
    }

    pub const fn jumps_at(self) -> usize {
        self.zeros_at() + 2 * self.states * Self::small(self.chunk)
    }

    pub const fn samples_at(self) -> usize {
        self.jumps_at() + self.states * jump_row_words(self.states)
    }

    pub const fn words(self) -> usize {
        self.samples_at() + self.states * self.sample_count()
    }

    /// The state and input of the sample at `index`, or `None` past the last.
    pub const fn question<const STREAMS: usize>(
        self,
        index: usize,
    ) -> Option<(u32, [u64; STREAMS])> {
        let (state, column) = match index.checked_div(self.sample_count()) {
            Some(state) if state < self.states => (state, index - state * self.sample_count()),
            _ => return None,
        };
        let mut input = [0; STREAMS];
        match column.checked_sub(Self::small(self.chunk)) {
            None => super::set(&mut input, 0, column as u64),
            Some(bits) => {
                let mut stream = 0;
                while stream < STREAMS {
                    super::set(&mut input, stream, (bits >> stream & 1) as u64);
                    stream += 1;
                }
            }
        }
        Some((state as u32, input))
    }

    /// A transition as a word; 0 if no entry can hold it.
    pub const fn sample(self, (state, output): (u32, u64)) -> u64 {
        if (state as usize) < self.states && output >> 32 == 0 {
            (state as u64 + 1) << 32 | output
        } else {
            0
        }
    }

    /// The transition that [`Layout::sample`] stored for `state` and `column`.
    pub const fn transition(self, words: &[u64], state: u32, column: usize) -> Option<(u32, u64)> {
        let index = self.samples_at() + state as usize * self.sample_count() + column;
        match super::get(words, index) {
            0 => None,
            sample => Some(((sample >> 32) as u32 - 1, sample as u32 as u64)),
        }
    }
}

/// The words in a row of the jumps.
#[cfg_attr(not(small), inline(always))]
pub const fn jump_row_words(states: usize) -> usize {
    1 + (states + 1).div_ceil(4)
}
