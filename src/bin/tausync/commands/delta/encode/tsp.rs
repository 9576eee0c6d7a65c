//! Writing our own format, by the library's encoder.

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::Result;
use clap::ValueEnum;
use tausync::tsp::{self, Header, Isa};

use super::Steps;
use crate::commands::options;
use crate::io::progress::Progress;

const DEFAULT_RAM: usize = 1 << 20;

/// What the encoder takes beside the patcher's RAM, and the most of that RAM that it uses.
const ENCODER: usize = 20 << 20;
const MOST_RAM: usize = 16 << 20;

/// The values of `--isa`.
#[derive(Clone, Copy, ValueEnum)]
enum IsaName {
    /// Only pointers, which every patcher knows
    None,
    /// Thumb and Thumb-2, as on Cortex-M
    Thumb2,
    /// RISC-V of 32 or 64 bits
    Riscv,
    /// AArch64
    Aarch64,
    /// x86-64
    #[value(name = "x86-64", alias = "x86_64")]
    X86_64,
}

#[derive(clap::Args)]
pub struct Args {
    /// For tsp: all the memory that the patcher will need, from 2K [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = ram)]
    ram: Option<usize>,

    /// For tsp: the instruction set whose references are predicted [default: the one that is found]
    #[arg(long, value_enum, value_name = "NAME")]
    isa: Option<IsaName>,
}

fn ram(text: &str) -> Result<usize, String> {
    let ram = options::size(text)?;
    if ram < tsp::LEAST_RAM { Err("the patcher needs at least 2K".into()) } else { Ok(ram) }
}

impl Args {
    pub fn are_given(&self) -> bool {
        self.ram.is_some() || self.isa.is_some()
    }

    /// The memory that making and trying the patch takes.
    pub fn memory(&self) -> usize {
        ENCODER + self.ram.unwrap_or(DEFAULT_RAM).min(MOST_RAM)
    }

    fn options(&self) -> tsp::Options {
        let options = tsp::Options::new().ram(self.ram.unwrap_or(DEFAULT_RAM));
        self.isa.map_or(options, |name| {
            options.isa(match name {
                IsaName::None => None,
                IsaName::Thumb2 => Some(Isa::Thumb2),
                IsaName::Riscv => Some(Isa::RiscV),
                IsaName::Aarch64 => Some(Isa::Aarch64),
                IsaName::X86_64 => Some(Isa::X86_64),
            })
        })
    }
}

pub fn encode(
    steps: Steps<'_>,
    args: &Args,
    progress: &Progress,
    patch: &mut impl Write,
) -> Result<()> {
    let failure =
        tsp::encode(steps.old, steps.new, steps.blocks.iter(), args.options(), |bytes, done| {
            progress.reach(done);
            patch.write_all(bytes).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        })?;
    Ok(failure.map_or(Ok(()), Err)?)
}

/// What the summary says about `patch`.
pub fn remark(patch: &[u8]) -> Result<String> {
    let Header { isa, load_address, is_big_endian, ram, .. } = Header::parse(patch)?;
    let code = isa.map_or("no instruction set".into(), |isa| isa.to_string());
    let order = if is_big_endian { ", big-endian" } else { "" };
    Ok(format!("; {code}{order}, load address {load_address:#x}, {ram} bytes of RAM"))
}
