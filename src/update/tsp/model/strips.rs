//! The model of a block's changes: a flag for each strip, and one for each of its references.
//!
//! The other bytes are *plain*. They get flags only in a strip where one of them has changed.

use super::history::Topic;
use super::symbols::Model;
use crate::base::bits::{self, OrBug};
use crate::update::tsp::coder::Coder;
use crate::update::tsp::isa::{BEHIND, POINTER};
use crate::update::tsp::strip::{Guess, Strip};

/// What has happened to a strip's plain bytes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::update::tsp) enum Change {
    None,
    Some,
    /// A long stretch from here is as it was, its references too.
    Skip,
}

/// The context of the choice between [`Change::Some`] and [`Change::Skip`], and the next one.
const WHICH_CHANGE: u32 = 8;

/// The distances at which a change may repeat, as in the rows of a table.
const ROWS: [u8; 5] = [4, 8, 24, 12, 16];

/// How far a strip is coded.
#[derive(Clone, Copy)]
pub(in crate::update::tsp) struct Cursor {
    pub(in crate::update::tsp) at: u8,
    /// The index of the next guess.
    guess: u8,
    has_changes: bool,
    /// Whether the first of those is still to come.
    awaits_change: bool,
}

impl Cursor {
    pub(in crate::update::tsp) const fn new(has_changes: bool) -> Self {
        Self { at: 0, guess: 0, has_changes, awaits_change: has_changes }
    }
}

