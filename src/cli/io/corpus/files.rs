//! The files that some arguments name.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use walkdir::WalkDir;

use crate::cli::io::input;
use crate::cli::io::report::warn;

pub struct File {
    pub path: PathBuf,
    /// The index of the argument that names it, or a folder above it.
    pub argument: usize,
    /// If it was found in a folder: its path from there.
    pub inner: Option<PathBuf>,
    /// Its size as it is stored, or 0 for a pipe.
    pub size: u64,
}

/// The files of the `arguments`, in their order. A folder stands for all files under it, sorted by their names.
pub fn list(arguments: &[PathBuf]) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for (argument, path) in arguments.iter().enumerate() {
        let about = if input::can_reopen(path) || !input::is_stdin(path) && path.is_dir() {
            path.metadata().ok()
        } else {
            None
        };
        if about.as_ref().is_some_and(|about| about.is_dir()) {
            let before = files.len();
            add_folder(path, argument, &mut files).with_context(|| input::label(path))?;
            if files.len() == before {
                warn(format_args!("the folder {} has no files", path.display()));
            }
        } else {
            files.push(File {
                path: path.clone(),
                argument,
                inner: None,
                size: about.map_or(0, |about| about.len()),
            });
        }
    }
    Ok(files)
}

fn add_folder(folder: &Path, argument: usize, files: &mut Vec<File>) -> Result<()> {
    for entry in WalkDir::new(folder).sort_by_file_name().min_depth(1) {
        let entry = entry?;
        if entry.file_type().is_dir() {
            continue;
        }
        // A link to a file counts as that file. One to a folder might lead in a circle.
        let path = entry.into_path();
        match path.metadata().with_context(|| input::label(&path))? {
            about if about.is_file() => {
                let inner = Some(path.strip_prefix(folder)?.into());
                files.push(File { path, argument, inner, size: about.len() });
            }
            about if about.is_dir() => {
                warn(format_args!("{} is a link to a folder, and is left out", path.display()))
            }
            _ => warn(format_args!("{} is no regular file, and is left out", path.display())),
        }
    }
    Ok(())
}

/// `path` for a row or a message: with escapes for control characters, such as a tab.
pub fn printable(path: &Path) -> String {
    let shown = |letter: char| {
        if letter.is_control() { letter.escape_debug().collect() } else { letter.to_string() }
    };
    path.to_string_lossy().chars().map(shown).collect()
}
