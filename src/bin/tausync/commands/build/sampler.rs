//! How the thin and classic methods sample, for short records and long ones alike.

use tausync::set::Digest;
use tausync::{Options, Rule};

use crate::io::format::Ending;

pub struct Sampler<'a> {
    pub taus: &'a [usize],
    pub method: tausync::Method,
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
