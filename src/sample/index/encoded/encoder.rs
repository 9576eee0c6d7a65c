//! The prepared structure, and the choice between the routes.

use core::fmt;
use core::marker::PhantomData;

use super::scales::{STRINGS, Scale};
use super::shelf::Shelf;
use super::{classic, levels, scales};
use crate::base::bits::OrBug;
use crate::sample::recompression::schedule;
use crate::succinct::sparse::{self, Encoded, TableSize, Writer};
use crate::{Error, Index, MAX_LEN, Method, Workspace};

/// The words of a lent [`Workspace`] that always suffice for an [`Encoder`] of `len` symbols.
///
/// That is about 30 bytes a symbol. Real texts take under a third, and too little is an error, so
/// it is safe to try.
pub const fn workspace_words(len: usize) -> usize {
    if len > MAX_LEN {
        return usize::MAX;
    }
    levels::workspace_words(len).saturating_add(scales::workspace_words(len))
}

/// The levels and runs of an indexed text in encoded form, run with tables of size `S`.
///
/// [`for_taus`](Self::for_taus) prepares what some values of tau need. Preparing for all takes
/// dozens of times as long as building the index.
pub struct Encoder<'a, S, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    index: &'a Index<'a, BITS, WORD>,
    levels: Shelf<'a>,
    runs: Shelf<'a>,
    size: PhantomData<S>,
}

impl<'a, S: TableSize, const BITS: u32, const WORD: u32> Encoder<'a, S, BITS, WORD> {
    /// Encodes the levels and runs of `index` in `workspace`, for which [`workspace_words`] gives a
    /// size. It takes linear space, and linear time plus that of [`Index::runs`] at each of
    /// `O(lg n)` scales.
    ///
    /// # Errors
    /// [`Error::NoRoom`].
    pub fn new<'w: 'a>(
        _: S,
        index: &'a Index<'a, BITS, WORD>,
        workspace: &mut Workspace<'w>,
    ) -> Result<Self, Error> {
        let depths = index.levels.depths.bytes.as_flattened();
        let depths = depths.get(..index.text.len()).or_bug();
        let levels = levels::encode::<S>(depths, workspace).map_err(from_writer)?;
        let runs = scales::encode(index, &|_| true, workspace).map_err(from_writer)?;
        Ok(Self { index, levels, runs, size: PhantomData })
    }

    /// [`new`](Self::new), with only the one level and the one scale of runs that each of `taus`
    /// reads. Any other tau that lacks its own gets the same encoding from [`Index::encode`].
    ///
    /// # Errors
    /// [`Error::NoRoom`].
    pub fn for_taus<'w: 'a>(
        _: S,
        index: &'a Index<'a, BITS, WORD>,
        taus: &[usize],
        workspace: &mut Workspace<'w>,
    ) -> Result<Self, Error> {
        let taus = || taus.iter().copied().filter(|tau| (1..=index.text.len() / 2).contains(tau));
        let has_stage = |stage| taus().any(|tau| schedule::classic_stage(tau) == stage);
        let has_scale = |number| taus().filter_map(Scale::of).any(|scale| scale.number == number);
        let levels =
            levels::encode_some(&index.levels, &has_stage, workspace).map_err(from_writer)?;
        let runs = scales::encode(index, &has_scale, workspace).map_err(from_writer)?;
        Ok(Self { index, levels, runs, size: PhantomData })
    }

    /// The bytes that it holds beside the index.
    pub fn bytes(&self) -> usize {
        self.levels.bytes() + self.runs.bytes()
    }

    /// Appends the mask of [`Index::sync_set_with`] to `out` and finishes it, by the faster route:
    /// [`Encoder::transduce`] for a classic set, at any tau, and [`Index::encode`] for a thin one.
    ///
    /// # Errors
    /// Those of [`Index::encode`].
    pub fn encode<'b>(
        &self,
        tau: usize,
        method: Method,
        out: Writer<'b>,
    ) -> Result<Encoded<'b>, Error> {
        match method {
            Method::Classic => self.transduce(tau, out),
            Method::Thin => self.index.encode(tau, method, out),
        }
    }

    /// Appends the mask of the classic set to `out` and finishes it, by the transducer. It reads
    /// neither the text nor a list of positions, and needs no memory but `out`. The time is linear
    /// in the `O(n lg(tau) / tau)` encoded bits of one level and one scale of runs.
    ///
    /// # Errors
    /// Those of [`Index::encode`].
    pub fn transduce<'b>(&self, tau: usize, mut out: Writer<'b>) -> Result<Encoded<'b>, Error> {
        let mut rest = self.index.text.len();
        if tau == 0 {
            return Err(Error::ZeroTau);
        }
        if tau <= rest / 2 {
            let has_runs = Scale::of(tau).is_none_or(|scale| self.runs.has(STRINGS * scale.number));
            if !(has_runs && self.levels.has(schedule::classic_stage(tau))) {
                return self.index.encode(tau, Method::Classic, out);
            }
            let shelves = (&self.levels, &self.runs);
            classic::transduce::<S>(shelves, tau, &mut out).map_err(from_writer)?;
            rest = 2 * tau - 1;
        }
        out.zeros(rest as u64).and_then(|()| out.finish()).map_err(from_writer)
    }
}

impl<const BITS: u32, const WORD: u32> Index<'_, BITS, WORD> {
    /// Appends the mask of [`Index::sync_set_with`], `n` symbols, to `out` and finishes it. Each
    /// position is encoded as it is found, in constant time.
    /// [`max_bytes`](sparse::max_bytes) gives a size for `out`.
    ///
    /// # Errors
    /// [`Error::ZeroTau`], [`Error::NoRoom`], or [`Error::TooLong`] if `out` would pass `u64::MAX`
    /// symbols.
    pub fn encode<'b>(
        &self,
        tau: usize,
        method: Method,
        out: Writer<'b>,
    ) -> Result<Encoded<'b>, Error> {
        let set = self.sync_set_with(tau, method)?;
        let positions = set.positions().map(|position| position as u64);
        out.encode_positions(positions, self.text.len() as u64).map_err(from_writer)
    }
}

/// With ordered positions and equally long streams, a writer can only be full or too long.
fn from_writer(error: sparse::Error) -> Error {
    match error {
        sparse::Error::NoRoom(room) => Error::NoRoom(room),
        _ => Error::TooLong { len: usize::MAX, max: MAX_LEN },
    }
}

impl<S, const BITS: u32, const WORD: u32> fmt::Debug for Encoder<'_, S, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("index", self.index).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<S, const BITS: u32, const WORD: u32> defmt::Format for Encoder<'_, S, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Encoder {{ index: {}, .. }}", self.index);
    }
}