impl<C: Coder> Model<'_, C> {
    #[cfg_attr(small, inline)]
    #[cfg_attr(not(small), inline(always))]
    pub(in crate::update::tsp) fn change(&mut self, strip: &Strip, change: Change) -> Change {
        let (strips, references) = (self.past.strips.strips, self.past.strips.references);
        let (lately, earlier) = (u32::from(strips >> 3 & 0xff != 0), u32::from(strips >> 11 != 0));
        let (is_short, was_wrong) = (u32::from(strip.len < 16), u32::from(references & 3 != 0));
        let contexts = [
            strips & 7 | lately << 3 | earlier << 4,
            strip.guesses().len().min(3) as u32
                | (strips & 1) << 2
                | is_short << 3
                | was_wrong << 4,
        ];
        let change = if !self.flag(Topic::Strip, &contexts, change != Change::None) {
            Change::None
        } else if self.short(
            Topic::Choice,
            WHICH_CHANGE + u32::from(strips == 0),
            1,
            (change == Change::Skip).into(),
        ) == 1
        {
            self.past.strips.misses = 0;
            Change::Skip
        } else {
            Change::Some
        };
        self.past.strips.strips = strips << 1 | u32::from(change == Change::Some);
        change
    }

    /// Codes what comes next in `strip`: a reference, a plain byte, or those that need no bits.
    /// An encoder has the strip's new `bytes`. A decoder has the old ones, and gets the new.
    #[inline(always)]
    pub(in crate::update::tsp) fn advance(
        &mut self,
        strip: &Strip,
        cursor: &mut Cursor,
        bytes: &mut [u8],
    ) {
        let (guess, rest) = (
            strip.guesses().get(usize::from(cursor.guess)),
            bytes.get_mut(cursor.at.into()..).or_bug(),
        );
        let next = guess.map_or(strip.len, |guess| guess.at);
        let len = match guess {
            Some(&guess) if next == cursor.at => {
                let word = rest.first_chunk().copied().map(u32::from_le_bytes).or_bug();
                bits::copy(rest, &self.reference(strip, guess, word).to_le_bytes());
                cursor.guess += 1;
                4
            }
            _ if cursor.has_changes => {
                rest.first_mut()
                    .none_is_bug()
                    .into_iter()
                    .for_each(|byte| *byte = self.plain(strip, cursor, *byte));
                return cursor.at += 1;
            }
            _ => next - cursor.at,
        };
        self.past.strips.pass(len);
        cursor.at += len;
    }

    fn plain(&mut self, strip: &Strip, cursor: &mut Cursor, byte: u8) -> u8 {
        let seen =
            strip.window.get(BEHIND - 1 + usize::from(cursor.at)..).and_then(<[u8]>::first_chunk);
        let [before, old, after] = seen.copied().or_bug();
        let (misses, position) = (self.past.strips.misses, strip.position.wrapping_add(cursor.at));
        let (last, difference) = (misses & 1, byte.wrapping_sub(old));
        let awaited = u32::from(cursor.awaits_change);
        let contexts = [
            magnitude(misses.trailing_zeros()) | u32::from(position % 4) << 3 | awaited << 5,
            misses & 0x80_888f,
            before.into(),
            u32::from(old) | last << 8,
            after.into(),
            (awaited * magnitude((strip.len - cursor.at).into())) | last << 3,
        ];
        let is_miss = self.flag(Topic::Miss, &contexts, difference != 0);
        self.past.strips.misses = misses << 1 | u32::from(is_miss);
        if !is_miss {
            return old;
        }
        cursor.awaits_change = false;
        let differences = &self.past.strips.differences;
        let row = ROWS.iter().find(|&row| misses >> (row - 1) & 1 == 1);
        let above =
            row.and_then(|&row| differences.get(usize::from(position.wrapping_sub(row) % 32)));
        let contexts @ [first, second, _] =
            [last, above.map_or(0, |&above| above.into()) | last << 8, old.into()];
        let difference = if self.is_large {
            self.symbol(Topic::Difference, &contexts, 8, difference)
        } else {
            self.symbol(Topic::Difference, &[first, second], 8, difference)
        };
        let slot = self.past.strips.differences.get_mut(usize::from(position % 32));
        slot.none_is_bug().into_iter().for_each(|slot| *slot = difference);
        old.wrapping_add(difference)
    }

    fn reference(&mut self, strip: &Strip, guess: Guess, word: u32) -> u32 {
        let seen =
            strip.window.get(BEHIND - 2 + usize::from(guess.at)..).and_then(<[u8]>::first_chunk);
        let [a, b, old @ ..]: [u8; 6] = seen.copied().or_bug();
        let (old, references) = (u32::from_le_bytes(old), self.past.strips.references);
        let kind = u32::from(guess.form) | u32::from(guess.word == old) << 3;
        let contexts = [
            kind | (self.past.strips.strips & 3) << 4,
            references & 63
                | u32::from(references >> 6 != 0) << 6
                | u32::from(guess.form == POINTER) << 7,
            u32::from(guess.page) | kind << 16,
            u32::from(u16::from_le_bytes([a, b])) | kind << 16,
            guess.word.wrapping_sub(old),
        ];
        let (outcome, word) = if !self.flag(Topic::Reference, &contexts, word != guess.word) {
            (0, guess.word)
        } else if guess.word != old && self.is_old(&contexts, word == old) {
            (1, old)
        } else {
            (2, self.correct(guess, old, word))
        };
        self.past.strips.references = references << 2 | outcome;
        word
    }

    #[cold]
    fn is_old(&mut self, contexts: &[u32; 5], is_old: bool) -> bool {
        self.symbol(Topic::Reference, contexts, 1, is_old.into()) == 1
    }

    /// Codes `word` by its distance from the guess, in four digits from -128 to 127, lowest first. So
    /// a short distance has one digit, in either direction.
    #[inline(never)]
    fn correct(&mut self, guess: Guess, old: u32, word: u32) -> u32 {
        let (last, mut digits, mut reached) = (self.past.strips.correction, 0, guess.word);
        for place in 0..4 {
            let (bits, kind) = (8 * place, u32::from(guess.form) << 2 | place);
            let is_like_last = digits == last & !(u32::MAX << bits);
            let contexts = [
                kind | u32::from(digits != 0) << 5,
                last >> bits & 0xff | place << 8 | u32::from(is_like_last) << 10,
                digits | place << 24,
                old.wrapping_sub(reached) >> bits & 0xff | kind << 8,
            ];
            let digit = (word.wrapping_sub(reached) >> bits) as u8;
            if self.flag(Topic::Correction, &contexts, digit != 0) {
                let digit = self.symbol(Topic::Correction, &contexts, 8, digit);
                digits |= u32::from(digit) << bits;
                reached = reached.wrapping_add((digit as i8 as u32) << bits);
            }
        }
        self.past.strips.correction = digits;
        reached
    }
}

/// A count up to 35 in eight classes: 0, 1, 2, 3, and then from 4, 8, 16 and 32 on.
#[inline(always)]
fn magnitude(count: u32) -> u32 {
    if count < 4 { count } else { 33 - count.leading_zeros() }
}
