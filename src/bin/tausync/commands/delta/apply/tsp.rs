//! Applying our own format, by the library's patcher.

use std::io::{self, Write};

use anyhow::Result;
use tausync::tsp::{self, Header, InMemory, PatchError, Patcher};

/// Writes the new file to `out`, and gives its size.
pub fn apply(old: &[u8], patch: &[u8], out: &mut impl Write) -> Result<u64> {
    let (len, mut memory) = (tsp::memory_len(Header::parse(patch)?.ram), Vec::new());
    memory.try_reserve_exact(len)?;
    memory.resize(len, 0);
    // One copy of the patcher serves all outputs.
    let write: &mut dyn FnMut(&[u8]) -> io::Result<()> = &mut |bytes| out.write_all(bytes);
    let (mut patcher, mut storage) = (Patcher::<_>::new(memory), InMemory::new(old, write));
    match patcher.push(&mut storage, patch).and_then(|()| patcher.finish(&mut storage)) {
        Ok(header) => Ok(header.new_len),
        // The command looks for a closed pipe among the causes.
        Err(PatchError::Storage(error)) => Err(error.into()),
        Err(error) => Err(error.into()),
    }
}
