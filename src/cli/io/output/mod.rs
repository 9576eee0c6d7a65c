//! Where data goes: standard output, or a file that is replaced only on success.

mod attributes;
mod compressor;
#[cfg(unix)]
mod descriptor;
mod draft;
mod place;
mod room;

use std::fmt;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::compression::{Compression, Packing};
use super::{bgzf, input, report};
pub use compressor::Compressor;
use draft::Draft;
pub(super) use draft::{sync, sync_name};
pub use place::Place;
pub(super) use place::follow_links;
pub use room::in_folder as room_in_folder;

/// The bytes that are gathered for one write.
const BATCH: usize = bgzf::BLOCK_DATA;

const STDOUT: &str = "standard output";

/// Whose process this is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    Command,
    /// Another program's, such as Python's. It keeps its signals, and may name its own descriptors.
    Host,
}

/// A write that has failed. It is inside an [`io::Error`] of the same kind as its `cause`.
#[derive(Debug)]
pub struct WriteError {
    label: String,
    pub cause: io::Error,
}

impl WriteError {
    /// The `cause` of the one inside `error`, or else `error` itself.
    pub fn cause_of(error: &io::Error) -> &io::Error {
        let inner = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>());
        inner.map_or(error, |inner| &inner.cause)
    }
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write {}: {}", self.label, self.cause)
    }
}

impl std::error::Error for WriteError {}

enum Target {
    Stdout,
    /// A device, a FIFO or an inherited descriptor, which cannot be replaced.
    Direct(File),
    Draft(Draft),
    /// A pipe whose reader has left.
    Closed,
}

/// A buffered writer. Dropped without [`commit`](Self::commit), it leaves a file as it was.
pub struct Output {
    target: Target,
    label: String,
    pending: Vec<u8>,
    /// The bytes before the pending ones.
    sent: u64,
    gzip: bool,
    /// Other outputs are still to be finished if the reader of this one closes its pipe.
    has_siblings: bool,
}

impl Output {
    fn new(target: Target, label: String, gzip: bool) -> Self {
        Self { target, label, pending: Vec::new(), sent: 0, gzip, has_siblings: false }
    }

    pub fn stdout() -> Self {
        Self::new(Target::Stdout, STDOUT.into(), false)
    }

    /// The only output of a run: [`create_all`](Self::create_all) for one path.
    pub fn create(path: Option<&Path>, inputs: &[&Path]) -> Result<Self> {
        Ok(Self::create_all([path], inputs)?.remove(0))
    }

