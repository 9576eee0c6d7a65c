//! Extensions, matches, deltas and chunks, against brute force and against other programs.

#![cfg(feature = "std")]

mod chunk_model;
mod chunks;
#[cfg(feature = "cli")]
mod command;
mod deltas;
mod lce;
mod matches;
#[allow(dead_code)]
#[path = "../sync/model.rs"]
mod model;
mod naive;
mod passages;
#[cfg(feature = "cli")]
mod passes;
#[cfg(feature = "patch")]
mod patches;
mod repeats;
mod sequences;

mod stopping;
// The hard texts of the sets' tests; not every helper there is needed here.
#[allow(dead_code)]
#[path = "../sync/texts.rs"]
mod texts;
mod unique;
mod window_model;
