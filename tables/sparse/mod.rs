//! Tables for the sparse encoding.

use std::io;
use std::path::Path;

/// Writes the tables into `out`.
pub fn bake(_out: &Path) -> io::Result<()> {
    Ok(())
}
