//! How `diff` divides its `--memory`. It finds the blocks first and compresses afterwards, so both can
//! have nearly all of it.

use anyhow::{Result, ensure};

use crate::io::spool::Spool;

const MIB: usize = 1 << 20;

/// The program itself, and its small buffers.
const BASE: usize = 4 * MIB;

/// A bzip2 encoder at its greatest block size, and the three decoders that try a patch.
const ENCODER: usize = 8 * MIB;
pub const DECODERS: usize = 12 * MIB;

/// The spools have one part in this many of the memory.
const SPOOLS_PART: usize = 8;

/// There are seven: for two inputs from pipes, the blocks, three streams and the patch. Each takes up
/// to twice its limit.
const SPOOL_LIMITS: usize = 2 * 7;

/// Bytes, from `--memory`.
#[derive(Clone, Copy)]
pub struct Budget(pub usize);

impl Budget {
    /// Fails unless it is enough for files of these lengths, and for `coders` that take so many bytes.
    pub fn check(self, [old_len, new_len]: [usize; 2], coders: usize) -> Result<()> {
        let work = tausync::delta::least_memory(old_len, new_len).max(coders);
        let least = (BASE + work).div_ceil(SPOOLS_PART - 1) * SPOOLS_PART;
        ensure!(
            self.0 >= least,
            "--memory allows {} bytes, which is too little for these files; give at least {}M",
            self.0,
            least.div_ceil(MIB)
        );
        Ok(())
    }

    /// The bytes for finding the blocks, and then for the coders.
    pub fn work(self) -> usize {
        self.0 - self.0 / SPOOLS_PART - BASE
    }

    /// How many streams can be compressed at a time.
    pub fn encoders(self) -> usize {
        self.work() / ENCODER
    }

    pub fn spool(self) -> Spool {
        // A pipe is read before the check, which needs its length.
        Spool::new((self.0 / SPOOLS_PART / SPOOL_LIMITS).max(1 << 16))
    }
}
