//! How the thin and classic methods sample, for short records and long ones alike, and what every method leaves out.

use crate::cli::io::format::Ending;
use crate::cli::io::input::is_ambiguous;
use crate::cli::seeds::unambiguous;
use crate::set::Digest;
use crate::{Options, Rule};

pub struct Sampler<'a> {
    pub taus: &'a [usize],
    pub method: crate::Method,
    pub options: Options<'a>,
    pub needs_digest: bool,
    pub skips_ambiguous: bool,
}

impl Sampler<'_> {
    pub fn ending(&self, text: &[u8]) -> impl Fn(Rule) -> Ending {
        let (len, digest) =
            (text.len() as u64, if self.needs_digest { Digest::of(text) } else { 0 });
        move |rule| Ending { len, digest, rule }
    }
}

/// Tells for increasing positions in `text` whether they are to be written.
pub fn keeper(text: &[u8], tau: usize, skips_ambiguous: bool) -> impl FnMut(usize) -> bool {
    let mut is_clear = unambiguous(text, tau, is_ambiguous);
    move |position| !skips_ambiguous || is_clear(position)
}
