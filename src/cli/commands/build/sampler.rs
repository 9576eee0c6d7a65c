//! How the thin and classic methods sample, for short records and long ones alike.

use crate::cli::io::format::Ending;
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
