//! Rank and select over a sparse encoding, and its stored form.
