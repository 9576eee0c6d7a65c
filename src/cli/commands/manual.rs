//! `tausync completions` and `tausync man`: help for shells, made from the command's definition.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::io::output::Output;

#[derive(clap::Args)]
pub struct CompletionArgs {
    /// The shell that will read the script
    #[arg(value_enum)]
    shell: Shell,
}

#[derive(clap::Args)]
pub struct ManArgs {
    /// Print the page of this command, not the overview
    command: Option<String>,

    /// Write every page into this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "command")]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    into: Option<PathBuf>,
}

pub fn completions(args: &CompletionArgs, mut definition: Command) -> Result<()> {
    // The generator panics if a write fails, which none to memory does.
    let (name, mut script) = (definition.get_name().to_owned(), Vec::new());
    clap_complete::generate(args.shell, &mut definition, name, &mut script);
    let mut output = Output::stdout();
    output.write_all(&script)?;
    output.commit()
}

pub fn man(args: &ManArgs, definition: Command) -> Result<()> {
    let mut definition = definition.disable_help_subcommand(true);
    if let Some(folder) = &args.into {
        return std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(definition, folder))
            .with_context(|| format!("cannot write to {}", folder.display()));
    }
    definition.build();
    if let Some(name) = &args.command {
        let unknown = || format!("there is no command '{name}'; 'tausync --help' lists them");
        definition = definition.find_subcommand(name).with_context(unknown)?.clone();
    }
    let mut output = Output::stdout();
    Man::new(definition).render(&mut output)?;
    output.commit()
}
