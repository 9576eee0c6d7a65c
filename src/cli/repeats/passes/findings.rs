//! The repeated places that a task finds, on their way to the sections of their shards.

use anyhow::Result;

use super::records::Place;
use super::sections::Writer;
use crate::cli::memory::push;

pub struct Findings<'a, 'w> {
    out: &'a mut Writer<'w>,
    held: Vec<Place>,
    most: usize,
}

impl<'a, 'w> Findings<'a, 'w> {
    /// It holds about `room` bytes of them.
    pub fn new(out: &'a mut Writer<'w>, room: usize) -> Self {
        Self { out, held: Vec::new(), most: (room / size_of::<Place>()).max(64) }
    }

    pub fn add(&mut self, place: Place) -> Result<()> {
        push(&mut self.held, place)?;
        if self.held.len() < self.most { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        unite(&mut self.held);
        self.held.drain(..).try_for_each(|place| self.out.put(place.shard as usize, &[place]))?;
        self.out.end_run()
    }
}

/// Sorts the `places`, and makes one of any that meet or overlap.
pub fn unite(places: &mut Vec<Place>) {
    places.sort_unstable();
    places.dedup_by(|place, before| {
        let meets = place.shard == before.shard && place.start <= before.end;
        if meets {
            before.end = before.end.max(place.end);
        }
        meets
    });
}
