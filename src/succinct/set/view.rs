//! A set's queries, in the integer type that the caller's positions have.

use core::marker::PhantomData;

use super::compact::Compact;
use super::query::Set;
use crate::base::bits::clamp;
use crate::base::position::Position;
use crate::succinct::sparse::Error;

/// A [`Set`], or a [`Compact`] one, whose positions are of type `P`, and whose ranks are indexes into a list of them.
///
/// Each query costs what the set's own does.
#[derive(Debug)]
pub struct View<'a, P, S = Set<'a>> {
    set: &'a S,
    position: PhantomData<P>,
}

impl<P, S> Clone for View<'_, P, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P, S> Copy for View<'_, P, S> {}

impl<'a, P: Position, S> View<'a, P, S> {
    fn new(set: &'a S, last: Option<u64>) -> Result<Self, Error> {
        match last {
            Some(position) if position > P::GREATEST => {
                Err(Error::OutOfRange { position, len: P::GREATEST.saturating_add(1) })
            }
            _ => Ok(Self { set, position: PhantomData }),
        }
    }
}

impl Set<'_> {
    /// The set, for queries in `u32`, `u64` or `usize`, in constant time.
    ///
    /// ```
    /// use tausync::{Workspace, set::Set};
    ///
    /// let (list, mut words) = ([7_u32, 20, 900], [0; Set::workspace_words(1000, 3)]);
    /// let set = Set::from_list(&list, 1000, &mut Workspace::lend(&mut words))?;
    /// let view = set.view()?;
    /// assert_eq!(view.pred(899), Some(list[1]));
    /// assert_eq!(list[view.rank(21)], 900);
    /// # Ok::<(), tausync::sparse::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if the last member is too large for `P`.
    pub fn view<P: Position>(&self) -> Result<View<'_, P>, Error> {
        View::new(self, self.select(self.len().wrapping_sub(1)))
    }
}

impl Compact<'_> {
    /// As [`Set::view`].
    ///
    /// # Errors
    /// The same as there.
    pub fn view<P: Position>(&self) -> Result<View<'_, P, Compact<'_>>, Error> {
        View::new(self, self.select(self.len().wrapping_sub(1)))
    }
}

/// A trait for the two kinds of set would be one more public name.
macro_rules! queries {
    ($set:ident) => {
        impl<'a, P: Position> View<'a, P, $set<'a>> {
            /// The member with `rank` smaller ones.
            #[inline]
            pub fn select(&self, rank: usize) -> Option<P> {
                self.set.select(rank as u64).map(P::narrow)
            }

            /// The number of members below `position`.
            #[inline]
            pub fn rank(&self, position: P) -> usize {
                clamp(self.set.rank(position.widen()))
            }

            /// Whether `position` is a member.
            #[inline]
            pub fn contains(&self, position: P) -> bool {
                self.set.contains(position.widen())
            }

            /// The greatest member that is at most `position`.
            #[inline]
            pub fn pred(&self, position: P) -> Option<P> {
                self.set.pred(position.widen()).map(P::narrow)
            }

            /// The least member that is at least `position`.
            #[inline]
            pub fn succ(&self, position: P) -> Option<P> {
                self.set.succ(position.widen()).map(P::narrow)
            }

            /// The members from `position` on, in increasing order.
            pub fn iter_from(&self, position: P) -> impl Iterator<Item = P> + Clone + use<'a, P> {
                self.set.iter_from(position.widen()).map(P::narrow)
            }
        }
    };
}
queries!(Set);
queries!(Compact);

#[cfg(feature = "defmt")]
impl<P, S: defmt::Format> defmt::Format for View<'_, P, S> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "View {{ set: {} }}", self.set);
    }
}
