//! `tausync info`: what a stored set or a patch says about itself.

mod json;
mod patch;
mod set;

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::cli::io::input;
use crate::cli::io::output::Output;
use crate::cli::io::stored;
use crate::tsp::Header;

#[derive(clap::Args)]
pub struct Args {
    /// A .tsy file or a .tsp patch; - is standard input
    file: PathBuf,

    /// Print one JSON object, which lists every record of a set
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let (label, mut output) = (|| input::label(&args.file), Output::stdout());
    let mut contents = stored::contents(&args.file)?;
    if contents.head().with_context(label)?.starts_with(&Header::MAGIC) {
        let bytes = contents.bytes().with_context(label)?;
        patch::write(
            &Header::parse(bytes).with_context(label)?,
            bytes.len(),
            args.json,
            &mut output,
        )?;
    } else {
        set::write(&stored::open(&mut contents).with_context(label)?, args.json, &mut output)?;
    }
    output.commit()
}
