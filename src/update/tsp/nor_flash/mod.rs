//! Updates in the NOR flashes of the `embedded-storage` crate.
//!
//! [`Slots`] are the storage of a [`Patcher`](super::Patcher), and [`Areas`] the flash of an
//! [`Updater`](super::in_place::Updater). The feature `embedded-storage-async` adds both for that crate.

mod areas;
#[cfg(feature = "embedded-storage-async")]
mod async_areas;
#[cfg(feature = "embedded-storage-async")]
mod async_slots;
mod both;
#[cfg(feature = "embedded-storage-async")]
mod deferred;
mod page;
mod slots;

pub use areas::Areas;
#[cfg(feature = "embedded-storage-async")]
pub use async_areas::AsyncAreas;
#[cfg(feature = "embedded-storage-async")]
pub use async_slots::AsyncSlots;
pub use both::Both;
pub use slots::{SlotError, Slots};
