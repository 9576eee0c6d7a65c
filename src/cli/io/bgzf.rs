//! BGZF, the gzip of `bgzip`: small members that state their size, and an empty one at the end.
//! Section 4.1 of the SAM specification defines it.

use std::io::{self, Write};

use flate2::{Compression, GzBuilder};

/// The block that ends a whole file.
pub const END: &[u8] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

/// So much data fits a block even if it does not shrink.
pub const BLOCK_DATA: usize = 0xff00;

/// Where a block's extra field starts, and where that states the block's size less one.
const EXTRA: usize = 12;
const SIZE: usize = 16;

/// Whether the gzip member that starts with `head` is a block.
pub fn is_block(head: &[u8]) -> bool {
    head.starts_with(&END[..4]) && head.get(EXTRA..SIZE) == Some(&END[EXTRA..SIZE])
}

/// Writes `data` as blocks.
pub fn write(data: &[u8], out: &mut impl Write) -> io::Result<()> {
    let mut block = Vec::new();
    for data in data.chunks(BLOCK_DATA) {
        block.clear();
        let header = GzBuilder::new().extra(&END[EXTRA..SIZE + 2]);
        let mut encoder = header.write(&mut block, Compression::default());
        encoder.write_all(data)?;
        encoder.finish()?;
        let size = u16::try_from(block.len() - 1).map_err(io::Error::other)?;
        block[SIZE..SIZE + 2].copy_from_slice(&size.to_le_bytes());
        out.write_all(&block)?;
    }
    Ok(())
}
