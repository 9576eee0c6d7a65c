//! The exit statuses.

pub const SUCCESS: u8 = 0;

/// `verify` has found the positions invalid.
pub const INVALID: u8 = 1;

/// After any error.
pub const FAILURE: u8 = 2;
