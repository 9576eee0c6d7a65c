//! An exact check of a list of positions against the definition.

use core::iter;
use core::ops::Range;

use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace, clamp};
use crate::base::error::Error;
use crate::base::position::Position;
use crate::base::text::Text;
use crate::base::violation::Violation;
use crate::sample::runs::Runs;
use crate::sample::window::contexts::all_positions;

/// The words of a lent [`Workspace`] that suffice to [`verify`] `count` positions.
pub const fn verify_workspace_words(count: usize) -> usize {
    Fingerprints::slots(count).saturating_add(Fingerprints::filter_words(count))
}

/// Checks that `positions` is a `tau`-synchronizing set of `text`.
///
/// The answer is exact: a fingerprint only points to contexts, which are then compared. It takes
/// linear time unless fingerprints collide, and about two words for each position.
///
/// ```
/// use tausync::{Bytes, Error, Violation, Workspace, verify, verify_workspace_words};
///
/// let mut words = [0; verify_workspace_words(3)];
/// let outcome = verify(Bytes::new(b"abcabcab"), 2, &[0, 2, 4], Workspace::lend(&mut words));
/// assert_eq!(outcome, Err(Error::Invalid(Violation::Inconsistent { member: 4, missing: 1 })));
/// ```
///
/// # Errors
///
/// [`Error::Invalid`] with a witness if it is not such a set; [`Error::ZeroTau`];
/// [`Error::NoRoom`] if the workspace has less than [`verify_workspace_words`].
pub fn verify<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    positions: &[usize],
    workspace: Workspace<'_>,
) -> Result<(), Error> {
    verify_skipping(text, tau, positions, |_| false, workspace)
}

/// [`verify`] for a list of `u32`, as from [`scan::fill`](crate::scan::fill), or of `u64`, as from a
/// [`Scanner`](crate::scan::Scanner). The [crate's page](crate) has an example.
///
/// # Errors
///
/// As for [`verify`]. A witness that is no `usize` is given as `usize::MAX`.
pub fn verify_list<P: Position, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    positions: &[P],
    workspace: Workspace<'_>,
) -> Result<(), Error> {
    check(text, tau, positions, |_| false, workspace)
}

/// Checks that `positions` is a `tau`-synchronizing set of `text` without the contexts that hold a
/// symbol for which `is_skipped` is true, such as an N in DNA.
///
/// No such context may be in the list. Density is asked of each stretch between skipped symbols,
/// and consistency of the whole text.
///
/// ```
/// use tausync::{Bytes, Workspace, verify_skipping, verify_workspace_words};
///
/// let (read, is_n) = (Bytes::new(b"ACGNTA"), |symbol| symbol == u16::from(b'N'));
/// let mut words = [0; verify_workspace_words(3)];
/// verify_skipping(read, 1, &[0, 1, 4], is_n, Workspace::lend(&mut words))?;
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// As for [`verify`].
pub fn verify_skipping<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    positions: &[usize],
    is_skipped: impl Fn(u16) -> bool,
    workspace: Workspace<'_>,
) -> Result<(), Error> {
    check(text, tau, positions, is_skipped, workspace)
}

/// The positions as indexes into a text.
fn indexes<P: Position>(positions: &[P]) -> impl Iterator<Item = usize> {
    positions.iter().map(|position| clamp(position.widen()))
}

fn check<P: Position, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    positions: &[P],
    is_skipped: impl Fn(u16) -> bool,
    mut workspace: Workspace<'_>,
) -> Result<(), Error> {
    if tau == 0 {
        return Err(Error::ZeroTau);
    }
    let end = all_positions(text.len(), tau).map_or(0, |all| all.end);
    if let Some(pair) = positions.array_windows().find(|[a, b]| a >= b) {
        let [previous, position] = pair.map(|position| clamp(position.widen()));
        return Err(Error::Invalid(Violation::Order { position, previous }));
    }
    if let Some(position) = indexes(positions).find(|&position| position >= end) {
        return Err(Error::Invalid(Violation::Range { position }));
    }
    if end == 0 {
        return Ok(());
    }
    let (mut start, mut rest) = (0, positions);
    while start < end {
        let skipped = (start..text.len()).find(|&at| is_skipped(text.symbol(at)));
        let stretch = start..skipped.unwrap_or(text.len());
        let count = indexes(rest).take_while(|&position| position <= stretch.end).count();
        let own = rest.split_off(..count).or_bug();
        if let Some(position) = indexes(own).find(|&position| position + 2 * tau > stretch.end) {
            return Err(Error::Invalid(Violation::Skipped { position }));
        }
        start = stretch.end + 1;
        if stretch.end - stretch.start >= 2 * tau {
            density(text, stretch, tau, own).map_err(Error::Invalid)?;
        }
    }
    let members = Fingerprints::new(positions.len(), &mut workspace)?;
    consistency(text, tau, positions, members).map_err(Error::Invalid)
}

