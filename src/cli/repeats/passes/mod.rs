//! The search of a corpus that does not fit the budget, by tasks that share only files.
//!
//! The inputs are cut into *sources*, which a task reads as a stream and cuts into *shards* that fit its memory. No
//! copy of the text is kept. Each stage begins when the one before has ended:
//!
//! ```text
//! survey    a source: search each shard, and export its samples but for copies, divided into slots by their hashes
//! match     some slots: find the hashes that several shards have, choose a home for each, and request their samples
//! send      a source: read it again, and write the stretches of text around the requested samples, by their homes
//! compare   some homes: search their stretches as if those were a corpus
//! join      a source: unite those ranges with each shard's own, and name them by their documents
//! write     some files: for `dedup`, their outputs
//! ```
//!
//! A task writes one file, with a section for each reader, and that gets its name when it is whole. So a task may be
//! killed, or run twice.

mod compare;
mod divide;
mod findings;
mod folder;
mod job;
mod join;
mod layout;
mod lock;
mod matching;
mod plan;
mod planning;
mod records;
mod sections;
mod send;
mod shards;
mod sizes;
mod stages;
mod stored;
mod stretches;
mod survey;
mod task;
mod ticket;
mod write;

pub use folder::is_begun;
pub use job::Job;
pub use layout::least_memory;
pub use ticket::run_task;
