//! A rule's samples as a list of `u32`, in memory that the caller reuses: `append` and `fill`.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use super::sampler::{Sample, Sampling, Sink};
use crate::base::bits::{self, NoRoom};
use crate::base::error::Error;
use crate::base::text::Text;

#[cfg(feature = "alloc")]
pub(crate) fn append<R: Sampling, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut Vec<u32>,
) -> Result<(), Error> {
    let before = list.len();
    let appended = in_parts::<R, _, _>(text, tau, &mut |part| {
        let needed = size_of_val(&list[..]) + size_of_val(part);
        list.try_reserve(part.len()).map_err(|_| NoRoom { needed, available: 0 })?;
        list.extend_from_slice(part);
        Ok(())
    });
    appended.inspect_err(|_| list.truncate(before))
}

pub(crate) fn fill<R: Sampling, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut [u32],
) -> Result<usize, Error> {
    let mut count = 0;
    in_parts::<R, _, _>(text, tau, &mut |part| {
        // Once the list is full, the rest is only counted.
        bits::copy(list.get_mut(count..).unwrap_or(&mut []), part);
        count += part.len();
        Ok(())
    })?;
    let full =
        NoRoom { needed: count.saturating_mul(size_of::<u32>()), available: size_of_val(list) };
    if count <= list.len() { Ok(count) } else { Err(full.into()) }
}

/// Gives `sink` the samples of all of `text`, some at a time.
#[inline]
fn in_parts<R: Sampling, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    sink: Sink<'_>,
) -> Result<(), Error> {
    if u32::try_from(text.len()).is_err() {
        return Err(Error::TooLong { len: text.len(), max: u32::MAX as usize });
    }
    match &mut R::Sampler::whole(text, tau) {
        Ok(sampler) => Ok(sampler.iter_mut().try_for_each(|sampler| sampler.list(sink))?),
        Err(error) => Err(*error),
    }
}
