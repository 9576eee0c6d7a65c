//! The scan and bitscan methods. A position depends only on its context, so a record can be sampled in parts
//! that overlap by a context: in windows, each with a piece for each thread, and those in blocks.

use anyhow::Result;

use super::args::Args;
use super::reads::Reads;
use super::scan_plan::{BLOCK, Plan, Worker, split};
use super::sets::Sets;
use crate::cli::io::format::Format;
use crate::cli::io::input::Input;
use crate::cli::io::progress::Progress;
use crate::one_pass::OnePass;
use crate::set::Digest;

pub fn sample(
    args: &Args,
    choice: OnePass,
    input: &mut Input,
    sets: &mut Sets,
    progress: &Progress,
) -> Result<()> {
    let range = args.range.clone().unwrap_or(0..u64::MAX);
    if let Some(len) = input.known_len() {
        progress.expect(len.min(range.end).saturating_sub(range.start));
    }
    progress.make_way();
    let plan = Plan::new(args, choice, sets, input.known_len().is_some());
    // With a range, the rest of the input is not wanted, and nor are warnings about it.
    if plan.threads > 1 && args.range.is_none() {
        input.decompress_ahead();
    }
    let (mut workers, mut buffer) = (Vec::new(), Vec::new());
    let mut reads = (input.is_sequences() && args.range.is_none()).then(Reads::default);

    while match &mut reads {
        Some(reads) => reads.sample(&plan, input, sets, progress)?,
        None => input.advance()?,
    } {
        let name = input.name().to_vec();
        sets.begin(&name)?;
        let (mut start, mut digest) = (range.start, Digest::new());
        while start < range.end {
            let step = (range.end - start).min(plan.step as u64) as usize;
            let window = input.window(start, step.saturating_add(plan.overlap))?;
            let (count, is_last) = (step.min(window.len()), window.len() <= step);
            plan.sample_window(&window, count, (&name, start), &mut workers)?;
            for Worker { found, .. } in &mut workers {
                for (offset, set, key) in found.drain() {
                    sets.push_seed(set, start + offset as u64, key)?;
                }
                found.write_lines(sets)?;
            }
            if sets.format() == Format::Tsy {
                for block in split(0..count, BLOCK) {
                    digest.update(window.get(block, &mut buffer)?);
                }
            }
            start += count as u64;
            progress.advance(count);
            if is_last {
                break;
            }
            sets.flush(start)?;
        }
        sets.end_all(start, digest.finish(), &plan.rules)?;
    }
    Ok(())
}
