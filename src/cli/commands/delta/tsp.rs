//! The options of `diff` for our own format, and what it and `info` say about such a patch.

use super::{in_place, isa};
use crate::cli::commands::options;
use crate::cli::io::json::{Object, Quoted, or_null};
use crate::patch::Error;
use crate::tsp::{self, Header};

#[derive(clap::Args)]
pub struct Args {
    /// For tsp: all the memory that the patcher will need, from 2K [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = ram)]
    ram: Option<usize>,

    /// For tsp: the instruction set whose references are predicted [default: the one that is found]
    #[arg(long, value_enum, value_name = "NAME")]
    isa: Option<isa::Name>,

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
        Ok(self.isa.map_or(options, |name| options.isa(name.isa())))
    }
}

/// What the summary says about a patch with this `header`.
pub fn remark(header: &Header) -> String {
    let Header { isa, load_address, is_big_endian, ram, .. } = *header;
    let code = isa.map_or("no instruction set".into(), |isa| isa.to_string());
    let order = if is_big_endian { ", big-endian" } else { "" };
    format!("; {code}{order}, load address {load_address:#x}, {ram} bytes of RAM")
}

/// Adds the fields of a patch with this `header`.
pub fn describe(header: &Header, json: &mut Object) {
    json.set("big_endian", header.is_big_endian)
        .set_text("format", "tsp")
        .set("isa", or_null(header.isa.map(Quoted)))
        .set_text("isa_flag", isa::flag_of(header.isa))
        .set("load_address", header.load_address)
        .set_digest("new_digest", header.new_digest)
        .set("new_len", header.new_len)
        .set_digest("old_digest", header.old_digest)
        .set("old_len", header.old_len)
        .set("ram", header.ram)
        .set("version", header.version);
}
