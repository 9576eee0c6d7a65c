//! The scan rule's order of all contexts of two bytes.
//!
//! Their ranks take only 12,289 values, so ranks alone would leave many ties to break.

use std::path::Path;
use std::{fs, io};

/// The rank and the tie-break of an anchor between two symbols.
fn priority(pair: u16) -> (u32, u32) {
    let [first, second] = pair.to_le_bytes().map(u32::from);
    let hash = ((first << 24).wrapping_mul(0x9e37_79b1) ^ second).wrapping_mul(0x85eb_ca6b);
    let residue = first << 8 | second;
    let rank = if pair == 0 { 0xffff } else { hash >> 16 };
    (rank, (residue ^ residue >> 15).wrapping_mul(0x2c1b_3c6d))
}

/// Writes `pairs.bin`: for each pair, its place in the order. Both are little-endian.
pub fn bake(out: &Path) -> io::Result<()> {
    let mut pairs: Vec<_> = (0..=u16::MAX).collect();
    pairs.sort_by_cached_key(|&pair| priority(pair));
    let mut places = vec![[0; 2]; pairs.len()];
    for (pair, place) in pairs.into_iter().zip(0..=u16::MAX) {
        places[usize::from(pair)] = place.to_le_bytes();
    }
    fs::write(out.join("pairs.bin"), places.as_flattened())
}
