//! The recursion that halves the key length.
//!
//! A *node* holds the least and the greatest key of a set, and its *body* holds the keys between
//! them. The body of keys of up to eight bits is a bitmap. Any other body groups its keys into
//! *clusters* by their upper halves, and consists of
//!
//! - the *summary*, a node for the upper halves;
//! - a dictionary from an upper half to its cluster;
//! - a node for each cluster, whose body holds lower halves.
//!
//! A query goes on in the summary or in one cluster, so 64-bit keys reach a bitmap after three
//! steps. The length is computed and never read from the cells, which bounds the recursion.

use super::cells::{Arena, Cells, Full};
use super::column::{Column, mask};
use super::dictionary::{self, Dictionary};

// The cells of a node.
const MIN: u64 = 0;
const MAX: u64 = 1;
/// The keys in earlier clusters of the same body.
const BEFORE: u64 = 2;
const COUNT: u64 = 3;
/// 64 times the body's first cell, plus the order of its dictionary.
const BODY: u64 = 4;
const NODE_CELLS: u64 = 5;

const LEAF_BITS: u32 = 8;
const LEAF_CELLS: u64 = (1 << LEAF_BITS) / 64;
const MAX_HALVINGS: u64 = (u64::BITS / LEAF_BITS).ilog2() as u64;

/// The most cells that a key costs. The bodies of one depth hold no more keys than the tree, and
/// a body's first key needs no branch, which pays for the summary's node.
pub(super) const CELLS_PER_KEY: u64 =
    NODE_CELLS + MAX_HALVINGS * (NODE_CELLS + dictionary::CELLS_PER_KEY) + LEAF_CELLS;

/// The `count` keys of a node: a stretch of bits in each integer of a column.
#[derive(Clone, Copy)]
struct Keys {
    column: Column,
    count: usize,
    shift: u32,
    mask: u64,
}

impl Keys {
    const fn new(column: Column, count: usize, shift: u32) -> Self {
        Self { column, count, shift, mask: u64::MAX }
    }

    fn get(self, arena: &Arena<'_>, index: usize) -> u64 {
        self.column.get(arena.bytes, index).wrapping_shr(self.shift) & self.mask
    }

    const fn range(self, start: usize, end: usize) -> Self {
        Self { column: self.column.every(1, start), count: end - start, ..self }
    }
}

/// Builds a tree of `count` increasing keys, at least one, that differ only in their lowest `bits`
/// bits. Returns its root.
pub(super) fn build(
    arena: &mut Arena<'_>,
    keys: Column,
    count: usize,
    bits: u32,
) -> Result<u64, Full> {
    let root = arena.take(NODE_CELLS)?;
    fill_node(arena, root, Keys::new(keys, count, 0), bits)?;
    Ok(root)
}

fn fill_node(arena: &mut Arena<'_>, node: u64, keys: Keys, bits: u32) -> Result<(), Full> {
    arena.set(node + MIN, keys.get(arena, 0));
    arena.set(node + MAX, keys.get(arena, keys.count - 1));
    arena.set(node + COUNT, keys.count as u64);
    if keys.count > 2 {
        let inner = Keys { mask: mask(bits), ..keys.range(1, keys.count - 1) };
        let body = match bits {
            ..=LEAF_BITS => build_bitmap(arena, inner)?,
            _ => build_clusters(arena, inner, bits)?,
        };
        arena.set(node + BODY, body);
    }
    Ok(())
}

fn build_bitmap(arena: &mut Arena<'_>, keys: Keys) -> Result<u64, Full> {
    let body = arena.take(LEAF_CELLS)?;
    for index in 0..keys.count {
        let key = keys.get(arena, index);
        arena.set(body + key / 64, arena.get(body + key / 64) | 1 << (key % 64));
    }
    Ok(body << 6)
}

fn build_clusters(arena: &mut Arena<'_>, keys: Keys, bits: u32) -> Result<u64, Full> {
    let low = bits / 2;
    let upper = |arena: &Arena<'_>, index| keys.get(arena, index).wrapping_shr(low);
    let ends_cluster =
        |arena: &Arena<'_>, end| end == keys.count || upper(arena, end - 1) != upper(arena, end);
    let clusters = (0..keys.count).filter(|index| ends_cluster(arena, index + 1)).count();

    let summary = arena.take(NODE_CELLS)?;
    let dictionary = Dictionary::new(arena, clusters as u64)?;
    let first = arena.take(clusters as u64 * NODE_CELLS)?;
    let (mut node, mut start) = (first, 0);
    for end in 1..keys.count + 1 {
        if ends_cluster(arena, end) {
            arena.set(node + BEFORE, start as u64);
            fill_node(arena, node, keys.range(start, end), low)?;
            dictionary
                .insert(arena, node, |arena, node| arena.get(node + MIN).wrapping_shr(low))?;
            (node, start) = (node + NODE_CELLS, end);
        }
    }
    let minima = arena.cells.every(NODE_CELLS as usize, (first + MIN) as usize);
    fill_node(arena, summary, Keys::new(minima, clusters, low), bits - low)?;
    Ok(summary << 6 | u64::from(dictionary.order))
}

/// The number of keys up to `key` in the tree at `node`, whose keys differ from `key` only in
/// their lowest `bits` bits.
pub(super) fn count_through(cells: Cells<'_>, node: u64, key: u64, bits: u32) -> u64 {
    if key < cells.get(node, MIN) {
        return 0;
    }
    if key >= cells.get(node, MAX) {
        return cells.get(node, COUNT);
    }
    let (body, key) = (cells.get(node, BODY), key & mask(bits));
    let inner = match (body, bits) {
        (0, _) => 0,
        (_, ..=LEAF_BITS) => count_in_bitmap(cells, body >> 6, key),
        _ => count_in_clusters(cells, body, key, bits),
    };
    inner.wrapping_add(1)
}

fn count_in_bitmap(cells: Cells<'_>, first: u64, key: u64) -> u64 {
    let ones = |cell: u64| {
        let wanted = mask((key + 1).saturating_sub(64 * cell) as u32);
        u64::from((cells.get(first, cell) & wanted).count_ones())
    };
    (0..LEAF_CELLS).map(ones).sum()
}

fn count_in_clusters(cells: Cells<'_>, body: u64, key: u64, bits: u32) -> u64 {
    let (summary, low) = (body >> 6, bits / 2);
    let dictionary = Dictionary { first: summary + NODE_CELLS, order: (body % 64) as u32 };
    let upper = key.wrapping_shr(low);
    let cluster = dictionary.candidate(cells, upper);
    if let Some(node) = cluster.filter(|&node| cells.get(node, MIN).wrapping_shr(low) == upper) {
        return cells.get(node, BEFORE).wrapping_add(count_through(cells, node, key, low));
    }
    count_through(cells, summary, upper, bits - low).checked_sub(1).map_or(0, |previous| {
        let node = dictionary.end().wrapping_add(previous.wrapping_mul(NODE_CELLS));
        cells.get(node, BEFORE).wrapping_add(cells.get(node, COUNT))
    })
}
