//! A text's positions as a list in memory that the caller reuses.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use super::{Memory, Walk};
use crate::arch::Cpu;
use crate::bits::{self, NoRoom};
use crate::error::Error;
use crate::pipeline::{Sink, sampler};
use crate::text::Text;

/// Appends the [`positions`](super::positions) of `text` to `list`.
///
/// This is the fastest call, also for many short texts: it allocates only when the list must grow.
///
/// ```
/// use tausync::{Bytes, scan};
///
/// let mut list = Vec::new();
/// for read in ["GATTACAGATTACCAGATTAGGACA", "CCGATTACAGATTACCAGATTAGGACA"] {
///     list.clear();
///     scan::append(Bytes::new(read.as_bytes()), 4, &mut list)?;
///     assert!(list.len() >= 4);
/// }
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::ZeroTau`]; [`Error::TooLong`] past `u32::MAX` symbols; [`Error::NoRoom`] if the heap is
/// exhausted. The list is then as it was.
#[cfg(feature = "alloc")]
pub fn append<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut Vec<u32>,
) -> Result<(), Error> {
    let before = list.len();
    let appended = in_parts(text, tau, &mut |part| {
        let needed = size_of_val(&list[..]) + size_of_val(part);
        list.try_reserve(part.len()).map_err(|_| NoRoom { needed, available: 0 })?;
        list.extend_from_slice(part);
        Ok(())
    });
    appended.inspect_err(|_| list.truncate(before))
}

/// Writes the [`positions`](super::positions) of `text` to the start of `list`, and counts them.
///
/// A slot for each symbol always suffices. Real texts need about `1.6 * text.len() / tau`, and up
/// to a third more if tau is under 16.
///
/// # Errors
///
/// [`Error::ZeroTau`]; [`Error::TooLong`] past `u32::MAX` symbols; [`Error::NoRoom`] if `list` is
/// too short. It then holds the first positions, and the error gives the bytes that all need.
pub fn fill<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut [u32],
) -> Result<usize, Error> {
    let mut count = 0;
    in_parts(text, tau, &mut |part| {
        bits::copy(list.get_mut(count..).unwrap_or_default(), part);
        count += part.len();
        Ok(())
    })?;
    let full =
        NoRoom { needed: count.saturating_mul(size_of::<u32>()), available: size_of_val(list) };
    if count <= list.len() { Ok(count) } else { Err(full.into()) }
}

#[inline]
fn in_parts<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    if tau == 0 {
        return Err(Error::ZeroTau);
    } else if u32::try_from(text.len()).is_err() {
        return Err(Error::TooLong { len: text.len(), max: u32::MAX as usize });
    }
    let Some(all) = sampler::all_positions(text.len(), tau) else { return Ok(()) };
    Ok(Walk::new(text, tau, Cpu::new(None)?, all, Memory::default()).list(sink)?)
}
