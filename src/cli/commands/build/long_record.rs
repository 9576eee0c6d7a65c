//! The thin and classic sets of one record that has all threads to itself.

use anyhow::{Error, Result, anyhow};

use super::args::{Args, Cut};
use super::sampler::{Sampler, keeper};
use super::sets::Sets;
use crate::cli::io::input::{self, Record};
use crate::cli::io::progress::Progress;
use crate::cli::memory;
use crate::encoded::Encoder;
use crate::sparse::{Fast, Writer};
use crate::{Bytes, Index, Method, Workspace};

/// With more values of tau, a full index is faster than one pass.
const LEAN_TAUS: usize = 4;

/// Whether to sample in the pass that builds a lean index. That keeps the positions, at four bytes
/// each, so they must take less than a full index would.
fn is_lean(args: &Args, method: Method) -> bool {
    let size = if method == Method::Thin { 1.7 } else { 19.0 };
    let bytes: f64 = args.tau.iter().map(|&tau| 4.0 * size / tau as f64).sum();
    args.tau.len() <= LEAN_TAUS && bytes < 1.0 && !args.transducer && args.cut != Some(Cut::Greedy)
}

pub fn sample(
    args: &Args,
    record: &Record<'_>,
    sampler: &Sampler<'_>,
    sets: &mut Sets,
    progress: &Progress,
) -> Result<()> {
    sets.begin(record.name)?;
    progress.expect(record.text.len() as u64);
    let advance = |symbols| progress.advance(symbols);
    let options = sampler.options.threads(args.threads.get()).progress(&advance);
    let (text, ending) = (Bytes::new(record.text), sampler.ending(record.text));
    let explain = |error: crate::Error| -> Error {
        // Running out of memory has its own advice.
        let hint =
            if memory::is_exhausted(&error) { "" } else { " (--method scan needs no index)" };
        anyhow!(error).context(format!("cannot index {}{hint}", input::label(&args.text.path)))
    };
    let write =
        |sets: &mut Sets, number: usize, positions: &mut dyn Iterator<Item = usize>, rule| {
            progress.make_way();
            let mut keeps = keeper(record.text, args.tau[number], args.skip_ambiguous);
            positions.filter(|&at| keeps(at)).try_for_each(|at| sets.push(number, at as u64))?;
            sets.end(number, ending(rule))
        };

    if is_lean(args, sampler.method) {
        let kept = crate::sync_sets(text, &args.tau, sampler.method, options).map_err(explain)?;
        for (number, set) in kept.iter().enumerate() {
            write(sets, number, &mut set.positions(), set.rule())?;
        }
    } else {
        let index = Index::build(text, options, Workspace::heap()).map_err(explain)?;
        let prepare = || Encoder::for_taus(Fast, &index, &args.tau, &mut Workspace::heap());
        let encoder = args.transducer.then(prepare).transpose()?;
        for (number, &tau) in args.tau.iter().enumerate() {
            let set = index.sync_set_with(tau, sampler.method)?;
            match &encoder {
                None => write(sets, number, &mut set.positions(), set.rule())?,
                Some(encoder) => {
                    let encoded = encoder.transduce(tau, Writer::heap())?;
                    sets.end_encoded(number, encoded.encoding(), ending(set.rule()))?;
                }
            }
        }
    }
    progress.expect_unknown();
    Ok(())
}
