//! Runs: periodic fragments that cannot grow to either side with the same period.
//!
//! A fragment is periodic if its least period is at most half its length. Nothing here needs
//! memory, except [`all`]. Ranges are half-open.
//!
//! ```
//! use tausync::{Bytes, runs};
//!
//! let text = Bytes::new(b"xabababay");
//! let run = runs::extend(text, 2..6).expect("baba is periodic");
//! assert_eq!((run.start, run.end, run.period), (1, 8, 2));
//! assert!(runs::Runs::new(text, 6, 3)?.eq([run]));
//! # Ok::<(), tausync::Error>(())
//! ```

#[cfg(feature = "alloc")]
mod all;
#[cfg(feature = "alloc")]
mod band;
#[cfg(feature = "alloc")]
mod extensions;
mod guide;
mod probe;
mod suspect;
mod windows;

use core::ops::Range;

#[cfg(feature = "alloc")]
pub use all::all;
pub use probe::Runs;
pub use windows::periodic_windows;

use crate::base::text::Text;
pub use crate::base::text::period::Run;
use crate::base::text::period::extend_within;

/// The run that holds `fragment` and has its period: the paper's run extension.
///
/// Gives `None` if the fragment is not periodic, or not inside the text. Takes time linear in the
/// fragment, plus a step for each word of the run.
pub fn extend<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    fragment: Range<usize>,
) -> Option<Run> {
    let max_period = (fragment.end <= text.len()).then_some(fragment.len() / 2)?;
    extend_within(text, fragment, max_period, 0..text.len())
}
