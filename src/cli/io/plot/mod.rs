//! Plots as SVG. Each gathers its data in fixed memory, and stays under 2 MB.

mod axis;
mod density;
mod dots;
mod svg;
mod ticks;

use std::path::Path;

use anyhow::{Result, bail};

pub use axis::{Axis, Region};
pub use density::Density;
pub use dots::Dots;
pub use svg::LONGEST_LABEL;
pub use ticks::Unit;

use super::{compression, input};

/// The extensions of pictures and documents whose readers take no SVG.
const OTHER_FORMATS: [&str; 22] = [
    "apng", "avif", "bmp", "emf", "eps", "gif", "heic", "ico", "jfif", "jpeg", "jpg", "jxl", "pbm",
    "pdf", "pgm", "png", "ppm", "ps", "tif", "tiff", "webp", "wmf",
];

/// Refuses a name that promises another format than SVG.
pub fn check_name(path: &Path) -> Result<()> {
    match compression::inner_extension(path) {
        Some(extension) if OTHER_FORMATS.contains(&&*extension) => bail!(
            "--plot writes SVG, and {} is named as {}; end the name in .svg, and convert that, as \
             in 'rsvg-convert plot.svg -o plot.png'",
            path.display(),
            extension.to_ascii_uppercase()
        ),
        _ => Ok(()),
    }
}

/// What a plot calls the input at `path`.
pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    if input::is_stdin(path) { "stdin".into() } else { name.into() }
}
