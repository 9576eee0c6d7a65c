//! Where data goes: standard output, or a file that is replaced only on success.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

/// The bytes that are gathered for one write.
const BATCH: usize = 1 << 16;

enum Target {
    Stdout,
    /// A device or a FIFO, which cannot be replaced.
    Direct(File),
    /// A file without a name, so that a killed run leaves nothing, and the path that it is for.
    Draft(File, PathBuf),
}

/// A buffered writer. Dropped without [`commit`](Self::commit), it leaves a file as it was.
pub struct Output {
    target: Target,
    label: String,
    pending: Vec<u8>,
}

impl Output {
    pub fn stdout() -> Self {
        Self { target: Target::Stdout, label: "standard output".into(), pending: Vec::new() }
    }

    /// The output that `-o` names, which must be none of `inputs`. `None` and `-` are standard
    /// output. Create it before the work, so that a bad path is refused at once.
    pub fn create(path: Option<&Path>, inputs: &[&Path]) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(Self::stdout());
        };
        let label = path.display().to_string();
        let target = target(path, inputs).with_context(|| format!("cannot write {label}"))?;
        Ok(Self { target, label, pending: Vec::new() })
    }

    pub fn is_terminal(&self) -> bool {
        match &self.target {
            Target::Stdout => io::stdout().is_terminal(),
            Target::Direct(file) | Target::Draft(file, _) => file.is_terminal(),
        }
    }

    /// Writes `number` in decimal, and then the byte `after`.
    #[inline]
    pub fn number(&mut self, number: impl itoa::Integer, after: u8) -> io::Result<()> {
        self.field(itoa::Buffer::new().format(number).as_bytes(), after)
    }

    /// Writes `bytes`, and then the byte `after`.
    #[inline]
    pub fn field(&mut self, bytes: &[u8], after: u8) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        self.write_all(&[after])
    }

    /// Ends the output, and puts a file in its place.
    pub fn commit(self) -> Result<()> {
        Self::commit_all([self])
    }

    /// Ends several outputs. No file is replaced until all are written.
    pub fn commit_all(outputs: impl IntoIterator<Item = Self>) -> Result<()> {
        let mut staged = Vec::new();
        for mut output in outputs {
            output.flush()?;
            if let Target::Draft(draft, path) = output.target {
                let failure = format!("cannot write {}", output.label);
                staged.push((stage(draft, &path).context(failure.clone())?, path, failure));
            }
        }
        for (file, path, failure) in staged {
            file.persist(path).map_err(|failed| failed.error).context(failure)?;
        }
        Ok(())
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= BATCH { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        let written = match &mut self.target {
            Target::Stdout => {
                io::stdout().write_all(&self.pending).and_then(|()| io::stdout().flush())
            }
            Target::Direct(file) | Target::Draft(file, _) => file.write_all(&self.pending),
        };
        self.pending.clear();
        written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.label))
        })
    }
}

fn target(path: &Path, inputs: &[&Path]) -> Result<Target> {
    match fs::metadata(path) {
        Ok(_) if is_same_file(path, Path::new("/dev/stdout")) => return Ok(Target::Stdout),
        Ok(about) => {
            // A rename would succeed even where the file itself is write-protected.
            let file = File::options().write(true).open(path)?;
            if !about.is_file() {
                return Ok(Target::Direct(file));
            }
            let is_input = |input: &&Path| {
                is_same_file(path, if *input == "-" { Path::new("/dev/stdin") } else { input })
            };
            ensure!(!inputs.iter().any(is_input), "it is also an input; choose another name");
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(error.into()),
    }
    // A link stays, and the file that it leads to is replaced. A loop has failed above.
    let mut path = std::path::absolute(path)?;
    while let Ok(next) = fs::read_link(&path) {
        path = folder(&path).join(next);
    }
    let last = path.as_os_str().as_encoded_bytes().last();
    ensure!(!last.is_some_and(|&byte| std::path::is_separator(byte.into())), "it names a folder");
    Ok(Target::Draft(tempfile::tempfile_in(folder(&path))?, path))
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Copies `draft` to a named file beside `path`, which a rename can put in its place.
fn stage(mut draft: File, path: &Path) -> io::Result<NamedTempFile> {
    let old = fs::metadata(path).ok();
    // Unlike a temporary file's, these permissions are those of any new file.
    let mut file = tempfile::Builder::new()
        .prefix(".tausync")
        .make_in(folder(path), |path| File::create_new(path))?;
    if let Some(old) = &old {
        keep_owner(file.as_file(), old);
        file.as_file().set_permissions(old.permissions())?;
    }
    draft.rewind()?;
    io::copy(&mut draft, file.as_file_mut())?;
    if old.is_some() {
        // Otherwise a crash after the rename could lose both versions.
        file.as_file().sync_data()?;
    }
    Ok(file)
}

#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Most users may give a file to one of their groups, and few to another user.
    let _ = fchown(file, None, Some(old.gid()));
    let _ = fchown(file, Some(old.uid()), None);
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).map(|about| (about.dev(), about.ino()))
    };
    #[cfg(not(unix))]
    let identity = fs::canonicalize;
    matches!((identity(one), identity(other)), (Ok(one), Ok(other)) if one == other)
}
