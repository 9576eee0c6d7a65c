//! The first stage: the repeats within each shard, and its samples for the others.

use anyhow::Result;
use bytemuck::Zeroable;
use serde::{Deserialize, Serialize};

use super::plan::{OWN, PIECES, RANGES};
use super::records::{Export, Place, Reach, slot_of};
use super::sections::Writer;
use super::shards::{self, Shard};
use super::task::Task;
use crate::base::progress::Crew;
use crate::cli::memory::collect;
use crate::cli::repeats::documents::Tally;
use crate::cli::repeats::host::watched;
use crate::repeats::Keep;
use crate::search::repeats::shard;

/// A task's share of [`Surveyed`](super::plan::Surveyed).
#[derive(Default, Serialize, Deserialize)]
pub struct Note {
    pub tallies: Vec<Tally>,
    pub shards: Vec<u32>,
    pub own_runs: Vec<u64>,
}

pub fn run(task: Task<'_>) -> Result<()> {
    task.write(task.layout.slots, |exports| {
        let mut note = Note::default();
        let own = task.folder.write(&format!("{OWN}-{}", task.number), 2, |own| {
            note.tallies = shards::each(task, &mut |shard| {
                note.shards.push(shard.checksum());
                survey(task, shard, own, exports)
            })?;
            Ok(())
        })?;
        Ok(Note { own_runs: own.runs, ..note })
    })
}

fn survey(task: Task<'_>, shard: &Shard, own: &mut Writer<'_>, out: &mut Writer<'_>) -> Result<()> {
    let (query, shape) = (&task.work.query, task.sizes().shape);
    // What is only compared with needs the first copy of each window. What is compared with it needs every copy.
    let is_against = task.number < task.layout.against;
    let keep = match query.against_field {
        Some(_) => is_against.then_some(Keep::First),
        None => Some(query.keep()),
    };
    let documents = shard.documents()?;
    let (repeats, samples) = watched(
        |_| task.host.advance(0),
        |watcher| shard::survey(&documents, shape, keep, Crew::watched(task.threads, watcher)),
    )?;

    if !is_against {
        own.put(PIECES, &shard.pieces)?;
        for repeat in &repeats {
            let piece = Place { start: shard.start_of(repeat.document) as u32, ..Place::default() };
            own.put(RANGES, &[piece.part(repeat.start, repeat.end)])?;
        }
    }
    own.end_run()?;
    drop(repeats);

    // Each slot's end starts as its start, and moves on with each export.
    let (slots, reach) = (task.layout.slots, Reach::new(shape));
    let (mut ends, mut exports) =
        (vec![0; slots], collect(samples.iter().map(|_| Export::zeroed()))?);
    let unsorted = samples
        .iter()
        .map(|sample| Export::new(sample.hash, sample.position, reach.code(sample.reach)));
    unsorted.clone().for_each(|export| ends[slot_of(export.hash(), slots)] += 1);
    ends.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
    for export in unsorted {
        let end = &mut ends[slot_of(export.hash(), slots)];
        (exports[*end], *end) = (export, *end + 1);
    }
    let mut start = 0;
    for (slot, end) in ends.into_iter().enumerate() {
        out.put(slot, &exports[std::mem::replace(&mut start, end)..end])?;
    }
    out.end_run()
}