/// The windows without a position, and the periodic ones, both come in maximal ranges; the two
/// sequences must be equal.
fn density<P: Position, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    stretch: Range<usize>,
    tau: usize,
    positions: &[P],
) -> Result<(), Violation> {
    let span = 3 * tau - 1;
    let runs = Runs::within(text, stretch.clone(), span, tau / 3);
    let mut periodic = runs.map(|run| run.start..run.end - span + 1);
    let starts = iter::once(stretch.start).chain(indexes(positions).map(|position| position + 1));
    let ends = indexes(positions).chain([stretch.end - 2 * tau + 1]);
    let gaps = starts.zip(ends).map(|(start, end)| start..(end + 1).saturating_sub(tau));
    let mut empty = gaps.filter(|windows| !windows.is_empty());

    let sampled = |window| {
        let position = indexes(positions).find(|&position| position >= window).or_bug();
        Violation::Periodic { window, position }
    };
    loop {
        let none = usize::MAX..usize::MAX;
        let (empty, periodic) = match (empty.next(), periodic.next()) {
            (None, None) => return Ok(()),
            (empty, periodic) => (empty.unwrap_or(none.clone()), periodic.unwrap_or(none)),
        };
        if empty.start < periodic.start {
            return Err(Violation::Gap { window: empty.start });
        } else if empty.start > periodic.start {
            return Err(sampled(periodic.start));
        } else if empty.end > periodic.end {
            return Err(Violation::Gap { window: periodic.end });
        } else if empty.end < periodic.end {
            return Err(sampled(empty.end));
        }
    }
}

fn consistency<P: Position, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    positions: &[P],
    mut members: Fingerprints<'_>,
) -> Result<(), Violation> {
    let contexts = || {
        let mut rest = positions;
        rolling(text, 2 * tau).enumerate().map(move |(at, print)| {
            let is_in = indexes(rest).next() == Some(at);
            if is_in {
                rest.split_off_first();
            }
            (at, print, is_in)
        })
    };
    contexts().filter(|context| context.2).for_each(|(_, print, _)| members.insert(print));
    for (missing, print, _) in contexts().filter(|&(_, print, is_in)| !is_in && members.has(print))
    {
        let mut alike = contexts().filter(|&(_, other, is_in)| is_in && other == print);
        if let Some((member, ..)) = alike.find(|&(at, ..)| text.matches(at, missing, 2 * tau)) {
            return Err(Violation::Inconsistent { member, missing });
        }
    }
    Ok(())
}

const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0b3c_55a9_d1e4_7f23;

/// `a * b + c` modulo the prime, for `a` and `b` below it and `c` at most twice it.
#[cfg_attr(not(small), inline(always))]
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    let sum = (product as u64 & PRIME) + (product >> 61) as u64 + c;
    let sum = (sum & PRIME) + (sum >> 61);
    sum.min(sum.wrapping_sub(PRIME))
}

/// The Karp-Rabin fingerprint of each fragment of `len <= text.len()` symbols.
fn rolling<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    len: usize,
) -> impl Iterator<Item = u64> {
    let (mut print, shifted) = (0..len).fold((0, 1), |(print, power), at| {
        (multiply_add(print, BASE, text.symbol(at).into()), multiply_add(power, BASE, 0))
    });
    (0..text.len() - len + 1).map(move |at| {
        let (old, new) = (text.symbol(at).into(), text.symbol(at + len).into());
        let next = multiply_add(print, BASE, multiply_add(old, PRIME - shifted, new));
        core::mem::replace(&mut print, next)
    })
}

/// A hash set of fingerprints, behind a filter that answers most questions from cache.
struct Fingerprints<'a> {
    /// Each fingerprint plus one; 0 is a free slot, and there always is one.
    slots: Buffer<'a, u64>,
    filter: Buffer<'a, u64>,
}

impl<'a> Fingerprints<'a> {
    const fn slots(count: usize) -> usize {
        count.saturating_add(count / 2 + 1)
    }

    const fn filter_words(count: usize) -> usize {
        count / 4 + 1
    }

    fn new(count: usize, workspace: &mut Workspace<'a>) -> Result<Self, NoRoom> {
        let slots = workspace.take(Self::slots(count))?;
        Ok(Self { slots, filter: workspace.take(Self::filter_words(count))? })
    }

    /// A fingerprint's place among `len`, and its bits in a word of the filter.
    #[inline]
    fn locate(print: u64, len: usize) -> (usize, u64) {
        let hash = (print ^ print >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let place = (u128::from(hash) * len as u128) >> 64;
        (place as usize, 1 << (hash >> 8 & 63) | 1 << (hash >> 14 & 63) | 1 << (hash >> 20 & 63))
    }

    /// The slot that holds `print`, or else the free one where it belongs.
    fn slot(&self, print: u64) -> usize {
        let (mut slot, _) = Self::locate(print, self.slots.len());
        while self.slots.get(slot).is_some_and(|&held| held != 0 && held != print + 1) {
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        slot
    }

    fn insert(&mut self, print: u64) {
        let (slot, (word, bits)) = (self.slot(print), Self::locate(print, self.filter.len()));
        if let (Some(slot), Some(word)) =
            (self.slots.get_mut(slot).none_is_bug(), self.filter.get_mut(word))
        {
            (*slot, *word) = (print + 1, *word | bits);
        }
    }

    #[inline]
    fn has(&self, print: u64) -> bool {
        let (word, bits) = Self::locate(print, self.filter.len());
        self.filter.get(word).is_some_and(|word| word & bits == bits)
            && self.slots.get(self.slot(print)) == Some(&(print + 1))
    }
}
