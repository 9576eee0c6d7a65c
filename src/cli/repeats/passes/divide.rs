//! Dividing the stretches of one home that do not fit in memory, as when every document has one context.
//!
//! ```text
//! sample each stretch, and cut the windows of each sample into blocks by their offsets from it
//! an item is the text of a block's windows, and its core is the bytes that any window of that block holds
//! drop the items whose core no other has
//! settle an item at once if an earlier one that is remembered is equal
//! write the others into parts by the hashes of their cores
//! ```
//!
//! Equal windows lie in items with one core. At first a sample has one block, whose core is its context. With each
//! depth a block has a quarter of the windows, and so a longer core. At last an item is one window, and a part that is
//! still large consists of copies.

use anyhow::{Result, ensure};

use super::findings::Findings;
use super::records::{Place, STRETCH_HEAD, mix, slot_of};
use super::sections::{Writer, damaged};
use super::stretches::{self, Stock};
use super::task::Task;
use crate::base::text::long_hash;
use crate::cli::memory::{collect, push};
use crate::search::repeats::samples::{Sample, Sampler};

pub const PARTS: usize = 256;

#[derive(Clone, Copy)]
struct Item<'a> {
    place: Place,
    text: &'a [u8],
    /// The hash of its core, which differs from depth to depth.
    key: u64,
}

/// Writes to `parts` what is left of a `stock` that has been divided `depth` times.
pub fn divide(
    task: Task<'_>,
    stock: Stock<'_>,
    depth: u32,
    parts: &mut Writer<'_>,
    findings: &mut Findings<'_, '_>,
) -> Result<()> {
    let (room, shape, first_target) =
        (task.layout.room / 5, task.sizes().shape, task.first_target());
    let block = (shape.slack + 1).div_ceil(4usize.saturating_pow(depth));

    // Two bits for each key: that an item has it, and that a later one has. With --against: one from there, and a target.
    let mut seen = collect((0..(room / 8).max(16)).map(|_| [0u32; 2]))?;
    let words = seen.len();
    let bit = |key: u64| (slot_of(key, words), 1 << ((key >> 8) % 32));
    each_item(task, stock, depth, block, |item| {
        let (word, bit) = bit(item.key);
        let [first, later] = &mut seen[word];
        if first_target.is_none_or(|target| item.place.shard >= target) {
            *later |= *first & bit;
        }
        if first_target.is_none_or(|target| item.place.shard < target) {
            *first |= bit;
        }
        Ok(())
    })?;

    let mut memory = Memory::new(room, shape.window + block)?;
    let mut sorter = Sorter { out: parts, room, bytes: Vec::new(), items: Vec::new() };
    each_item(task, stock, depth, block, |item| {
        let (word, bit) = bit(item.key);
        if seen[word][1] & bit == 0 || memory.settles(task, first_target, item, findings)? {
            return Ok(());
        }
        sorter.add(item)
    })?;
    sorter.flush()
}

/// Gives `each` the items of a `stock`, whose blocks have `block` windows.
fn each_item(
    task: Task<'_>,
    stock: Stock<'_>,
    depth: u32,
    block: usize,
    mut each: impl FnMut(Item<'_>) -> Result<()>,
) -> Result<()> {
    let (shape, mut sampler) = (task.sizes().shape, Sampler::default());
    stretches::each(stock, |place, text| {
        ensure!(text.len() >= shape.window, damaged());
        for &Sample { at, reach } in sampler.samples(text, shape)? {
            // The offsets of the sample in the windows that it serves.
            let (least, most) = ((at + shape.window).saturating_sub(text.len()), reach.min(at));
            for first in (least / block * block..=most).step_by(block).filter(|_| least <= most) {
                let last = (first + block - 1).min(shape.slack);
                let core = long_hash::of_bytes(&text[at - first..at + shape.window - last]);
                let (start, end) = (at - last.min(most), at + shape.window - first.max(least));
                let key = mix(mix(core ^ u64::from(depth)) ^ first as u64);
                each(Item { place: place.part(start, end), text: &text[start..end], key })?;
            }
        }
        task.host.advance(0)
    })
}

/// Some of the items so far, each in the cell that its hash names.
struct Memory {
    /// The place of each cell's item, and whether that is known to repeat.
    places: Vec<(Place, bool)>,
    texts: Vec<u8>,
    /// The bytes of a cell.
    longest: usize,
}

impl Memory {
    fn new(room: usize, longest: usize) -> Result<Self> {
        let cells = (room / (longest + size_of::<(Place, bool)>())).max(1);
        let places = collect((0..cells).map(|_| (Place::default(), false)))?;
        Ok(Self { places, texts: collect((0..cells * longest).map(|_| 0))?, longest })
    }

    /// Whether an earlier item is equal to this one, which is then needed no more.
    fn settles(
        &mut self,
        task: Task<'_>,
        first_target: Option<u32>,
        Item { place, text, key }: Item<'_>,
        findings: &mut Findings<'_, '_>,
    ) -> Result<bool> {
        let cell = slot_of(mix(long_hash::of_bytes(text) ^ key), self.places.len());
        let ((earlier, is_found), known) =
            (&mut self.places[cell], &mut self.texts[cell * self.longest..][..text.len()]);
        if *earlier > place || earlier.len() != text.len() || known != text {
            if first_target.is_none_or(|target| place.shard < target) {
                (*earlier, *is_found) = (place, false);
                known.copy_from_slice(text);
            }
            return Ok(false);
        }
        if *earlier < place && first_target.is_none_or(|target| place.shard >= target) {
            findings.add(place)?;
            let counts_first = first_target.is_none() && !task.work.query.keeps_first;
            if counts_first && !std::mem::replace(is_found, true) {
                findings.add(*earlier)?;
            }
        }
        Ok(true)
    }
}

/// It holds items until they are worth a run.
struct Sorter<'a, 'w> {
    out: &'a mut Writer<'w>,
    room: usize,
    /// The items as stretches.
    bytes: Vec<u8>,
    /// The part of each, its start among those bytes, and its end.
    items: Vec<[u32; 3]>,
}

impl Sorter<'_, '_> {
    fn add(&mut self, item: Item<'_>) -> Result<()> {
        let start = self.bytes.len() as u32;
        self.bytes.try_reserve(STRETCH_HEAD + item.text.len())?;
        self.bytes.extend_from_slice(bytemuck::bytes_of(&item.place));
        self.bytes.extend_from_slice(item.text);
        let part = slot_of(mix(item.key), PARTS) as u32;
        push(&mut self.items, [part, start, self.bytes.len() as u32])?;
        let held = self.bytes.len() + size_of_val(&self.items[..]);
        if held < self.room.clamp(1 << 12, 1 << 30) { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<()> {
        self.items.sort_unstable();
        for [part, start, end] in self.items.drain(..) {
            self.out.put(part as usize, &self.bytes[start as usize..end as usize])?;
        }
        self.bytes.clear();
        self.out.end_run()
    }
}
