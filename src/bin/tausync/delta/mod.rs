//! `tausync diff` and `tausync patch`: binary deltas, in the formats of other tools.

mod bsdiff;
mod bspatch;
mod detools;
mod steps;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{ValueEnum, ValueHint};

use crate::args;
use crate::input::{self, Contents};
use crate::output::Output;
use crate::progress::Progress;
use crate::report::{counted, note};

/// The values of `--format`.
#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// BSDIFF40, for bspatch and tausync patch
    #[default]
    Bsdiff,
    /// The sequential patch of detools with heatshrink, as ESP-IDF's delta updates take it
    Detools,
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
    threads: args::Threads,
}

#[derive(clap::Args)]
pub struct PatchArgs {
    /// The file that the patch was made for, which it cannot check; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,

    /// A BSDIFF40 patch, from tausync diff or from bsdiff
    #[arg(value_hint = ValueHint::FilePath)]
    patch: PathBuf,

    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "NEW")]
    output: PathBuf,
}

/// Opens two inputs, and the output, which gets its bytes as they are whatever its name.
fn open(paths: [&Path; 2], output: &Path) -> Result<([Contents; 2], Output)> {
    ensure!(
        !paths.into_iter().all(input::is_stdin),
        "standard input can be read only once; give one input as a file"
    );
    let [first, second] =
        paths.map(|path| Contents::open(path).with_context(|| input::label(path)));
    let (inputs, output) = ([first?, second?], Output::create_raw(output, &paths)?);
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

pub fn diff(args: &DiffArgs) -> Result<()> {
    let ([mut old, mut new], mut output) = open([&args.old, &args.new], &args.output)?;
    let (progress, threads) = (Progress::new(false), args.threads.get());
    progress.step("reading");
    let (old, new) = (read(&mut old, &args.old)?, read(&mut new, &args.new)?);
    progress.step("finding the blocks");
    let blocks =
        tausync::delta::blocks(old, new, threads).with_context(|| input::label(&args.old))?;
    let steps = steps::Steps { old, new, blocks: &blocks };

    progress.step("compressing");
    let patch = match args.format {
        Format::Bsdiff => bsdiff::encode(steps, threads)?,
        Format::Detools => detools::encode(steps)?,
    };
    progress.step("trying the patch");
    let mut expected = Expected(new);
    let applied = match args.format {
        Format::Bsdiff => bspatch::apply(old, &patch, &mut expected),
        Format::Detools => detools::apply(old, &patch, &mut expected),
    };
    let fault = "the patch does not give NEW; did an input change while it was read?";
    ensure!(applied.context(fault)? == new.len() as u64, fault);

    output.write_all(&patch)?;
    output.commit()?;
    drop(progress);
    let [size, old, new] =
        [patch.len(), old.len(), new.len()].map(|len| counted(len as u64, "byte"));
    note(format_args!("a patch of {size}, from {old} (raw) to {new} (raw)"));
    Ok(())
}

pub fn patch(args: &PatchArgs) -> Result<()> {
    let ([mut old, mut patch], mut output) = open([&args.old, &args.patch], &args.output)?;
    let progress = Progress::new(false);
    progress.step("patching");
    let (old, patch) = (read(&mut old, &args.old)?, read(&mut patch, &args.patch)?);
    let len = bspatch::apply(old, patch, &mut output).with_context(|| input::label(&args.patch))?;
    output.commit()?;
    drop(progress);
    let [old, new] = [old.len() as u64, len].map(|len| counted(len, "byte"));
    note(format_args!("{new}, from {old} (raw) and a BSDIFF40 patch"));
    Ok(())
}
