//! The model: which bits a patch has, and the contexts that predict them.
//!
//! It serves both directions. Each method takes a value and gives one, as a
//! [`Coder`](super::coder::Coder) does; a decoder passes any value.
//! Every constant here is part of the format, which `docs/tsp.md` specifies.

mod history;
mod steps;
mod strips;
mod symbols;

pub(super) use history::{History, Kind};
pub(super) use strips::{Change, Cursor};
pub(super) use symbols::Model;
