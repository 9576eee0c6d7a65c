//! Longest common extensions.
