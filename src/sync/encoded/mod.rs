//! Sets in the sparse encoding.
