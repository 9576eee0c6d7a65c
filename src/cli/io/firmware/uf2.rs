//! UF2, Microsoft's format of self-contained blocks. The crates for it fill gaps with zeros, or have
//! another licence.

use anyhow::{Result, bail, ensure};

use super::pieces::{Piece, Source};

pub(super) const MAGIC: &[u8] = b"UF2\n\x57\x51\x5d\x9e";
const END: &[u8] = b"\x30\x6f\xb1\x0a";

const BLOCK: usize = 512;
const DATA: std::ops::Range<usize> = 32..BLOCK - END.len();

/// Flags of a block.
const NOT_FOR_FLASH: u32 = 1;
const PART_OF_A_FILE: u32 = 0x1000;

/// picotool starts an RP2350's file with a lone block of this family, which says that there are two. It
/// works around erratum E10, and is no part of the image.
const ABSOLUTE_FAMILY: u32 = 0xe48b_ff57;

pub(super) fn pieces(file: &[u8]) -> Result<Vec<Piece<'_>>> {
    let (blocks, rest) = file.as_chunks::<BLOCK>();
    ensure!(rest.is_empty(), "the UF2 file is cut: it ends inside a block");
    let (mut pieces, mut indices, mut stated) = (Vec::new(), Vec::new(), 0);
    for (number, block) in (1..).zip(blocks) {
        let [_, _, flags, address, len, index, count, family] =
            std::array::from_fn(|at| u32::from_le_bytes(block.as_chunks().0[at]));
        let bytes = block[DATA]
            .get(..len as usize)
            .filter(|_| block.starts_with(MAGIC) && block.ends_with(END));
        let Some(bytes) = bytes else { bail!("block {number} of the UF2 file is damaged") };
        ensure!(flags & PART_OF_A_FILE == 0, "the UF2 file holds files, and no image of a flash");
        if (number, family, count, bytes) == (1, ABSOLUTE_FAMILY, 2, &[0xef; 256]) {
            continue;
        }
        indices.push(index);
        stated = stated.max(count as usize);
        if flags & NOT_FOR_FLASH == 0 {
            pieces.push(Piece {
                address: address.into(),
                bytes: bytes.into(),
                source: Source::Block(number),
            });
        }
    }
    indices.sort_unstable();
    indices.dedup();
    ensure!(
        indices.len() >= stated,
        "the UF2 file is cut: it has {} of its {stated} blocks",
        indices.len()
    );
    Ok(pieces)
}
