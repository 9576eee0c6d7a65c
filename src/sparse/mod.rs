//! The sparse encoding and what runs on it.
