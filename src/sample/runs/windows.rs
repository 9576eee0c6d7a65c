//! The bitmask of periodic windows.

use super::Runs;
use crate::base::bits::mask;
use crate::base::error::Error;
use crate::base::text::Text;

/// Marks each `i` for which the `len` symbols from `i` have a period of at most `max_period`: the
/// paper's `R(l, p)`.
///
/// Position `i` is bit `i % 8` of byte `i / 8`. The mask takes the first
/// `text.len().div_ceil(8)` bytes of `out`, and costs as much as [`Runs::new`].
///
/// # Errors
///
/// [`Error::ShortRuns`] unless `len >= 2 * max_period`; [`Error::NoRoom`] if `out` is too short.
pub fn periodic_windows<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    len: usize,
    max_period: usize,
    out: &mut [u8],
) -> Result<(), Error> {
    let runs = Runs::new(text, len, max_period)?;
    let out = mask::cleared(out, text.len())?;
    runs.for_each(|run| mask::set_range(out, run.start..run.end - len + 1));
    Ok(())
}
