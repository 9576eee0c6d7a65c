//! The index that keeps all levels.

use core::fmt;

use crate::base::bits::Workspace;
use crate::base::error::Error;
use crate::base::text::Text;
use crate::sample::recompression::{Cut, Level, Levels, Options, schedule};
use crate::sample::runs::Runs;

/// The words of a lent [`Workspace`] that always suffice to index `len` symbols.
///
/// That is about 17 bytes a symbol, for the greedy cut. Where the hashed cut holds, as it does on
/// real texts, the lesser of `9 * len` bytes and `1.4 * len` bytes plus 1 MiB is enough, on top of
/// `workspace_words(0)`. Too little is an error, so it is safe to try.
pub const fn workspace_words(len: usize) -> usize {
    if len > schedule::MAX_LEN { usize::MAX } else { Levels::workspace_words(len) }
}

/// A text with its recompression levels. Built once, it gives a synchronizing set for any tau.
///
/// It keeps at most 1.36 bytes a symbol beside the text. Building takes linear time with the
/// hashed cut. The greedy cut sorts, so it can take a logarithmic factor more.
///
/// Without an allocator, lend it memory:
///
/// ```
/// use tausync::{Bytes, Index, Options, Workspace, workspace_words};
///
/// const TEXT: &[u8] = b"to be or not to be, that is the question: to be or not to be";
/// let mut words = [0; workspace_words(TEXT.len())];
/// let index = Index::build(Bytes::new(TEXT), Options::new(), Workspace::lend(&mut words))?;
/// let set = index.sync_set(4)?;
/// // The passage at 0 comes again at 42, and is sampled alike.
/// let first = set.positions().take_while(|&i| i + 8 <= 18);
/// assert!(first.map(|i| i + 42).eq(set.positions().filter(|&i| i >= 42)));
/// # Ok::<(), tausync::Error>(())
/// ```
pub struct Index<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) levels: Levels<'a>,
    pub(super) cut: Cut,
    #[cfg(feature = "alloc")]
    pub(super) threads: usize,
}

impl<'a, const BITS: u32, const WORD: u32> Index<'a, BITS, WORD> {
    /// Indexes `text` on the heap, with the default [`Options`].
    ///
    /// ```
    /// use tausync::{Bytes, Index, Workspace, verify};
    ///
    /// let text = Bytes::new(b"a rose is a rose is a rose, and so is that one");
    /// let index = Index::new(text)?;
    /// for tau in [2, 4, 9] {
    ///     verify(text, tau, &index.sync_set(tau)?.into_vec(), Workspace::heap())?;
    /// }
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] past [`MAX_LEN`](crate::MAX_LEN); [`Error::NoRoom`] if the heap is
    /// exhausted.
    #[cfg(feature = "alloc")]
    pub fn new(text: Text<'a, BITS, WORD>) -> Result<Self, Error> {
        Self::build(text, Options::new(), Workspace::heap())
    }

    /// Indexes `text` in `workspace`, for which [`workspace_words`] gives a size.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] past [`MAX_LEN`](crate::MAX_LEN); [`Error::NoRoom`] if the workspace
    /// runs out; [`Error::NoBackend`] if the chosen back end cannot run here.
    pub fn build(
        text: Text<'a, BITS, WORD>,
        options: Options<'_>,
        mut workspace: Workspace<'a>,
    ) -> Result<Self, Error> {
        Ok(Self::of(text, Levels::new(text, &options, &mut workspace)?, &options))
    }

    pub(super) fn of(
        text: Text<'a, BITS, WORD>,
        levels: Levels<'a>,
        options: &Options<'_>,
    ) -> Self {
        Self {
            text,
            levels,
            cut: options.cut,
            #[cfg(feature = "alloc")]
            threads: options.threads,
        }
    }

    /// The text.
    pub fn text(&self) -> Text<'a, BITS, WORD> {
        self.text
    }

    /// The phrase boundaries after `round` rounds of restricted recompression, the paper's `B_k`.
    ///
    /// Level 0 is `1..n`, and each level holds the next. With `lambda = (8/7)^(round / 2)`, a
    /// level has at most `4 n / lambda` boundaries, and takes `O(n / lambda)` steps to read; an
    /// odd one also compares neighbouring phrases of equal length.
    ///
    /// ```
    /// # #[cfg(feature = "alloc")] {
    /// use tausync::{Bytes, Index};
    ///
    /// let index = Index::new(Bytes::new(b"baaad"))?;
    /// assert!(index.level(0).eq(1..5));
    /// // The first round merges the run of a's.
    /// assert!(index.level(1).eq([1, 4]));
    /// # }
    /// # Ok::<(), tausync::Error>(())
    /// ```
    pub fn level(&self, round: usize) -> Level<'_, BITS, WORD> {
        Level::new(self.text, &self.levels, round)
    }

    /// The same runs as [`Runs::new`], found faster: where the text is not periodic or nearly
    /// so, the levels rule places out in `O(n / (min_len + 1 - 2 * max_period))` steps.
    ///
    /// ```
    /// # #[cfg(feature = "alloc")] {
    /// use tausync::{Bytes, Index};
    ///
    /// let index = Index::new(Bytes::new(b"xabababay"))?;
    /// assert!(index.runs(6, 3)?.map(|run| run.start..run.end).eq([1..8]));
    /// # }
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ShortRuns`] unless `min_len >= 2 * max_period`.
    pub fn runs(&self, min_len: usize, max_period: usize) -> Result<Runs<'_, BITS, WORD>, Error> {
        Ok(Runs::new(self.text, min_len, max_period)?.guided(&self.levels))
    }
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Index<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("text", &self.text).field("cut", &self.cut).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Index<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Index {{ text: {}, cut: {} }}", self.text, self.cut);
    }
}
