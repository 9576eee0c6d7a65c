//! The fourth stage: searching the stretches of some homes as if they were a corpus.

use anyhow::{Result, ensure};

use super::divide;
use super::findings::Findings;
use super::sections::{self, Portion, Visitor, Writer};
use super::stretches::{self, Stock};
use super::task::Task;
use crate::cli::memory::{collect, push};
use crate::cli::repeats::host::find;
use crate::repeats::Options;

/// Stretches that are still too many after so many divisions were made against our hashes.
const DEEPEST: u32 = 40;

pub fn run(task: Task<'_>) -> Result<()> {
    task.write(task.plan.surveyed.shards.len(), |out| {
        let mut findings = Findings::new(out, task.layout.room / 16);
        for (slots, bytes) in &task.plan.batches[task.number] {
            let stock =
                |visit: Visitor<'_>| task.plan.input.visit(task.folder, slots.clone(), visit);
            settle(task, &stock, *bytes, 0, &mut findings)?;
            task.host.advance(*bytes as usize)?;
        }
        findings.flush()
    })
}

/// Finds the repeats in a `stock` of so many `bytes`, which has been divided `depth` times.
fn settle(
    task: Task<'_>,
    stock: Stock<'_>,
    bytes: u64,
    depth: u32,
    findings: &mut Findings<'_, '_>,
) -> Result<()> {
    if bytes <= task.sizes().batch {
        return search(task, stock, bytes as usize, findings);
    }
    ensure!(depth < DEEPEST, "too many passages have one hash; give more --memory");
    let file = task.folder.scratch.file()?;
    let mut parts = Writer::new(&file, divide::PARTS, &task.folder.scratch);
    divide::divide(task, stock, depth, &mut parts, findings)?;
    let index = parts.finish(&())?;
    for (parts, bytes) in sections::batches(&index.totals, task.sizes().batch) {
        let stock = |visit: Visitor<'_>| {
            let mut runs = index.runs.iter().enumerate();
            runs.try_for_each(|(number, &run)| {
                visit(number, Portion::open(&file, run, parts.clone())?)
            })
        };
        settle(task, &stock, bytes, depth + 1, findings)?;
    }
    Ok(())
}

fn search(
    task: Task<'_>,
    stock: Stock<'_>,
    len: usize,
    findings: &mut Findings<'_, '_>,
) -> Result<()> {
    let (mut bytes, mut all, query) = (Vec::new(), Vec::new(), &task.work.query);
    bytes.try_reserve_exact(len)?;
    stock(&mut |_, portion| portion.read_all(&mut bytes))?;
    let mut rest = &bytes[..];
    while let Some(stretch) = stretches::take(&mut rest) {
        push(&mut all, stretch)?;
    }
    all.sort_unstable_by_key(|&(place, _)| place);

    // A window that came twice would seem to repeat itself. `next` is the shard and position of the first that has not.
    let mut next = (0, 0);
    all.retain_mut(|(place, text)| {
        let known =
            if place.shard == next.0 { u32::saturating_sub(next.1, place.start) } else { 0 };
        let is_new = known as usize + query.min_len <= text.len();
        if is_new {
            (place.start, *text) = (place.start + known, &text[known as usize..]);
            next = (place.shard, place.end + 1 - query.min_len as u32);
        }
        is_new
    });
    let texts = collect(all.iter().map(|&(_, text)| text))?;
    let (mut options, mut first) = (Options::new().keep(query.keep()).threads(task.threads), 0);
    if let Some(target) = task.first_target() {
        first = all.partition_point(|(place, _)| place.shard < target);
        options = options.against(&texts[..first]);
    }
    let repeats = find(&texts[first..], query.min_len, options, |_| task.host.advance(0))?;
    let mut places =
        repeats.iter().map(|repeat| all[first + repeat.document].0.part(repeat.start, repeat.end));
    places.try_for_each(|place| findings.add(place))
}
