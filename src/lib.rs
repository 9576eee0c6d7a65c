//! String synchronizing sets: samples of a text's positions, chosen by local content.
//!
//! For a text of `n` symbols, a set of positions up to `n - 2 tau` is *tau-synchronizing* if
//!
//! - **it is consistent:** two positions that start the same `2 tau` symbols are both in it, or
//!   both out;
//! - **it is dense:** the `tau` positions from `i` miss it exactly when the `3 tau - 1` symbols
//!   from `i` have a period of at most `tau / 3`.
//!
//! Every set from this crate is one, on every text: hashes steer choices, but never decide that
//! two strings are equal.
//!
//! Here a text is sampled, and the sample is checked, stored and queried:
//!
//! ```
//! # #[cfg(feature = "alloc")] {
//! use tausync::set::{Digest, File, FileWriter, Input, Set};
//! use tausync::{Bytes, Rule, Workspace, scan, verify_list};
//!
//! # let data = include_bytes!("../examples/data/logbook.txt");
//! let (text, tau) = (Bytes::new(data), 32);
//! let mut list = Vec::new();
//! scan::append(text, tau, &mut list)?;
//! verify_list(text, tau, &list, Workspace::heap())?;
//!
//! let set = Set::from_list(&list, text.len(), &mut Workspace::heap())?;
//! let mut bytes = Vec::new();
//! let sink = |part: &[u8]| Ok::<_, tausync::Error>(bytes.extend(part));
//! let mut writer = FileWriter::for_tau(tau, Input::Raw, sink)?;
//! writer.push(b"logbook", set.universe(), Digest::of(data), Rule::Scan, &set)?;
//! writer.finish()?;
//!
//! let record = File::open(&bytes)?.find(b"logbook").ok_or("no such record")?;
//! let stored = record.set.view()?;
//! assert_eq!(stored.rank(list[7]), 7);
//! assert_eq!(stored.succ(list[7] + 1), Some(list[8]));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | sample for one tau, or sample a stream | [`bitscan`], or [`scan`] for a tau under 64 |
//! | sample both strands of DNA alike | [`bitscan::canonical`], or [`canonical`] for a tau under 64 |
//! | get those samples with their keys | `append_seeds` in either (with `alloc`) |
//! | sample for many, with a bound on the size | [`Index`], [`LeanIndex`], `sync_sets` |
//! | get the command's positions for a sequence | `sequence` (with `alloc`) |
//! | check a list of positions | [`verify`] |
//! | ask a set for ranks and neighbours, or store it | [`set`] |
//! | find periodic stretches | [`runs`] |
//! | compare suffixes, or match two texts | `lce`, `matches` (with `alloc`) |
//! | find the passages of a corpus that have occurred before | `repeats` (with `std`) |
//! | cut chunks for deduplication | [`chunk`] |
//! | find what a new file shares with an old one | `delta` (with `alloc`) |
//! | make or apply a patch for `bspatch`, detools or an ESP32 | `patch` (with the feature of that name) |
//! | update firmware by a small, checked patch | [`tsp`] |
//! | use the paper's building blocks | [`sparse`], [`encoded`], [`veb`], [`Index::level`] |
//!
//! The construction is that of Ellert and Kociumaka, "Time-Optimal Construction of String
//! Synchronizing Sets" (STACS 2026), here called the paper.
//!
//! # Features
//!
//! With none, the crate is `no_std` and works in a lent [`Workspace`].
//!
//! | Feature | Adds |
//! |---|---|
//! | `alloc` | structures on the heap, `sync_sets`, `lce`, `matches`, `sequence`, `delta`, and making patches with `tsp` |
//! | `std` (default) | `alloc`, `repeats`, and the choice of a [`Backend`] at run time |
//! | `parallel` | `std`, and threads |
//! | `patch` | `std`, and the module `patch`, with the crates for bzip2 and heatshrink |
//! | `defmt` | `defmt::Format` on public types and errors |
//! | `embedded-storage` | `tsp::nor_flash`, which applies a patch in a NOR flash of that crate |
//! | `embedded-storage-async` | `embedded-storage`, and the same for the async flashes of that crate |
//! | `cli` | `parallel`, `patch`, `embedded-storage-async`, and the `tausync` command |

// Only the command takes `std`'s prelude.
#![cfg_attr(not(feature = "cli"), no_std)]
// No input may make the library panic, and firmware links it with no panic path at all.
#![warn(
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::missing_errors_doc,
    clippy::panic,
    clippy::unreachable,
    clippy::unwrap_used
)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// Each folder uses only those above it.
mod base;

mod succinct;

mod sample;

#[cfg(feature = "alloc")]
mod search;

mod update;

// It has no unit tests, so those of the library need not wait for it.
#[cfg(all(feature = "cli", not(test)))]
#[doc(hidden)]
pub mod cli;

#[cfg(all(feature = "cli", debug_assertions, not(test)))]
mod prebuilt;

pub use base::arch::Backend;
pub use base::bits::{NoRoom, Workspace};
pub use base::error::Error;
pub use base::position::Position;
pub use base::rule::Rule;
#[cfg(feature = "alloc")]
pub use base::sequence;
pub use base::text::{Bytes, Dna, Text};
pub use base::violation::Violation;
pub use sample::index::{Index, LeanIndex, Method, Positions, SyncSet, encoded};
#[cfg(feature = "alloc")]
pub use sample::index::{KeptSet, sync_sets};
pub use sample::index::{lean_workspace_words, workspace_words};
#[doc(hidden)]
pub use sample::one_pass;
pub use sample::recompression::schedule::MAX_LEN;
pub use sample::recompression::{Cut, Level, Options};
pub use sample::verify::{verify, verify_list, verify_skipping, verify_workspace_words};
pub use sample::{bitscan, canonical, runs, scan};
#[cfg(feature = "std")]
pub use search::repeats;
#[cfg(feature = "alloc")]
pub use search::{lce, matches};
pub use succinct::{set, sparse, veb};
#[cfg(feature = "alloc")]
pub use update::delta;
#[cfg(feature = "patch")]
pub use update::patch;
pub use update::{chunk, tsp};

/// The manual's examples run as tests.
#[cfg(all(doctest, feature = "std"))]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/embedding.md")]
    struct Embedding;
    #[doc = include_str!("../docs/format.md")]
    struct Format;
    #[doc = include_str!("../docs/repeats.md")]
    struct Repeats;
    #[doc = include_str!("../docs/sparse.md")]
    struct Sparse;
    #[doc = include_str!("../docs/storage.md")]
    struct Storage;
    #[doc = include_str!("../docs/succinct.md")]
    struct Succinct;
    #[cfg(feature = "embedded-storage")]
    #[doc = include_str!("../docs/updates.md")]
    struct Updates;
    #[doc = include_str!("../docs/uses.md")]
    struct Uses;
}
