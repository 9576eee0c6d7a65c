//! `tausync info`: what a stored set, a patch or an image says about itself.

mod image;
mod patch;
mod set;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueHint;

use super::delta::images::{self, Reading};
use crate::cli::io::firmware::{Container, mcuboot};
use crate::cli::io::input::{self, Contents};
use crate::cli::io::json::Object;
use crate::cli::io::output::Output;
use crate::cli::io::stored;
use crate::patch::Format;
use crate::set::File;
use crate::tsp::Header;

#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.help("Take any file but a set or a patch as an image, and read it so [default: firmware]")))]
pub struct Args {
    /// .tsy files, .tsp patches or images; - is standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Print a JSON object, which lists every record of a set; for several files, an array of those
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    images: images::Args,
}

pub fn run(args: &Args) -> Result<()> {
    args.images.wants_firmware(Reading::Firmware)?;
    let pipes = args.files.iter().filter(|path| input::is_stdin(path)).count();
    ensure!(pipes < 2, "standard input can be read only once");
    let (mut out, are_several) = (Output::stdout(), args.files.len() > 1);
    for (at, path) in args.files.iter().enumerate() {
        let mut json = args.json.then(Object::default);
        match &mut json {
            _ if !are_several => {}
            Some(json) => {
                json.set_text("file", path.display());
                out.write_all(if at == 0 { b"[\n" } else { b",\n" })?;
            }
            None => {
                let name = input::label(path).replace(char::is_control, "\u{fffd}");
                writeln!(out, "{}{name}:", if at == 0 { "" } else { "\n" })?;
            }
        }
        describe(path, &args.images, json, &mut out)?;
    }
    if args.json {
        out.write_all(if are_several { b"\n]\n" } else { b"\n" })?;
    }
    out.commit()
}

fn describe(path: &Path, how: &images::Args, json: Option<Object>, out: &mut Output) -> Result<()> {
    let label = || input::label(path);
    // `diff` does not decompress an image.
    let mut contents = match how.input {
        Some(_) => Contents::open(path).with_context(label)?,
        None => stored::contents(path)?,
    };
    let head = contents.head().with_context(label)?;
    let (is_patch, is_set) = (head.starts_with(&Header::MAGIC), head.starts_with(&File::MAGIC));
    if is_patch {
        let bytes = contents.bytes().with_context(label)?;
        patch::write(&Header::parse(bytes).with_context(label)?, bytes.len(), json, out)
    } else if is_set {
        set::write(&stored::open(&mut contents).with_context(label)?, json, out)
    } else {
        ensure!(
            how.input.is_some() || looks_like_image(path, &mut contents).with_context(label)?,
            "{}: it is not a .tsy file, a .tsp patch or firmware; to take its bytes as an image, add --input raw",
            label()
        );
        let file = contents.bytes().with_context(label)?;
        image::write(&how.read(file, Reading::Firmware).with_context(label)?, file, json, out)
    }
}

/// Whether it is in a format for firmware, or a binary file. A pipe of other bytes may be endless, and a file
/// that is named as ours is damaged.
fn looks_like_image(path: &Path, contents: &mut Contents) -> Result<bool> {
    let is_binary_file = input::can_reopen(path)
        && path.extension().is_none_or(|end| end != "tsp" && end != "tsy")
        && !contents.is_text()?;
    let head = contents.head()?;
    let is_known = Container::of(head) != Container::Binary || mcuboot::has_magic(head);
    let is_other_patch = matches!(Format::of(head), Some(Format::Bsdiff | Format::Esp));
    Ok((is_known || is_binary_file && !is_other_patch) && contents.compression().is_none())
}
