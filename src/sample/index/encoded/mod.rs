//! Synchronizing sets in the [sparse encoding](crate::sparse), by either of two routes.
//!
//! [`Index::encode`](crate::Index::encode) encodes the positions of any set as they are listed.
//! An [`Encoder`] holds the levels and the runs of a text in encoded form, and gets the classic
//! set's encoding from them with one transducer, several positions a step. That is the time-optimal
//! construction of Ellert and Kociumaka. Either way the result is a mask of `n` symbols in
//! `O(n lg(tau) / tau)` bits.
//!
//! ```
//! use tausync::encoded::{Encoder, workspace_words};
//! use tausync::sparse::{Tiny, Writer, max_bytes};
//! use tausync::{Bytes, Index, Method, Options, Workspace};
//!
//! const TEXT: &[u8] = b"a rose is a rose is a rose, zzzzzzzzzzzzzzzz, is a rose";
//! let mut words = [0; tausync::workspace_words(TEXT.len())];
//! let index = Index::build(Bytes::new(TEXT), Options::new(), Workspace::lend(&mut words))?;
//! let mut words = [0; workspace_words(TEXT.len())];
//! let encoder = Encoder::new(Tiny, &index, &mut Workspace::lend(&mut words))?;
//!
//! let [mut first, mut second] = [[0; max_bytes(TEXT.len() as u64, u64::MAX, 1)]; 2];
//! let transduced = encoder.transduce(4, Writer::lend(&mut first))?;
//! let listed = index.encode(4, Method::Classic, Writer::lend(&mut second))?;
//! assert_eq!(transduced.encoding(), listed.encoding());
//! # Ok::<(), tausync::Error>(())
//! ```

mod classic;
mod encoder;
mod levels;
mod scales;
mod shelf;

pub use encoder::{Encoder, workspace_words};
