//! The paper's data structures: compressed strings, and sets that answer queries in that form.

pub mod set;
pub mod sparse;
pub mod veb;
