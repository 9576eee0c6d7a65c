//! The files of a corpus, and their documents: the lines of JSONL, the records of FASTA and FASTQ, or whole files.

mod files;
mod identify;
mod kind;
mod load;
mod records;
mod store;

use anyhow::Result;

pub use files::{File, Stamp, list, printable};
pub use identify::identify;
pub use kind::Kind;
pub use load::{Loaded, Reading};
pub use records::each_stretch_of_records;
use store::Store;

use crate::cli::threads::map_with;

/// The documents of many files, in memory.
pub struct Corpus {
    /// One for each file, in their order.
    pub loaded: Vec<Loaded>,
    stores: Vec<Store>,
}

impl Corpus {
    pub fn load(files: &[File], reading: Reading<'_>, threads: usize) -> Result<Self> {
        let mut stores: Vec<_> = (0..threads).map(Store::new).collect();
        let mut loaded = Vec::new();
        // A file that is much of the work gets all threads. Otherwise each thread takes whole files.
        let share = files.iter().map(|file| file.stamp.size).sum::<u64>() / (2 * threads) as u64;
        let is_large = |file: &File| file.stamp.size >= share.max(1 << 20) || files.len() == 1;
        for files in files.chunk_by(|file, next| !is_large(file) && !is_large(next)) {
            let each = if files.len() == 1 && is_large(&files[0]) { threads } else { 1 };
            let workers = stores.chunks_mut(each).take(files.len());
            loaded.extend(map_with(workers, files.iter(), |stores, file| {
                load::load(file, reading, stores)
            })?);
        }
        Ok(Self { loaded, stores })
    }

    /// Those of all files, in order.
    pub fn documents(&self) -> Result<Vec<&[u8]>> {
        let mut documents = Vec::new();
        documents.try_reserve_exact(self.loaded.iter().map(Loaded::count).sum())?;
        let parts = self.loaded.iter().flat_map(|loaded| &loaded.parts);
        documents.extend(parts.flat_map(|part| part.documents(&self.stores)));
        Ok(documents)
    }
}
