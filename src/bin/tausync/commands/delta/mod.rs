//! `tausync diff` and `tausync patch`: binary deltas, in our format and in those of other tools.

mod advice;
mod apply;
mod blocks;
mod budget;
mod encode;
mod esp;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{ValueEnum, ValueHint};

use apply::apply;
use blocks::Blocks;
use budget::Budget;
use encode::{Steps, bsdiff, detools, tsp};

use super::options;
use crate::io::input::{self, Contents};
use crate::io::output::Output;
use crate::io::progress::Progress;
use crate::io::report::{counted, note, warn};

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

#[derive(clap::Args)]
pub struct DiffArgs {
    /// The file that the patch will be applied to, taken as raw bytes; - is standard input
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
    tsp: tsp::Args,

    /// The most memory to take beside the mapped files; with less, shorter matches are missed
    #[arg(long, value_name = "SIZE", value_parser = options::size, default_value = "1G")]
    memory: usize,

    #[command(flatten)]
    threads: options::Threads,
}

#[derive(clap::Args)]
pub struct PatchArgs {
    /// The file that the patch was made for, which tsp and esp patches check; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,

    /// Any patch of tausync diff, or a BSDIFF40 patch of another program
    #[arg(value_hint = ValueHint::FilePath)]
    patch: PathBuf,

    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "NEW")]
    output: PathBuf,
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
    let (inputs, output) = ([first?, second?], Output::create_raw(output, &paths, model)?);
    ensure!(!output.is_terminal(), "the output is binary and goes to a terminal; name a file");
    Ok((inputs, output))
}

fn read<'a>(contents: &'a mut Contents, path: &Path) -> Result<&'a [u8]> {
    contents.bytes().with_context(|| input::label(path))
}

/// Takes only the bytes that it expects.
struct Expected<'a>(&'a [u8]);

impl Write for Expected<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.strip_prefix(bytes).ok_or(io::ErrorKind::InvalidData)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What goes before a patch from the application image `old`.
fn esp_header(old: &[u8], path: &Path) -> Result<Vec<u8>> {
    let image = esp::Image::of_application(old).with_context(|| input::label(path))?;
    if !image.has_description() {
        warn(format_args!(
            "{} lacks the description that ESP-IDF gives an application; if it is a bootloader, the \
             device will refuse the patch",
            input::label(path)
        ));
    }
    Ok(image.patch_header().into())
}

pub fn diff(args: &DiffArgs) -> Result<()> {
    let (budget, is_tsp) = (Budget(args.memory), args.format == Format::Tsp);
    ensure!(is_tsp || !args.tsp.are_given(), "--ram and --isa are for --format tsp; add that");
    let ([old, new], mut output) = open([&args.old, &args.new], &args.output, None)?;
    let (progress, threads) = (Progress::new(false), args.threads.get());
    progress.step("reading");
    let keep = |file: Contents, path| file.keep(budget.spool()).with_context(|| input::label(path));
    let (old, new) = (&*keep(old, &args.old)?, &*keep(new, &args.new)?);
    budget
        .check([old.len(), new.len()], if is_tsp { args.tsp.memory() } else { budget::DECODERS })?;
    advice::warn_of_formats([(&args.old, old), (&args.new, new)]);
    let header = if args.format == Format::Esp { esp_header(old, &args.old)? } else { Vec::new() };
    if matches!(args.format, Format::Detools | Format::Esp) && new.len() > detools::GREATEST_NUMBER
    {
        warn(format_args!(
            "{} has 128 MiB or more, so detools' C library will refuse the patch; 'tausync patch' \
             and 'detools apply_patch' take it",
            input::label(&args.new)
        ));
    }
    let blocks = Blocks::find([old, new], (budget, threads), &progress)?;
    let steps = Steps { old, new, blocks: &blocks };

    progress.step_through("compressing", new.len());
    let mut patch = budget.spool();
    patch.write_all(&header)?;
    match args.format {
        Format::Bsdiff => bsdiff::encode(steps, (budget, threads), &progress, &mut patch)?,
        Format::Detools | Format::Esp => detools::encode(steps, &progress, &mut patch)?,
        Format::Tsp => tsp::encode(steps, &args.tsp, &progress, &mut patch)?,
    }
    let patch = patch.finish()?;

    progress.step_through("trying the patch", new.len());
    let fault = "the patch does not give NEW; did an input change while it was read?";
    let (len, _) = apply(old, &patch, &mut progress.counting(Expected(new))).context(fault)?;
    ensure!(len == new.len() as u64, fault);

    let remark = if is_tsp { tsp::remark(&patch)? } else { String::new() };
    output.write_all(&patch)?;
    output.commit()?;
    drop(progress);
    let [size, old, new] =
        [patch.len(), old.len(), new.len()].map(|len| counted(len as u64, "byte"));
    note(format_args!(
        "a patch of {size}, from {old} (raw) to {new} (raw){remark}{}",
        blocks.remark
    ));
    Ok(())
}

pub fn patch(args: &PatchArgs) -> Result<()> {
    let ([mut old, mut patch], mut output) =
        open([&args.old, &args.patch], &args.output, Some(&args.old))?;
    let progress = Progress::new(false);
    progress.step("patching");
    let (old, patch) = (read(&mut old, &args.old)?, read(&mut patch, &args.patch)?);
    let (len, kind) = apply(old, patch, &mut output).with_context(|| input::label(&args.patch))?;
    output.commit()?;
    drop(progress);
    let [old, new] = [old.len() as u64, len].map(|len| counted(len, "byte"));
    note(format_args!("{new}, from {old} (raw) and {kind}"));
    Ok(())
}