    /// All outputs of a run, of which no two may be one file, and none one of `inputs`. `None` and
    /// `-` are standard output. Create them before the work, so that a bad path is refused at once.
    pub fn create_all<'a>(
        paths: impl IntoIterator<Item = Option<&'a Path>>,
        inputs: &[&Path],
    ) -> Result<Vec<Self>> {
        Self::open_all(paths, inputs, wants_gzip, None, Caller::Command)
    }

    /// [`create`](Self::create), for another `caller` than the command.
    pub fn create_for(caller: Caller, path: &Path, inputs: &[&Path]) -> Result<Self> {
        Ok(Self::open_all([Some(path)], inputs, wants_gzip, None, caller)?.remove(0))
    }

    /// [`create`](Self::create), for bytes that are written as they are, whatever the name says.
    /// A new file takes the execute bits of the file at `model`.
    pub fn create_raw(
        path: &Path,
        inputs: &[&Path],
        model: Option<&Path>,
        caller: Caller,
    ) -> Result<Self> {
        let model = model.filter(|path| !input::is_stdin(path));
        Ok(Self::open_all([Some(path)], inputs, |_| Ok(false), model, caller)?.remove(0))
    }

    fn open_all<'a>(
        paths: impl IntoIterator<Item = Option<&'a Path>>,
        inputs: &[&Path],
        wants_gzip: fn(&Path) -> Result<bool>,
        model: Option<&Path>,
        caller: Caller,
    ) -> Result<Vec<Self>> {
        let place = |path| if input::is_stdin(path) { Ok(Place::stdin()) } else { Place::of(path) };
        let inputs: Vec<_> = inputs.iter().copied().flat_map(place).collect();
        let mut taken = Vec::<(Place, String)>::new();
        let mut open = |path: Option<&Path>, label: String| {
            let place = path.map_or_else(|| Ok(Place::stdout()), Place::of)?;
            ensure!(
                !(matches!(place, Place::Stored(_)) && inputs.contains(&place)),
                "it is also an input, and a file that is an input is never replaced; choose another name"
            );
            if let Some((_, other)) =
                taken.iter().find(|other| other.0 == place && !place.is_null())
            {
                bail!(
                    "another output, {other}, goes to the same place; give each a file of its own"
                );
            }
            let gzip = path.map_or(Ok(false), wants_gzip)?;
            let target =
                path.map_or(Ok(Target::Stdout), |path| Target::open(path, &place, model, caller))?;
            taken.push((place, label.clone()));
            Ok(Self::new(target, label, gzip))
        };
        let create = |path: Option<&Path>| {
            let path = path.filter(|path| path.as_os_str() != "-");
            let label = path.map_or(STDOUT.into(), |path| path.display().to_string());
            open(path, label.clone()).with_context(|| format!("cannot write {label}"))
        };
        let mut outputs = paths.into_iter().map(create).collect::<Result<Vec<_>>>()?;
        let has_siblings = outputs.len() > 1;
        outputs.iter_mut().for_each(|output| output.has_siblings = has_siblings);
        Ok(outputs)
    }

    /// Whether `path` leads to standard output, and what goes there is kept.
    pub fn is_stdout(path: &Path) -> bool {
        input::is_stdin(path)
            || Place::of(path).is_ok_and(|place| place == Place::stdout() && !place.is_null())
    }

    pub fn is_terminal(&self) -> bool {
        match &self.target {
            Target::Stdout => io::stdout().is_terminal(),
            Target::Direct(file) => file.is_terminal(),
            Target::Draft(_) | Target::Closed => false,
        }
    }

    /// The bytes that have been written, before any compression.
    #[inline]
    pub fn written(&self) -> u64 {
        self.sent + self.pending.len() as u64
    }

    /// The most bytes that fit, if it is a file or a disk and the system tells.
    pub fn room(&self) -> Option<u64> {
        match &self.target {
            #[cfg(unix)]
            Target::Stdout => room::in_file(&stdout_file().ok()?),
            Target::Direct(file) => room::in_file(file),
            Target::Draft(draft) => draft.room(),
            _ => None,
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
        if self.pending.len() + bytes.len() + 1 < BATCH {
            self.pending.extend_from_slice(bytes);
            self.pending.push(after);
            return Ok(());
        }
        self.write_batches(bytes).and_then(|()| self.write_batches(&[after]))
    }

    /// Adds `bytes` to the pending ones, and sends each batch that they fill.
    #[cold]
    fn write_batches(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while let Some(part) = bytes.split_off(..BATCH - self.pending.len()) {
            self.pending.extend_from_slice(part);
            self.flush()?;
        }
        self.pending.extend_from_slice(bytes);
        Ok(())
    }

    fn send(&mut self, bytes: &[u8], compress: bool) -> io::Result<()> {
        let mut writer: &mut dyn Write = match &mut self.target {
            Target::Stdout => &mut io::stdout(),
            Target::Direct(file) => file,
            Target::Draft(draft) => draft,
            Target::Closed => return Ok(()),
        };
        let written =
            if compress { bgzf::write(bytes, &mut writer) } else { writer.write_all(bytes) };
        match written.and_then(|()| writer.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe && self.has_siblings => {
                self.target = Target::Closed;
                Ok(())
            }
            outcome => outcome.map_err(|cause| {
                io::Error::new(cause.kind(), WriteError { label: self.label.clone(), cause })
            }),
        }
    }

    /// Ends the output, and puts a file in its place.
    pub fn commit(self) -> Result<()> {
        Self::commit_all([self])
    }

    /// Ends several outputs. No file is replaced until all are on the disk.
    pub fn commit_all(outputs: impl IntoIterator<Item = Self>) -> Result<()> {
        let mut warnings = Vec::new();
        let outcome = Self::commit_for(Caller::Command, outputs, &mut warnings);
        warnings.into_iter().for_each(report::warn);
        outcome
    }

    /// [`commit_all`](Self::commit_all), which leaves it to the `caller` to show the `warnings`.
    pub fn commit_for(
        caller: Caller,
        outputs: impl IntoIterator<Item = Self>,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        input::check_uncut()?;
        let failure = |label: &str| format!("cannot write {label}");
        let mut drafts = Vec::new();
        for mut output in outputs {
            output.flush()?;
            if output.gzip {
                output.send(bgzf::END, false)?;
            }
            output.target.sync(warnings).context(failure(&output.label))?;
            if let Target::Draft(draft) = output.target {
                drafts.push((draft, output.label));
            }
        }
        if !drafts.is_empty() && caller == Caller::Command {
            draft::put_off_ending();
        }
        let (mut named, mut placed) = (Vec::new(), Vec::new());
        for (draft, label) in drafts {
            named.push((draft.name(warnings).context(failure(&label))?, label));
        }
        for (file, label) in named {
            placed.push((file.put_in_place().context(failure(&label))?, label));
        }
        placed.iter().try_for_each(|(path, label)| {
            draft::sync_name(path)
                .with_context(|| format!("{label} is in place, but its folder cannot be synced"))
        })
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.pending.len() + bytes.len() < BATCH {
            self.pending.extend_from_slice(bytes);
            return Ok(());
        }
        self.write_batches(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let pending = std::mem::take(&mut self.pending);
        let outcome = self.send(&pending, self.gzip);
        self.sent += pending.len() as u64;
        self.pending = pending;
        self.pending.clear();
        outcome
    }
}

impl Target {
    #[cfg_attr(not(unix), allow(unused_variables))]
    fn open(path: &Path, place: &Place, model: Option<&Path>, caller: Caller) -> Result<Self> {
        #[cfg(unix)]
        if let Some(file) = descriptor::open(path, caller == Caller::Host)? {
            return Ok(Self::Direct(file));
        }
        if *place == Place::stdout() {
            return Ok(Self::Stdout);
        }
        if !matches!(place, Place::New(..))
            && let Some(file) = place::open(path)?
        {
            return Ok(Self::Direct(file));
        }
        // A link stays, and the file that it leads to is replaced.
        let path = place::follow_links(path)?;
        let last = path.as_os_str().as_encoded_bytes().last();
        ensure!(
            !last.is_some_and(|&byte| std::path::is_separator(byte.into())),
            "it names a folder"
        );
        Ok(Self::Draft(Draft::create(path, attributes::new_mode(model))?))
    }

    /// Waits until all bytes are stored. Only then has a write to a disk succeeded.
    fn sync(&self, warnings: &mut Vec<String>) -> io::Result<()> {
        match self {
            Self::Stdout => sync_stdout(),
            // On Windows it is never a disk, and syncing a device such as `NUL` fails.
            Self::Direct(_) if cfg!(windows) => Ok(()),
            Self::Direct(file) => draft::sync(file),
            Self::Draft(draft) => draft.sync(warnings),
            Self::Closed => Ok(()),
        }
    }
}

#[cfg(unix)]
fn stdout_file() -> io::Result<File> {
    std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(File::from)
}

/// Syncs standard output if it is a disk. A file that the shell has opened is the shell's to sync.
fn sync_stdout() -> io::Result<()> {
    #[cfg(unix)]
    {
        let file = stdout_file()?;
        if input::is_block_device(&file.metadata()?) {
            return draft::sync(&file);
        }
    }
    Ok(())
}

/// Whether the name of `path` asks for gzip. Any other compression is refused.
fn wants_gzip(path: &Path) -> Result<bool> {
    let kind = Compression::named(path);
    ensure!(
        kind.is_none_or(|kind| kind == Compression::Gzip) && Packing::named(path).is_none(),
        "of all kinds of compression only gzip is written; end the name in .gz, or pipe standard \
         output through the compressor"
    );
    Ok(kind.is_some())
}
