//! What the path of an input means.

use std::path::Path;

use super::regular::is_block_device;

/// What messages call the file at `path`.
pub fn label(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether opening `path` again gives the same bytes.
pub fn can_reopen(path: &Path) -> bool {
    !is_stdin(path) && path.metadata().is_ok_and(|about| about.is_file() || is_block_device(&about))
}
