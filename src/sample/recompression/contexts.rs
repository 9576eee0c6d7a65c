//! The first stages by table: a short window of the text decides the depths at its centre.
//!
//! The table holds every window, so it exists only for small alphabets, and only for stages that
//! merge single symbols. The paper pads the text with sentinels; here the few positions near its
//! ends are worked out directly.

use super::greedy::Gains;
use super::schedule;
use crate::base::bits::mask::low_bits;
use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace};
use crate::base::text::Text;

/// The most bits in a window.
const WINDOW_BITS: u32 = if usize::BITS > 16 { 18 } else { 12 };
/// The most stages that such a window decides.
const MOST_STAGES: usize = 4;
/// The most symbols in an alphabet that has a table.
const SYMBOLS: usize = 8;
/// The most positions that one look-up settles.
const MOST_STEP: usize = 4;

static_assertions::const_assert!(2 * schedule::const_reach::<{ MOST_STAGES + 1 }>() > 18);

/// The depths that each window gives its central positions, up to the table's stages.
#[derive(Default)]
pub(super) struct ContextTable<'a> {
    entries: Buffer<'a, [u8; MOST_STEP]>,
    /// For each stage, the symbols on the right side, as a bitmask.
    right: [u8; MOST_STAGES],
    stages: usize,
    window: usize,
}

/// A string of up to 24 symbols, and the boundaries of a level in it, its two ends included.
struct Parse<const BITS: u32> {
    code: usize,
    len: usize,
    boundaries: u32,
}

impl<const BITS: u32> Parse<BITS> {
    /// The string after the first even round. Later ones do nothing while the limit is 1.
    fn new(code: usize, len: usize) -> Self {
        let mut parse = Self { code, len, boundaries: 1 | 1 << len };
        for at in 1..len {
            parse.boundaries |= u32::from(parse.symbol(at - 1) != parse.symbol(at)) << at;
        }
        parse
    }

    fn symbol(&self, at: usize) -> usize {
        self.code >> (at * BITS as usize) & low_bits(BITS as usize) as usize
    }

    /// The boundaries between two single symbols.
    fn pairs(&self) -> u32 {
        self.boundaries & self.boundaries << 1 & self.boundaries >> 1
    }

    fn odd_round(&mut self, right: u8) {
        let right = (0..self.len)
            .fold(0, |mask, at| mask | u32::from(right >> (self.symbol(at) % SYMBOLS) & 1) << at);
        self.boundaries &= !(self.pairs() & !right << 1 & right);
    }
}

impl<'a> ContextTable<'a> {
    /// A table for a text of `len` symbols, so far with no entries. It has at most `len / 2`
    /// windows, and no stage if that leaves too little context.
    fn plan<const BITS: u32>(len: usize) -> Self {
        let window = ((len / 2).checked_ilog2().unwrap_or(0).min(WINDOW_BITS) / BITS) as usize;
        let stages = schedule::stage_within(window / 2);
        let window = window.min(2 * schedule::reach(stages) + MOST_STEP - 1);
        Self { stages, window, ..Self::default() }
    }

    /// Whether symbols of `bits` bits can have a table.
    pub(super) const fn suits(bits: u32) -> bool {
        1 << bits <= SYMBOLS
    }

    pub(super) fn stages(&self) -> usize {
        self.stages
    }

    fn reach(&self) -> usize {
        schedule::reach(self.stages)
    }

