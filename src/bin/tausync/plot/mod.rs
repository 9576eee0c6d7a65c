//! Plots as SVG. Each gathers its data in fixed memory, and stays under 2 MB.

mod axis;
mod density;
mod dots;
mod svg;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

pub use axis::Axis;
pub use density::Density;
pub use dots::Dots;

use crate::input;
use crate::output::Output;

/// The output that `--plot` names, if any. It must be neither `data`, which `-o` names, nor one of
/// `inputs`.
pub fn output(
    plot: Option<&Path>,
    data: Option<&Path>,
    inputs: &[&Path],
) -> Result<Option<Output>> {
    let Some(plot) = plot else { return Ok(None) };
    ensure!(
        place(plot) != place(data.unwrap_or(Path::new("-"))),
        "the plot and the data would go to one place; give --plot a file of its own"
    );
    Output::create(Some(plot), inputs).map(Some)
}

/// What a plot calls the input at `path`.
pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    if input::is_stdin(path) { "stdin".into() } else { name.into() }
}

/// One spelling for all that name a place, whether a file is there yet or not.
fn place(path: &Path) -> PathBuf {
    let path = if path == "-" { Path::new("/dev/stdout") } else { path };
    let in_folder = || {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
