//! The samples of each crowded context, sorted by what follows them and by what precedes them.
//!
//! A match through a sample extends to the left and to the right. Among the matches that extend at least
//! as far left, only the two that extend furthest right decide whether it is unique. The samples of
//! those matches form a range in the order by preceding text. Within that range, the two best are next
//! to the query in the order by following text.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::iter::repeat_n;
use core::ops::Range;

use super::suffixes::{self, NEIGHBOURS};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::progress::{Crew, Halt};
use crate::base::text::Text;
use crate::base::text::compare::{Spot, common_suffix};
use crate::search::matches::extend::{Extender, LazyLce};
use crate::search::matches::joined::Joined;
use crate::search::matches::lmers::Lmers;

pub(in crate::search::matches) struct Crowds {
    /// Each crowd's key in ascending order, and its stretch of the three lists of [`Crowd`].
    keys: Vec<(u64, Range<usize>)>,
    ahead: Vec<usize>,
    back: Vec<usize>,
    back_ranks: Vec<usize>,
}

/// The samples whose contexts have one key.
#[derive(Clone, Copy)]
pub(in crate::search::matches) struct Crowd<'a> {
    /// Their positions, in the order of their suffixes. A *member* is an index into this.
    pub(in crate::search::matches) ahead: &'a [usize],
    /// The members, in the order of the symbols before them, read backwards.
    back: &'a [usize],
    /// Each member's index in `back`.
    back_ranks: &'a [usize],
}

impl Crowds {
    pub(in crate::search::matches) fn new<'a, B: Send, const BITS: u32, const WORD: u32>(
        texts: &Joined<Text<'a, BITS, WORD>>,
        index: &LazyLce<'a>,
        lmers: &Lmers,
        mut ahead: Vec<usize>,
        crew: Crew<'_, B>,
    ) -> Result<Self, Halt<B>> {
        let keyed = ahead.iter().filter_map(|&sample| {
            let (text, at) = spot(texts, sample)?;
            Some((lmers.sample_key(text, at), sample))
        });
        let mut keyed = Workspace::collect(keyed)?;
        crew.sort(&mut keyed, |&(key, _)| key)?;
        ahead.iter_mut().zip(&keyed).for_each(|(start, &(_, sample))| *start = sample);
        let mut end = 0;
        let keys = Workspace::collect(keyed.chunk_by(|a, b| a.0 == b.0).filter_map(|crowd| {
            end += crowd.len();
            Some((crowd.first()?.0, end - crowd.len()..end))
        }))?;
        drop(keyed);

        let zeros = || Workspace::collect(repeat_n(0, ahead.len()));
        let (mut back, mut back_ranks) = (zeros()?, zeros()?);
        let mut free = [&mut ahead[..], &mut back[..], &mut back_ranks[..]];
        let work = keys.iter().map(|(_, places)| {
            free.each_mut().map(|list| list.split_off_mut(..places.len()).or_bug())
        });
        let new_extender = || Extender::new(texts, index);
        crew.each(work, new_extender, |extender, [ahead, back, back_ranks]| {
            extender.earn(ahead.len());
            suffixes::sort(ahead, extender)?;
            let member = |member: usize| spot(texts, *ahead.get(member).none_is_bug()?);
            back.iter_mut().enumerate().for_each(|(member, entry)| *entry = member);
            back.sort_unstable_by(|&a, &b| {
                let pair = member(a).zip(member(b));
                pair.map_or(Ordering::Equal, |(a, b)| compare_back(a, b, lmers.reach()).1)
            });
            for (rank, &member) in back.iter().enumerate() {
                if let Some(entry) = back_ranks.get_mut(member).none_is_bug() {
                    *entry = rank;
                }
            }
            Ok(())
        })?;
        Ok(Self { keys, ahead, back, back_ranks })
    }

    pub(in crate::search::matches) fn get(&self, key: u64) -> Option<Crowd<'_>> {
        let (_, places) = self.keys.get(self.keys.binary_search_by_key(&key, |one| one.0).ok()?)?;
        let [ahead, back, back_ranks] =
            [&self.ahead, &self.back, &self.back_ranks].map(|list| list.get(places.clone()));
        Some(Crowd { ahead: ahead?, back: back?, back_ranks: back_ranks? })
    }
}

