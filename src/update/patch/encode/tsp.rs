//! Writing our own format.

use core::ops::ControlFlow;
use std::io::Write;

use super::Steps;
use crate::base::progress::Job;
use crate::update::patch::{Error, Event};
use crate::update::tsp;

pub(in crate::update::patch) fn encode(
    steps: Steps<'_>,
    options: tsp::Options,
    job: &mut Job<'_, Event>,
    patch: &mut impl Write,
) -> Result<(), Error> {
    let failure =
        tsp::encode(steps.old, steps.new, steps.blocks.iter(), options, |bytes, done| {
            let outcome = job
                .report(Event::Reached(done))
                .map_err(Error::from)
                .and_then(|()| Ok(patch.write_all(bytes)?));
            outcome.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        })?;
    failure.map_or(Ok(()), Err)
}
