//! Cutting bytes into chunks for deduplication.
//!
//! Nearly every cut is a *valley*: a position whose priority is the least within half an average
//! chunk on both sides. So it depends on its surroundings alone, and not on the cut before. Only
//! where valleys are more than the greatest length apart, as in a long run, are cuts measured from
//! the last one. All cuts are the same on every machine and in every release.
//!
//! [`ends`] cuts bytes in memory, and a [`Chunker`] a stream. Neither allocates.
//!
//! ```
//! use tausync::chunk::{self, Bounds, Chunker};
//!
//! const BOUNDS: Bounds = match Bounds::around(128) { Ok(bounds) => bounds, Err(_) => panic!() };
//! let data = include_bytes!("../../../examples/data/logbook.txt");
//! let (mut chunker, mut ends) = (Chunker::new(BOUNDS, [0; BOUNDS.buffer_len()])?, Vec::new());
//! for part in data.chunks(100) {
//!     chunker.push(part, |end| ends.push(end as usize));
//! }
//! chunker.finish(|end| ends.push(end as usize));
//! assert!(ends.array_windows().rev().skip(1).all(|[start, end]| (32..=512).contains(&(end - start))));
//! assert!(chunk::ends(data, 0, BOUNDS).eq(ends));
//! # Ok::<(), tausync::NoRoom>(())
//! ```

mod bounds;
mod chunker;
mod ends;
mod valleys;

pub use bounds::{BadBounds, Bounds};
pub use chunker::Chunker;
pub use ends::{Ends, ends};
