//! The options of `diff` for our own format, and what its summary says about such a patch.

use clap::ValueEnum;

use super::in_place;
use crate::cli::commands::options;
use crate::patch::Error;
use crate::tsp::{self, Header, Isa};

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

    /// For tsp: make a patch that also works in place, within one slot of this size
    #[arg(long, value_name = "SIZE", value_parser = options::size, requires = "sector")]
    slot: Option<usize>,

    /// For --slot: the size that the flash erases at once, a power of two from 256 on
    #[arg(long, value_name = "SIZE", value_parser = sector, requires = "slot")]
    sector: Option<usize>,
}

pub fn sector(text: &str) -> Result<usize, String> {
    options::size(text).and_then(in_place::check_sector)
}

fn ram(text: &str) -> Result<usize, String> {
    let ram = options::size(text)?;
    if ram < tsp::LEAST_RAM { Err("the patcher needs at least 2K".into()) } else { Ok(ram) }
}

impl Args {
    /// The names of a pair of flags of which one is given.
    pub fn given(&self) -> Option<&'static str> {
        let first = (self.ram.is_some() || self.isa.is_some()).then_some("--ram and --isa");
        first.or(self.slot.map(|_| "--slot and --sector"))
    }

    /// The options for files of these lengths.
    pub fn options(&self, lens: [usize; 2]) -> Result<tsp::Options, Error> {
        let mut options = self.ram.map_or(tsp::Options::new(), |ram| tsp::Options::new().ram(ram));
        if let Some((slot, sector)) = self.slot.zip(self.sector) {
            options = options.slot(in_place::slot(slot, sector, lens)?);
        }
        Ok(self.isa.map_or(options, |name| {
            options.isa(match name {
                IsaName::None => None,
                IsaName::Thumb2 => Some(Isa::Thumb2),
                IsaName::Riscv => Some(Isa::RiscV),
                IsaName::Aarch64 => Some(Isa::Aarch64),
                IsaName::X86_64 => Some(Isa::X86_64),
            })
        }))
    }
}

/// What the summary says about a patch with this `header`.
pub fn remark(header: &Header) -> String {
    let Header { isa, load_address, is_big_endian, ram, .. } = *header;
    let code = isa.map_or("no instruction set".into(), |isa| isa.to_string());
    let order = if is_big_endian { ", big-endian" } else { "" };
    format!("; {code}{order}, load address {load_address:#x}, {ram} bytes of RAM")
}
