//! Plots as SVG. Each gathers its data in fixed memory, and stays under 2 MB.

mod axis;
mod density;
mod dots;
mod svg;

use std::path::Path;

pub use axis::Axis;
pub use density::Density;
pub use dots::Dots;

use super::input;

/// What a plot calls the input at `path`.
pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    if input::is_stdin(path) { "stdin".into() } else { name.into() }
}
