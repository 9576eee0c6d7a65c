//! `tausync diff` and `tausync patch`: binary deltas, in our format and in those of other tools.

pub mod advice;
pub mod images;
pub mod in_place;
pub mod isa;
pub mod limit;
mod report;
pub mod tsp;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{ValueEnum, ValueHint};

use images::{Image, Reading};
use in_place::{Outcome, Paths};
use limit::Limit;
use report::{Remarks, Report};

use super::options;
use crate::cli::io::input::{self, Contents};
use crate::cli::io::output::{Caller, Output};
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{counted, note, warn};
use crate::patch::{self, Error, Options};
use crate::tsp::Header;

/// The values of `--format`.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// BSDIFF40, for bspatch
    #[default]
    Bsdiff,
    /// The sequential patch of detools with heatshrink, for its command and its C library
    Detools,
    /// That patch after the header which Espressif's example of delta updates wants; OLD must be an
    /// application image
    Esp,
    /// Our own: the smallest, checked against both files, and for patchers with little memory
    Tsp,
}

impl From<Format> for patch::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Bsdiff => Self::Bsdiff,
            Format::Detools => Self::Detools,
            Format::Esp => Self::Esp,
            Format::Tsp => Self::Tsp,
        }
    }
}

#[derive(clap::Args)]
pub struct DiffArgs {
    /// The file that the patch will be applied to; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,

    /// The file that it will give
    #[arg(value_hint = ValueHint::FilePath)]
    new: PathBuf,

    /// Write to this file, which is replaced only once the patch has been tried
    #[arg(short, long, value_name = "PATCH")]
    output: PathBuf,

    /// The kind of patch
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    images: images::Args,

    #[command(flatten)]
    tsp: tsp::Args,

    /// Also print the summary and the warnings as one JSON object, on standard output
    #[arg(long)]
    json: bool,

    /// The most memory to take beside the mapped files; with less, shorter matches are missed
    #[arg(long, value_name = "SIZE", value_parser = options::size, default_value = "1G")]
    memory: usize,

    #[command(flatten)]
    threads: options::Threads,
}

#[derive(clap::Args)]
pub struct PatchArgs {
    /// The file that the patch was made for, which tsp and esp patches check; - is standard input. With
    /// --in-place, the file or disk that starts with it
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,

    /// Any patch of tausync diff, or a BSDIFF40 patch of another program
    #[arg(value_hint = ValueHint::FilePath)]
    patch: PathBuf,

    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "NEW", required_unless_present = "in_place")]
    output: Option<PathBuf>,

    #[command(flatten)]
    images: images::Args,

    /// Refuse a patch that makes more than this, before any write; one that cannot fit is always refused
    #[arg(long, value_name = "SIZE", value_parser = options::file_size)]
    max_size: Option<u64>,

    /// Update OLD itself, as a device does its slot: it keeps its size, and ends up starting with NEW. If
    /// the run is cut off, the same command finishes it. Make the patch with diff --slot
    #[arg(long, requires_all = ["sector", "journal"], conflicts_with_all = ["output", "max_size", "input", "range"])]
    in_place: bool,

    /// For --in-place: the size of a sector, as given to diff
    #[arg(long, value_name = "SIZE", value_parser = tsp::sector, requires = "in_place", conflicts_with = "output")]
    sector: Option<usize>,

    /// For --in-place: the file or disk for the checkpoints; keep it until the update has finished
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "in_place", conflicts_with = "output")]
    journal: Option<PathBuf>,
}

/// Opens two inputs, and the output, which gets its bytes as they are whatever its name. If it is a
/// new file, it takes the execute bits of `model`.
fn open(paths: [&Path; 2], output: &Path, model: Option<&Path>) -> Result<([Contents; 2], Output)> {
    ensure!(
        !paths.into_iter().all(input::is_stdin),
        "standard input can be read only once; give one input as a file"
    );
    let [first, second] =
        paths.map(|path| Contents::open(path).with_context(|| input::label(path)));
    let (inputs, output) =
        ([first?, second?], Output::create_raw(output, &paths, model, Caller::Command)?);
    ensure!(!output.is_terminal(), "the output is binary and goes to a terminal; name a file");
    Ok((inputs, output))
}

