//! Sharing the memory out among the program and its threads.

use anyhow::{Result, ensure};

use super::machine;
use super::request::Means;
use crate::cli::io::compression::Compression;
use crate::cli::io::corpus::File;

pub const MIB: u64 = 1 << 20;

/// The program's code and the heap's own needs.
const PROGRAM: u64 = 16 * MIB;

/// What is kept of each input, beside a few copies of its path.
const FOR_FILE: u64 = 320;

/// A thread's stack, and its buffers for files.
pub const THREAD: u64 = 4 * MIB;

/// The memory of a task that an executor runs, unless the user says.
const FOR_TASK: u64 = 1 << 30;

#[derive(Clone, Copy)]
pub struct Budget {
    whole: u64,
    /// What is taken before any work begins.
    fixed: u64,
    pub threads: usize,
}

impl Budget {
    pub fn new(means: &Means, has_executor: bool, files: &[File]) -> Self {
        let usual = || if has_executor { FOR_TASK } else { machine::default_budget() };
        let list = files.iter().map(|file| FOR_FILE + 3 * file.path.as_os_str().len() as u64);
        Self {
            whole: means.memory.unwrap_or_else(usual).min(usize::MAX as u64 / 2),
            fixed: PROGRAM + list.sum::<u64>(),
            threads: means.threads.max(1),
        }
    }

    /// The bytes for the work.
    pub fn free(self) -> u64 {
        self.whole.saturating_sub(self.fixed)
    }

    /// The same budget, once so many bytes are `taken`.
    pub fn without(self, taken: u64) -> Self {
        Self { fixed: self.fixed + taken, ..self }
    }

    /// An error unless the work can have so many bytes.
    pub fn require(self, least: u64) -> Result<()> {
        ensure!(
            least <= self.free(),
            "--memory is {}M, and this job needs at least {}M",
            self.whole / MIB,
            self.whole_for(least).div_ceil(MIB)
        );
        Ok(())
    }

    /// The budget that leaves so many bytes `free`.
    pub fn whole_for(self, free: u64) -> u64 {
        self.fixed.saturating_add(free)
    }

    /// The threads that fit if `each` takes so many bytes, and at least one.
    pub fn threads_with(self, each: u64) -> usize {
        (self.free() / each).clamp(1, self.threads as u64) as usize
    }
}

/// The bytes that it takes to read any of these `files`: if they were compressed with the usual settings, and with the
/// strongest.
pub fn to_decompress(files: &[File]) -> [u64; 2] {
    let of = |compression| match compression {
        Compression::Gzip => [MIB / 4; 2],
        Compression::Bzip2 => [4 * MIB; 2],
        Compression::Xz => [9 * MIB, 65 * MIB],
        Compression::Zstd => [9 * MIB, 129 * MIB],
    };
    let each = files.iter().filter_map(|file| file.compression).map(of);
    each.fold([0; 2], |[usual, most], [one, other]| [usual.max(one), most.max(other)])
}

/// The same to write one.
pub fn to_compress(files: &[File]) -> u64 {
    let of = |compression| match compression {
        Compression::Gzip => MIB / 2,
        Compression::Zstd => 4 * MIB,
        Compression::Bzip2 => 8 * MIB,
        Compression::Xz => 96 * MIB,
    };
    files.iter().filter_map(|file| file.compression).map(of).max().unwrap_or(0)
}
