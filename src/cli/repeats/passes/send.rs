//! The third stage: writing the text around the requested samples, by their homes.

use std::ops::Range;

use anyhow::{Result, ensure};

use super::records::{HOME_BITS, Place, Reach, Request, STRETCH_HEAD};
use super::shards;
use super::task::Task;

const CHANGED: &str = "an input has changed while it was searched; run again once it is complete";

pub fn run(task: Task<'_>) -> Result<()> {
    let surveyed = &task.plan.surveyed;
    let mut numbers = surveyed.first_shard(task.number)..surveyed.first_shard(task.number + 1);
    task.write(task.plan.slots, |out| {
        shards::each(task, &mut |shard| {
            let number =
                numbers.next().filter(|&number| surveyed.shards[number] == shard.checksum());
            let number = number.ok_or_else(|| anyhow::anyhow!(CHANGED))?;
            let piece_at = |position| {
                let index = shard.pieces.partition_point(|piece| piece.end <= position);
                shard.start_of(index) as u32..shard.pieces[index].end
            };
            each_stretch(task, number, task.plan.slots, piece_at, |slot, place| {
                out.put(slot, &[place])?;
                out.put(slot, &shard.text[place.start as usize..place.end as usize])
            })?;
            out.end_run()
        })?;
        ensure!(numbers.is_empty(), CHANGED);
        Ok(())
    })
}

/// About the bytes that all tasks will write, from the requests to a few shards.
pub fn estimate(task: Task<'_>, requests: &[u64]) -> Result<u64> {
    const SAMPLED: usize = 16;
    let (mut requested, mut sent) = (0, 0);
    let step = requests.len().div_ceil(SAMPLED).max(1);
    for (shard, bytes) in requests.iter().enumerate().filter(|&(_, &bytes)| bytes > 0).step_by(step)
    {
        requested += bytes;
        each_stretch(
            task,
            shard,
            1 << HOME_BITS,
            |_| 0..u32::MAX,
            |_, place| {
                sent += (STRETCH_HEAD + place.len()) as u64;
                Ok(())
            },
        )?;
    }
    Ok((requests.iter().sum::<u64>() as f64 * sent as f64 / requested.max(1) as f64) as u64)
}

/// Gives `each` the stretches for the requests to a `shard`, in the order of their `slots`. None leaves its piece.
fn each_stretch(
    task: Task<'_>,
    shard: usize,
    slots: usize,
    piece_at: impl Fn(u32) -> Range<u32>,
    mut each: impl FnMut(usize, Place) -> Result<()>,
) -> Result<()> {
    let (sizes, mut requests) = (task.sizes(), Vec::<Request>::new());
    task.plan
        .input
        .visit(task.folder, shard..shard + 1, &mut |_, portion| portion.read_all(&mut requests))?;
    for request in &mut requests {
        let slot = (u64::from(request.home()) * slots as u64) >> HOME_BITS;
        *request = Request::new(slot as u32, request.position(), request.reach());
    }
    requests.sort_unstable();

    let (reach, window) = (Reach::new(sizes.shape), sizes.shape.window as u32);
    // Two stretches become one if few windows lie between theirs, since each of those is compared in vain.
    let bridged = window / 8 + STRETCH_HEAD as u32;
    let (mut open, mut piece) = (None::<(usize, Place)>, 0..0);
    for request in requests {
        let (slot, position) = (request.home() as usize, request.position());
        let is_in_piece = piece.contains(&position);
        if !is_in_piece {
            piece = piece_at(position);
        }
        let start = position.saturating_sub(reach.of(request.reach())).max(piece.start);
        let end = piece.end.min(position + window);
        match &mut open {
            Some((open_slot, open))
                if is_in_piece
                    && *open_slot == slot
                    && start + window <= open.end + bridged
                    && (end - start.min(open.start)) as usize <= sizes.stretch =>
            {
                (open.start, open.end) = (start.min(open.start), end)
            }
            _ => {
                let ended = open.replace((slot, Place { shard: shard as u32, start, end }));
                ended.map_or(Ok(()), |(slot, place)| each(slot, place))?
            }
        }
    }
    open.map_or(Ok(()), |(slot, place)| each(slot, place))
}
