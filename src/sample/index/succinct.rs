//! Synchronizing sets with rank and select.

use super::{Index, Method};
use crate::base::bits::{NoRoom, Workspace};
use crate::base::error::Error;
use crate::base::rule::Rule;
use crate::succinct::set::Set;
use crate::succinct::sparse;

impl<const BITS: u32, const WORD: u32> Index<'_, BITS, WORD> {
    /// The set of [`sync_set_with`](Self::sync_set_with) as a [`Set`], and the rule that ran.
    ///
    /// Its universe is the text's length `n`, and it does not borrow the index. It takes the time
    /// of reading the positions twice. [`Set::workspace_words`] of `n` and `70 * n / tau` is a
    /// size that always suffices.
    ///
    /// ```
    /// use tausync::{Bytes, Index, Method, Workspace};
    ///
    /// let index = Index::new(Bytes::new(b"a rose is a rose is a rose, and so is that one"))?;
    /// let (set, _rule) = index.succinct_set(4, Method::Thin, &mut Workspace::heap())?;
    /// // Equal passages are sampled alike.
    /// assert_eq!(set.succ(10), set.succ(0).map(|first| first + 10));
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`]; [`Error::NoRoom`] if the workspace runs out.
    pub fn succinct_set<'w>(
        &self,
        tau: usize,
        method: Method,
        workspace: &mut Workspace<'w>,
    ) -> Result<(Set<'w>, Rule), Error> {
        let sync_set = self.sync_set_with(tau, method)?;
        let positions = sync_set.positions().map(|position| position as u64);
        match Set::from_positions(positions, self.text().len() as u64, workspace) {
            Ok(set) => Ok((set, sync_set.rule())),
            Err(sparse::Error::NoRoom(error)) => Err(error.into()),
            // The positions increase and lie in the text, so only room can be lacking.
            Err(error) => {
                debug_assert!(false, "{error}");
                Err(NoRoom { needed: usize::MAX, available: 0 }.into())
            }
        }
    }
}
