//! How a file holds its documents.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// The values of `--input`.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
pub enum Kind {
    /// Decompress gzip, xz, zstd or bzip2, then tell JSONL, FASTA, FASTQ and other bytes apart
    #[default]
    Auto,
    /// A file is one document, never decompressed
    Raw,
    /// A line is a JSON object with a document in --field
    Jsonl,
    /// A record is a document
    Fasta,
    /// A read is a document
    Fastq,
    /// A row is a document. Only Python reads it.
    #[value(skip)]
    Parquet,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto | Self::Raw => "raw",
            Self::Jsonl => "JSONL",
            Self::Fasta => "FASTA",
            Self::Fastq => "FASTQ",
            Self::Parquet => "Parquet",
        }
    }
}
