//! Maximal exact matches.
