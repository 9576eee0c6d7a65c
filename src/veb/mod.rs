//! Predecessor search.
