//! Where `dedup` writes each file.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::cli::io::corpus::File;
use crate::cli::io::input::{self, label};
use crate::cli::io::output::Place;

/// The path in `folder` for each of the `files`. None is the place of one of the `inputs`.
///
/// A file has its own name, or its path within the folder that it was found in. Where two would collide, all files of
/// their arguments have their paths from the deepest folder that holds those arguments.
pub fn choose(files: &[File], folder: &Path, inputs: &[&Path]) -> Result<Vec<PathBuf>> {
    let own = |file: &File| {
        let name = file.inner.clone().or_else(|| file.path.file_name().map(PathBuf::from));
        if !input::is_stdin(&file.path) {
            file.path.metadata().with_context(|| label(&file.path))?;
        }
        name.filter(|_| input::can_reopen(&file.path)).with_context(|| {
            format!(
                "{}: dedup reads a file twice and writes it under its name, so it takes no pipe",
                label(&file.path)
            )
        })
    };
    let (mut names, mut lengthened) =
        (files.iter().map(own).collect::<Result<Vec<_>>>()?, HashSet::new());
    while let pairs @ [(first, second), ..] = &collisions(&names)[..] {
        let before = lengthened.len();
        lengthened.extend(
            pairs.iter().flat_map(|&(one, other)| [files[one].argument, files[other].argument]),
        );
        if lengthened.len() == before {
            bail!(
                "{} is given twice, also as {}; name each file once",
                label(&files[*first].path),
                label(&files[*second].path)
            );
        }
        let chosen: Vec<_> =
            (0..files.len()).filter(|&at| lengthened.contains(&files[at].argument)).collect();
        let paths =
            chosen.iter().map(|&at| full_path(&files[at].path)).collect::<Result<Vec<_>>>()?;
        let depth = |path: &PathBuf| {
            path.components().zip(paths[0].components()).take_while(|(a, b)| a == b).count()
        };
        let shared = paths
            .iter()
            .map(|path| depth(path).min(path.components().count() - 1))
            .min()
            .unwrap_or(0);
        for (&at, path) in chosen.iter().zip(&paths) {
            names[at] = path
                .components()
                .skip(shared)
                .filter(|part| matches!(part, Component::Normal(_)))
                .collect();
        }
    }

    let inputs: HashSet<_> = inputs.iter().flat_map(|path| Place::of(path)).collect();
    let paths: Vec<_> = names.iter().map(|name| folder.join(name)).collect();
    for path in &paths {
        let is_input = Place::of(path).is_ok_and(|place| inputs.contains(&place));
        ensure!(
            !is_input,
            "{} is an input, and is never overwritten; give -o another folder",
            path.display()
        );
    }
    Ok(paths)
}

/// The file's own name in the real path of its folder. The name may be that of a link.
fn full_path(path: &Path) -> Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let (folder, name) = path.parent().zip(path.file_name()).context("a file has a name")?;
    Ok(folder.canonicalize()?.join(name))
}

/// Pairs of `names` that are equal, or of which one would be a folder of the other. Case is ignored where file
/// systems commonly do.
fn collisions(names: &[PathBuf]) -> Vec<(usize, usize)> {
    let key = |name: &Path| {
        if cfg!(any(windows, target_os = "macos")) {
            name.as_os_str().to_ascii_lowercase()
        } else {
            name.into()
        }
    };
    let mut taken = HashMap::new();
    for (at, name) in names.iter().enumerate() {
        taken.entry(key(name)).or_insert(at);
    }
    let rivals = |(at, name): (usize, &PathBuf)| {
        name.ancestors()
            .find_map(|path| taken.get(&key(path)).filter(|&&other| other != at))
            .map(|&other| (other, at))
    };
    names.iter().enumerate().filter_map(rivals).collect()
}
