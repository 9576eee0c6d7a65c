//! The sparse encoding, transducers and the zipper against their definitions.

mod check;
mod codec;
mod construction;
mod inputs;
mod model;
#[path = "../sync/texts.rs"]
#[allow(dead_code, reason = "only some of the texts are needed here")]
mod texts;
mod transducer;
mod zipper;