fn read<'a>(contents: &'a mut Contents, path: &Path, memory: usize) -> Result<&'a [u8]> {
    contents.bytes_within(memory).with_context(|| input::label(path))
}

fn image<'a>(file: &'a [u8], path: &Path, how: &images::Args) -> Result<Image<'a>> {
    how.read(file, Reading::Raw).with_context(|| input::label(path))
}

/// OLD may be empty, for a first installation.
fn old_image<'a>(file: &'a [u8], path: &Path, how: &images::Args) -> Result<Image<'a>> {
    if file.is_empty() { Ok(Image::Raw(file)) } else { image(file, path, how) }
}

/// A writer that remembers the first bytes, which hold a patch's header.
struct KeepingHead<W> {
    out: W,
    head: Vec<u8>,
}

impl<W: Write> Write for KeepingHead<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const LONGEST_HEADER: usize = 64;
        let taken = self.out.write(bytes)?;
        self.head.extend(bytes[..taken].iter().take(LONGEST_HEADER - self.head.len()));
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The error with its cause laid bare, since `main` looks for a closed pipe and a lack of memory.
fn cause(error: Error) -> anyhow::Error {
    match error {
        Error::Io(error) => error.into(),
        Error::Core(error) => error.into(),
        _ => error.into(),
    }
}

impl DiffArgs {
    fn options(&self, lens: [usize; 2]) -> Result<Options> {
        let options = Options::new(self.format.into()).tsp(self.tsp.options(lens)?);
        Ok(options.memory(self.memory).threads(self.threads.get()))
    }

    fn explain(&self, error: Error) -> anyhow::Error {
        match error {
            Error::LowMemory { least } => anyhow!(
                "--memory allows {} bytes, which is too little for these files; give at least {}M",
                self.memory,
                least.div_ceil(1 << 20)
            ),
            Error::NoEspImage(_) => cause(error).context(input::label(&self.old)),
            _ => cause(error),
        }
    }
}

pub fn diff(args: &DiffArgs) -> Result<()> {
    let is_tsp = args.format == Format::Tsp;
    if let Some(flags) = args.tsp.given().filter(|_| !is_tsp) {
        bail!("{flags} are for --format tsp; add that");
    }
    args.images.wants_firmware(Reading::Raw)?;
    ensure!(
        !(args.json && Output::is_stdout(&args.output)),
        "--json takes standard output; write the patch to a file"
    );
    let ([mut old, mut new], output) = open([&args.old, &args.new], &args.output, None)?;
    let progress = Progress::new(false);
    progress.step("reading");
    let images = [
        old_image(read(&mut old, &args.old, args.memory)?, &args.old, &args.images)?,
        image(read(&mut new, &args.new, args.memory)?, &args.new, &args.images)?,
    ];
    let ([old, new], names) = (
        images.each_ref().map(Image::bytes),
        [&args.old, &args.new].map(|path| input::label(path)),
    );
    let names = names.each_ref().map(String::as_str);
    let report = Report::new(names, &progress);
    let warnings = advice::of_inputs(names, [old, new], args.format.into()).into_iter();
    warnings
        .chain(advice::of_addresses(names, images.each_ref().map(Image::address)))
        .for_each(|warning| report.warn(warning));

    let options = args.options([old.len(), new.len()])?;
    let mut output = KeepingHead { out: output, head: Vec::new() };
    let size = patch::diff_with(old, new, options, &mut output, |event| report.take(event))
        .map_err(|error| args.explain(error))?;
    let header = is_tsp.then(|| Header::parse(&output.head)).transpose()?;
    output.out.commit()?;
    let remarks = report.finish();
    drop(progress);
    summarise(args, size, &images, header, remarks)
}

