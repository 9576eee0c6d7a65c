//! What the subcommands read and write with: files, their formats, and the terminal.

mod bgzf;
pub mod compression;
pub mod corpus;
pub mod firmware;
pub mod format;
pub mod input;
pub mod json;
pub mod jsonl;
pub mod output;
pub mod paged;
pub mod plot;
pub mod progress;
pub mod report;
pub mod slice;
pub mod stored;
