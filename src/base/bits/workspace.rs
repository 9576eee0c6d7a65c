//! Memory that is either lent by the caller or taken from the heap.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;
use core::ops::{Deref, DerefMut};

use bytemuck::Pod;

/// A workspace or output buffer is too small, or the heap is exhausted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct NoRoom {
    /// The size in bytes of the request that failed. Later requests may need more.
    pub needed: usize,
    /// The bytes that were left for it; 0 for the heap.
    pub available: usize,
}

impl fmt::Display for NoRoom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { needed, available } = self;
        write!(f, "out of room: {needed} bytes are needed and {available} are left")
    }
}

impl core::error::Error for NoRoom {}

/// Where a structure gets its memory: words that the caller lends, or the heap.
///
/// Every function that takes a workspace has a `const fn` beside it that gives a sufficient
/// number of words. Lent words need not be zero.
pub struct Workspace<'a>(Backing<'a>);

enum Backing<'a> {
    Lent(&'a mut [u64]),
    #[cfg(feature = "alloc")]
    Heap,
}

impl<'a> Workspace<'a> {
    /// A workspace in `words`.
    pub const fn lend(words: &'a mut [u64]) -> Self {
        Self(Backing::Lent(words))
    }

    /// A workspace that allocates what is needed, and reports a failed allocation as an error.
    #[cfg(feature = "alloc")]
    pub const fn heap() -> Self {
        Self(Backing::Heap)
    }

    /// The lent words that `take::<T>(len)` uses up.
    pub(crate) const fn words_for<T>(len: usize) -> usize {
        len.saturating_mul(size_of::<T>()).div_ceil(8)
    }

    /// Takes `len` zeroed items.
    pub(crate) fn take<T: Pod>(&mut self, len: usize) -> Result<Buffer<'a, T>, NoRoom> {
        const { assert!(align_of::<T>() <= align_of::<u64>() && size_of::<T>() > 0) };
        let needed = len.saturating_mul(size_of::<T>());
        match &mut self.0 {
            Backing::Lent(words) => {
                let full = NoRoom { needed, available: size_of_val(*words) };
                let taken = words.split_off_mut(..Self::words_for::<T>(len)).ok_or(full)?;
                taken.fill(0);
                let bytes: &mut [u8] = bytemuck::try_cast_slice_mut(taken).map_err(|_| full)?;
                let bytes = bytes.get_mut(..needed).ok_or(full)?;
                bytemuck::try_cast_slice_mut(bytes).map(Buffer::Lent).map_err(|_| full)
            }
            #[cfg(feature = "alloc")]
            Backing::Heap => bytemuck::allocation::try_zeroed_slice_box(len)
                .map(Buffer::Owned)
                .map_err(|()| NoRoom { needed, available: 0 }),
        }
    }

    /// The unused part, for temporary data: what is taken from it is free again afterwards.
    pub(crate) fn scratch(&mut self) -> Workspace<'_> {
        match &mut self.0 {
            Backing::Lent(words) => Workspace::lend(words),
            #[cfg(feature = "alloc")]
            Backing::Heap => Workspace::heap(),
        }
    }

    /// The lent words that are left, or `None` for the heap.
    pub(crate) fn lent_words(&self) -> Option<usize> {
        match &self.0 {
            Backing::Lent(words) => Some(words.len()),
            #[cfg(feature = "alloc")]
            Backing::Heap => None,
        }
    }
}

/// Vectors that report an exhausted heap, for lists whose length is not known beforehand.
#[cfg(feature = "alloc")]
impl Workspace<'_> {
    /// Makes room for `more` items.
    #[inline]
    pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), NoRoom> {
        items.try_reserve(more).map_err(|_| {
            let needed = items.len().saturating_add(more).saturating_mul(size_of::<T>());
            NoRoom { needed, available: 0 }
        })
    }

    /// Appends `item`.
    #[inline]
    pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), NoRoom> {
        Self::reserve(items, 1).map(|()| items.push(item))
    }

    /// The items of `source`, in one allocation if it knows their number.
    #[inline]
    pub(crate) fn collect<T>(mut source: impl Iterator<Item = T>) -> Result<Vec<T>, NoRoom> {
        let (mut items, (least, most)) = (Vec::new(), source.size_hint());
        Self::reserve(&mut items, least)?;
        if most == Some(least) {
            items.extend(source);
        } else {
            source.try_for_each(|item| Self::push(&mut items, item))?;
        }
        Ok(items)
    }
}

impl fmt::Debug for Workspace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workspace").field("lent_words", &self.lent_words()).finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Workspace<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Workspace {{ lent_words: {} }}", self.lent_words());
    }
}

/// A slice taken from a [`Workspace`].
pub(crate) enum Buffer<'a, T> {
    Lent(&'a mut [T]),
    #[cfg(feature = "alloc")]
    Owned(alloc::boxed::Box<[T]>),
}

impl<T> Default for Buffer<'_, T> {
    fn default() -> Self {
        Self::Lent(&mut [])
    }
}

impl<T> Deref for Buffer<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Lent(items) => items,
            #[cfg(feature = "alloc")]
            Self::Owned(items) => items,
        }
    }
}

impl<T> DerefMut for Buffer<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Lent(items) => items,
            #[cfg(feature = "alloc")]
            Self::Owned(items) => items,
        }
    }
}

/// A size that no workspace can meet if it does not fit a `usize`.
pub(crate) const fn clamp(size: u64) -> usize {
    if size > usize::MAX as u64 { usize::MAX } else { size as usize }
}
