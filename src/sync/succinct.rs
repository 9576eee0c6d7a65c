//! Sets with rank and select.
