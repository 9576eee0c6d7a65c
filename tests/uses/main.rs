//! Longest common extensions and exact matches, against brute force and against MUMmer.

#![cfg(feature = "std")]

#[cfg(feature = "cli")]
mod command;
mod lce;
mod matches;
mod naive;
// The hard texts of the sets' tests; not every helper there is needed here.
#[allow(dead_code)]
#[path = "../sync/texts.rs"]
mod texts;