/// Says what `diff` has made: a patch of `size` bytes between these `images`.
fn summarise(
    args: &DiffArgs,
    size: u64,
    images: &[Image<'_>; 2],
    header: Option<Header>,
    remarks: Remarks,
) -> Result<()> {
    let Remarks { words, mut json, .. } = remarks;
    let [old, new] = images
        .each_ref()
        .map(|image| format!("{} ({})", counted(image.bytes().len() as u64, "byte"), image.kind()));
    let of_header = header.as_ref().map(tsp::remark).unwrap_or_default();
    note(format_args!(
        "a patch of {}, from {old} to {new}{of_header}{words}",
        counted(size, "byte")
    ));
    if !args.json {
        return Ok(());
    }
    let format = args.format.to_possible_value().expect("no format is hidden");
    json.set_text("format", format.get_name()).set("patch_len", size);
    images
        .iter()
        .zip(["old_", "new_"])
        .for_each(|(image, prefix)| image.describe(prefix, &mut json));
    header.inspect(|header| tsp::describe(header, &mut json));
    let mut output = Output::stdout();
    writeln!(output, "{json}")?;
    output.commit()
}

pub fn patch(args: &PatchArgs) -> Result<()> {
    match (&args.output, &args.journal, args.sector) {
        (Some(output), ..) => patch_to(args, output),
        (None, Some(journal), Some(sector)) => {
            patch_in_place(&Paths { slot: &args.old, patch: &args.patch, journal }, sector)
        }
        _ => bail!("give -o, or --in-place with --sector and --journal"),
    }
}

fn patch_in_place(paths: &Paths<'_>, sector: usize) -> Result<()> {
    let mut patch = Contents::open(paths.patch).with_context(|| input::label(paths.patch))?;
    let (patch, name) = (read(&mut patch, paths.patch, usize::MAX)?, input::label(paths.slot));
    let progress = Progress::new(false);
    let report = Report::new([&name, "NEW"], &progress);
    let (outcome, header) =
        in_place::apply(paths, patch, sector, &|event| report.take(event)).map_err(cause)?;
    drop(progress);
    let new = counted(header.new_len, "byte");
    note(match outcome {
        Outcome::Updated => format!("{name} now starts with NEW, {new}"),
        Outcome::Resumed => {
            format!("{name} now starts with NEW, {new}; the update went on from its journal")
        }
        Outcome::AlreadyNew => {
            format!("{name} already starts with NEW, {new}; there is nothing to do")
        }
    });
    Ok(())
}

fn patch_to(args: &PatchArgs, output: &Path) -> Result<()> {
    // A program stays one, but the image in an ELF file is none.
    let model = (!args.images.wants_firmware(Reading::Raw)?).then_some(&*args.old);
    let ([mut old, mut patch], output) = open([&args.old, &args.patch], output, model)?;
    let progress = Progress::new(false);
    progress.step("patching");
    let image = old_image(read(&mut old, &args.old, usize::MAX)?, &args.old, &args.images)?;
    let (old, patch) = (image.bytes(), read(&mut patch, &args.patch, usize::MAX)?);
    let (limit, old_name) =
        (Limit::new(args.max_size, output.room(), old.len()), input::label(&args.old));
    let report = Report::new([&old_name, "NEW"], &progress);
    let explain = |error| match error {
        Error::TooLarge { len } => anyhow!(limit.refusal(len, "--max-size", "the output")),
        _ => cause(error),
    };
    let mut output = KeepingHead { out: output, head: Vec::new() };
    let outcome =
        patch::apply_with(old, patch, limit.bytes, &mut output, |event| report.take(event));
    // A patch between two files of one kind keeps their first byte.
    if args.images.input.is_none() && output.head.first() != old.first() {
        advice::of_raw_old(&old_name, old).into_iter().for_each(warn);
    }
    let len = outcome.map_err(explain).with_context(|| input::label(&args.patch))?;
    output.out.commit()?;
    let remark = report.finish().words;
    drop(progress);
    let kind = match patch::Format::of(patch) {
        Some(patch::Format::Bsdiff) => "a BSDIFF40 patch",
        Some(patch::Format::Detools) => "a detools patch",
        Some(patch::Format::Esp) => "an ESP patch",
        Some(patch::Format::Tsp) => "a .tsp patch",
        _ => "a patch",
    };
    let [old, new] = [old.len() as u64, len].map(|len| counted(len, "byte"));
    note(format_args!("{new}, from {old} ({}) and {kind}{remark}", image.kind()));
    Ok(())
}
