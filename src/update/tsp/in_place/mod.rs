//! An update within one slot, which survives any power cut.
//!
//! The old image moves up to the top of its slot, and the new one is written from the bottom. A journal in
//! a few other sectors holds the last checkpoint. The patch is stored beforehand, and is made for the slot
//! by [`Options::slot`](super::Options::slot).
//!
//! | Who | Calls | Which |
//! |---|---|---|
//! | the application | [`Updater::check`] | tries the patch and writes nothing |
//! | | [`Updater::begin`] | notes the update in the journal; then the device resets |
//! | the bootloader | [`Updater::is_under_way`] | reads the journal |
//! | | [`Updater::resume`] | does the update, or the rest of it |
//!
//! `docs/updates.md` has an example, and `docs/tsp-resume.md` the journal and why it is safe.

mod flash;
mod journal;
mod old;
mod stages;
mod updater;

pub use flash::{Area, Flash, Geometry, Sectors};
pub use updater::{Plan, Updater, memory_len};
