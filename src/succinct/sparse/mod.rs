//! The sparse encoding and what runs on it.
//!
//! A string of `u64` symbols is stored as tokens: `1` and the Elias-gamma code of `x` for a symbol
//! `x > 0`, and `0` and the code of `x` for a maximal run of `x` zeros. A mask of `n` bits with `a`
//! ones takes `O(a lg(n/a))` bits. The definition is that of Ellert and Kociumaka, "Time-Optimal
//! Construction of String Synchronizing Sets".
//!
//! ```
//! use tausync::sparse::Writer;
//!
//! let mut bytes = [0; 8];
//! let encoded = Writer::lend(&mut bytes).encode_symbols([0, 0, 0, 3, 0, 0, 5])?;
//! assert_eq!(encoded.encoding().bits(), 18);
//! assert!(encoded.encoding().pairs().eq([(3, 3), (6, 5)]));
//! # Ok::<(), tausync::sparse::Error>(())
//! ```

mod decode;
mod encode;
mod encoding;
mod error;
mod reader;
mod sink;
mod size;
mod source;
mod table;
mod token;
mod transducer;
mod writer;
mod zip;

pub use decode::Pairs;
pub use encoding::{Encoding, Tokens};
pub use error::Error;
pub(crate) use reader::Reader;
pub use size::{Fast, Plain, TableSize, Tiny};
pub use source::NATIVE_WORD;
pub(crate) use source::Source;
#[doc(hidden)]
pub use table::builder::Builder as __TableBuilder;
pub use table::layout::MAX_STATES;
pub(crate) use table::steps;
pub use token::Token;
pub use transducer::{Accelerated, Transducer, table_words};
pub(crate) use transducer::{Idle, Runner, Table, run};
pub use writer::{Encoded, Writer, max_bytes};
pub use zip::{Zipped, unzip, zip};

#[doc(inline)]
pub use crate::__transducer_table as transducer_table;