impl Crowd<'_> {
    /// Gives `found` the positions of the members whose match with the query's `sample` may be
    /// unique, if it reaches back by at most `most` symbols. A position may come more than once.
    ///
    /// `place` is the number of members whose suffixes are less than the sample's.
    pub(in crate::search::matches) fn contenders<const BITS: u32, const WORD: u32>(
        self,
        texts: &Joined<Text<'_, BITS, WORD>>,
        sample: Spot<'_, BITS, WORD>,
        (place, most): (usize, usize),
        mut found: impl FnMut(usize) -> Result<(), NoRoom>,
    ) -> Result<(), NoRoom> {
        let compare = |member: usize, most| {
            let other =
                self.ahead.get(member).none_is_bug().and_then(|&position| spot(texts, position));
            other.map_or((0, Ordering::Less), |other| compare_back(other, sample, most))
        };
        let mut ranks = 0..self.back.len();
        loop {
            let (nearest, mut least) = (self.nearest(ranks.clone(), place), most);
            nearest.into_iter().flatten().try_for_each(|member| {
                least = compare(member, least).0;
                self.ahead.get(member).none_is_bug().map_or(Ok(()), |&position| found(position))
            })?;
            if least == most {
                return Ok(());
            }
            // Narrow the range to the samples that match further left than the worst of the nearest.
            let members = self.back.get(ranks.clone()).or_bug();
            let [first, end] = [Ordering::Less, Ordering::Equal].map(|last| {
                members.partition_point(|&member| compare(member, least + 1).1 <= last)
            });
            ranks = ranks.start + first..ranks.start + end;
        }
    }

    /// Of the members with these `ranks` in `back`, the nearest on each side of `place`.
    fn nearest(self, ranks: Range<usize>, place: usize) -> [Option<usize>; 2 * NEIGHBOURS] {
        let [mut below, mut above] = [[None; NEIGHBOURS]; 2];
        // Either way reads about the square root of the crowd's size at most, unless the symbols
        // before a sample foretell those after it.
        if ranks.len().saturating_mul(ranks.len()) <= 2 * NEIGHBOURS * self.back.len() {
            let distance = |member: Option<usize>| member.map_or(usize::MAX, |m| m.abs_diff(place));
            for &member in self.back.get(ranks).or_bug() {
                let mut new = Some(member);
                for kept in if member < place { &mut below } else { &mut above } {
                    if distance(new) < distance(*kept) {
                        core::mem::swap(kept, &mut new);
                    }
                }
            }
        } else {
            let inside = |&member: &usize| {
                self.back_ranks.get(member).is_some_and(|rank| ranks.contains(rank))
            };
            let (mut down, mut up) =
                ((0..place).rev().filter(inside), (place..self.back.len()).filter(inside));
            below.fill_with(|| down.next());
            above.fill_with(|| up.next());
        }
        let ([a, b], [c, d]) = (below, above);
        [a, b, c, d]
    }
}

#[inline]
fn spot<'a, const BITS: u32, const WORD: u32>(
    texts: &Joined<Text<'a, BITS, WORD>>,
    position: usize,
) -> Option<Spot<'a, BITS, WORD>> {
    texts.locate(position).map(|(home, at)| (home.symbols, at))
}

/// Compares up to `most` symbols before `a` and `b`, backwards: how many match, and their order.
#[inline]
fn compare_back<const BITS: u32, const WORD: u32>(
    a: Spot<'_, BITS, WORD>,
    b: Spot<'_, BITS, WORD>,
    most: usize,
) -> (usize, Ordering) {
    let shared = common_suffix(a, b, most);
    let before = |(text, at): Spot<'_, BITS, WORD>| text.get(at.checked_sub(shared + 1)?);
    (shared, if shared == most { Ordering::Equal } else { before(a).cmp(&before(b)) })
}