    /// The table for a cut that knows each symbol's side in each stage.
    pub(super) fn with_sides<const BITS: u32>(
        len: usize,
        is_right: impl Fn(u16, usize) -> bool,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, NoRoom> {
        if !Self::suits(BITS) {
            return Ok(Self::default());
        }
        let mut table = Self::plan::<BITS>(len);
        for (stage, right) in table.right.iter_mut().enumerate() {
            *right =
                (0..SYMBOLS).map(|symbol| u8::from(is_right(symbol as u16, stage)) << symbol).sum();
        }
        table.filled::<BITS>(workspace)
    }

    /// The table for the greedy cut of `text`, with edge weights from the counts of its contexts.
    pub(super) fn greedy<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, NoRoom> {
        let mut table = Self::plan::<BITS>(text.len());
        if !Self::suits(BITS) || table.stages == 0 {
            return Ok(Self::default());
        }
        let (len, reach) = (text.len(), table.reach());
        let counts = text.substring_counts(2 * reach, table.window, &mut workspace.scratch())?;
        for stage in 0..table.stages {
            let inner =
                counts.iter().enumerate().map(|(code, &count)| (code, 2 * reach, reach, count));
            let near_ends = (1..reach).chain(len - reach + 1..len).map(|position| {
                let (start, end) = (position.saturating_sub(reach), len.min(position + reach));
                (text.code(start, end - start), end - start, position - start, 1)
            });
            let mut weights = [[0; SYMBOLS]; SYMBOLS];
            for (code, len, centre, count) in inner.chain(near_ends).filter(|context| context.3 > 0)
            {
                let mut parse = Parse::<BITS>::new(code, len);
                table.right.iter().take(stage).for_each(|&right| parse.odd_round(right));
                let row = weights.get_mut(parse.symbol(centre - 1));
                if let Some(weight) = row.and_then(|row| row.get_mut(parse.symbol(centre))) {
                    *weight += count as u64 * u64::from(parse.pairs() >> centre & 1);
                }
            }
            if let Some(right) = table.right.get_mut(stage) {
                *right = greedy_cut(&weights);
            }
        }
        drop(counts);
        table.filled::<BITS>(workspace)
    }

    fn filled<const BITS: u32>(mut self, workspace: &mut Workspace<'a>) -> Result<Self, NoRoom> {
        if self.stages > 0 {
            let mut entries = workspace.take(1 << (self.window * BITS as usize))?;
            for (code, entry) in entries.iter_mut().enumerate() {
                *entry = self.work_out::<BITS>(code, self.window, self.reach());
            }
            self.entries = entries;
        }
        Ok(self)
    }

    /// The depths from `centre` on, in the string of `len` symbols with this `code`.
    fn work_out<const BITS: u32>(&self, code: usize, len: usize, centre: usize) -> [u8; MOST_STEP] {
        let (mut parse, mut depths) = (Parse::<BITS>::new(code, len), [0; MOST_STEP]);
        for &right in self.right.iter().take(self.stages) {
            parse.odd_round(right);
            for (at, depth) in (centre..).zip(&mut depths) {
                *depth += (parse.boundaries >> at & 1) as u8;
            }
        }
        depths
    }

    /// The depths of the 64 positions from `start`. The text's two ends count as boundaries.
    pub(super) fn depths<const BITS: u32, const WORD: u32>(
        &self,
        text: Text<'_, BITS, WORD>,
        start: usize,
    ) -> [u8; 64] {
        let (reach, mut depths, mut position) = (self.reach(), [0; 64], start);
        while Self::suits(BITS) && position < (start + 64).min(text.len() + 1) {
            let out = depths.get_mut(position - start..).or_bug();
            let from = position.saturating_sub(reach);
            if position >= reach && from + self.window <= text.len() {
                let entry = self.entries.get(text.code(from, self.window));
                crate::base::bits::copy(out, entry.unwrap_or(&[0; MOST_STEP]));
                position += self.window + 1 - 2 * reach;
            } else {
                let len = text.len().min(position + reach) - from;
                let [depth, ..] = self.work_out::<BITS>(text.code(from, len), len, position - from);
                crate::base::bits::copy(out, &[depth, 0, 0, 0]);
                position += 1;
            }
        }
        depths
    }
}

/// The symbols that go right, given how often each stands before each other.
fn greedy_cut(weights: &[[u64; SYMBOLS]; SYMBOLS]) -> u8 {
    let mut right = 0;
    for (node, own) in weights.iter().enumerate() {
        let mut gains = Gains::default();
        for (other, (row, &pairs)) in weights.iter().zip(own).enumerate() {
            let side = (other < node).then_some(right >> other & 1 == 1);
            gains.before(side, pairs);
            gains.after(side, row.get(node).copied().unwrap_or(0));
        }
        right |= u8::from(gains.is_right()) << node;
    }
    right
}

#[cfg(test)]
mod tests {
    use super::ContextTable;

    /// The integration tests compare tables with plain rounds at these sizes.
    #[test]
    fn tables_cover_more_stages_as_texts_grow() {
        let stages = |table: ContextTable| (table.stages, table.window + 1 - 2 * table.reach());
        assert_eq!(ContextTable::plan::<1>(127).stages, 0);
        assert_eq!(stages(ContextTable::plan::<1>(128)), (1, 1));
        assert_eq!(stages(ContextTable::plan::<1>(40_000)), (3, 1));
        assert_eq!(stages(ContextTable::plan::<1>(600_000)), (4, 1));
        assert_eq!(stages(ContextTable::plan::<2>(40_000)), (1, 2));
        assert_eq!(stages(ContextTable::plan::<2>(600_000)), (1, 4));
        assert_eq!(stages(ContextTable::plan::<3>(600_000)), (1, 1));
        assert_eq!(ContextTable::plan::<4>(usize::MAX).stages, 0);
    }
}
