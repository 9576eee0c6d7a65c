//! Writing our own format.

use core::ops::ControlFlow;
use std::io::Write;

use super::Steps;
use crate::update::patch::watch::Watch;
use crate::update::patch::{Error, Event};
use crate::update::tsp;

pub(in crate::update::patch) fn encode(
    steps: Steps<'_>,
    options: tsp::Options,
    watch: &Watch<'_>,
    patch: &mut impl Write,
) -> Result<(), Error> {
    let failure =
        tsp::encode(steps.old, steps.new, steps.blocks.iter(), options, |bytes, done| {
            let outcome =
                watch.report(Event::Reached(done)).and_then(|()| Ok(patch.write_all(bytes)?));
            outcome.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        })?;
    failure.map_or(Ok(()), Err)
}
