//! Writing the steps of a patch. What is chosen here is no part of the format.

use core::ops::{ControlFlow, Range};

use super::coder::Encoder;
use crate::base::bits::{self, OrBug};
use crate::base::text::Bytes;
use crate::base::text::compare::common_prefix;
use crate::base::text::compare::is_blank;
use crate::update::delta::Block;
use crate::update::tsp::Header;
use crate::update::tsp::coder::Coder;
use crate::update::tsp::map::Map;
use crate::update::tsp::model::{Change, Cursor, Kind, Model};
use crate::update::tsp::strip::{self, LONGEST_STRIP, Place, STRIP, Strip};

/// The inserted bytes are judged in pieces of this length.
const PIECE: usize = 1 << 10;

/// Under this length a piece says nothing about its kind.
const SHORT: usize = 64;

/// The cost of a step of literals is known only afterwards, so it is at most this part of the image so far.
const LITERAL_PART: usize = 16;

/// The bytes of the new image between two reports of progress.
const REPORT: usize = 1 << 20;

pub(super) struct Writer<'a, 'b> {
    pub(super) old: &'a [u8],
    pub(super) new: &'a [u8],
    pub(super) header: &'a Header,
    pub(super) map: Map<'a>,
    pub(super) model: Model<'a, Encoder<'b>>,
    pub(super) strip: Strip,
}

impl Writer<'_, '_> {
    /// Says that the new image is done up to `position`, and now and then tells the sink.
    #[inline]
    fn reach(&mut self, position: usize) -> ControlFlow<()> {
        let coder = &mut *self.model.coder;
        if core::mem::replace(&mut coder.done, position) / REPORT != position / REPORT {
            coder.flush();
        }
        coder.flow
    }

    /// Writes steps for the bytes in `gap`, which no block gives.
    pub(super) fn insert(&mut self, mut gap: Range<usize>) -> ControlFlow<()> {
        while !gap.is_empty() {
            let bytes = self.new.get(gap.clone()).or_bug();
            // Whatever the bytes look like, the patch must not outgrow them.
            let may_model = self.model.coder.len() <= Header::MAX_LEN + gap.start + gap.start / 256;
            let kind_of = |piece: &[u8]| kind(piece, may_model, gap.len() < self.new.len());
            let first = kind_of(bytes.get(..PIECE).unwrap_or(bytes));
            let most = REPORT.min(if first == Kind::Literal {
                gap.start / LITERAL_PART
            } else {
                usize::MAX
            }) / PIECE;
            let is_alike = |piece: &&[u8]| {
                kind_of(piece) == first && (first != Kind::Fill || piece.first() == bytes.first())
            };
            let later = bytes.chunks(PIECE).take(most).skip(1).take_while(is_alike);
            let bytes = bytes
                .get(..bytes.len().min(PIECE) + later.map(<[u8]>::len).sum::<usize>())
                .or_bug();

            self.model.step(first, bytes.len());
            if first == Kind::Literal {
                let earlier = self.new.get(gap.start.saturating_sub(4)..gap.start).or_bug();
                let mut before =
                    earlier.iter().fold(0, |before, &byte| before << 8 | u32::from(byte));
                for (position, &byte) in (gap.start..).zip(bytes) {
                    before =
                        before << 8 | u32::from(self.model.literal(position as u32, before, byte));
                }
            } else {
                for &byte in bytes.iter().take(if first == Kind::Fill { 1 } else { usize::MAX }) {
                    self.model.coder.stored(byte);
                }
            }
            gap.start += bytes.len();
            self.reach(gap.start)?;
        }
        ControlFlow::Continue(())
    }

    /// Writes the step for `block`.
    pub(super) fn copy(&mut self, Block { new_start, old_start, len }: Block) -> ControlFlow<()> {
        let moved = new_start.wrapping_sub(old_start);
        let mut place = Place::new(old_start, len, moved);
        self.model.step(Kind::Block, len);
        self.model.shift(moved);
        // A skip costs about three bytes, and saves time. A small image has the time.
        let least_skip = if self.new.len() < 1 << 20 { 1 << 14 } else { 1 << 11 };
        // The old position of the first changed byte that is not yet passed, if it is known.
        let mut changed = None;
        while place.from < place.end {
            let (from, to) = (place.from, place.from.wrapping_add(moved));
            let (window, start) =
                strip::visible(&mut self.strip.window, place.from, self.old.len());
            bits::copy(window, self.old.get(start..).or_bug());
            self.strip.predict::<{ u32::MAX }>(self.header, self.map, &place);

            let equal = || {
                common_prefix(
                    (Bytes::new(self.old), from),
                    (Bytes::new(self.new), to),
                    place.left(16 * REPORT),
                )
            };
            let equal = *changed
                .insert(changed.filter(|&at| at >= from).unwrap_or_else(|| from + equal()))
                - from;
            let len = if equal >= least_skip {
                self.model.change(&self.strip, Change::Skip);
                self.model.skip(equal / STRIP) * STRIP
            } else {
                self.code_strip(to, equal)
            };
            place.from += len;
            self.reach(to + len)?;
        }
        ControlFlow::Continue(())
    }

    /// Codes the strip that gives the new bytes from `to`, of which the first `equal` are as they were.
    /// Gives its length.
    #[inline]
    fn code_strip(&mut self, to: usize, equal: usize) -> usize {
        let (strip, mut bytes) = (&self.strip, [0; LONGEST_STRIP]);
        let new = self.new.get(to..to + usize::from(strip.len)).or_bug();
        bits::copy(&mut bytes, new);
        let changes = || {
            let changed = strip
                .old()
                .iter()
                .zip(new)
                .rfold(0u64, |mask, (old, new)| mask << 1 | u64::from(old != new));
            strip.guesses().iter().fold(changed, |plain, guess| plain & !(0xf << guess.at))
        };
        let has_changes = equal < new.len() && changes() != 0;
        self.model.change(strip, if has_changes { Change::Some } else { Change::None });
        let mut cursor = Cursor::new(has_changes);
        while cursor.at < strip.len {
            self.model.advance(strip, &mut cursor, &mut bytes);
        }
        new.len()
    }
}

/// The cheapest kind of step for `piece`. It `has_neighbours` if the image has bytes outside its gap. Without
/// any, only a clear skew is modelled, since nothing would make up for a loss.
fn kind(piece: &[u8], may_model: bool, has_neighbours: bool) -> Kind {
    if piece.len() >= SHORT && is_blank(piece) {
        return Kind::Fill;
    }
    let has_skew = || {
        let (mut counts, mut pairs) = ([0u16; 256], 0);
        for &byte in piece {
            if let Some(count) = counts.get_mut(usize::from(byte)).none_is_bug() {
                (pairs, *count) = (pairs + usize::from(*count), *count + 1);
            }
        }
        // Of all pairs of random bytes, one in 256 is equal.
        let by_chance = piece.len().pow(2) / 512;
        pairs > if has_neighbours { 4 + by_chance * 3 / 2 } else { 3 * by_chance + 2 * piece.len() }
    };
    if may_model && (piece.len() < SHORT && has_neighbours || has_skew()) {
        Kind::Literal
    } else {
        Kind::Stored
    }
}
