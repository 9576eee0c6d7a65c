//! A build's file as the bytes that flash will hold: ELF, Intel HEX, S-records, UF2 or a binary, and of
//! an MCUboot image only what is signed.

mod elf;
pub mod mcuboot;
mod pieces;
pub mod records;
mod uf2;

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::input::is_text;
use mcuboot::Version;
use records::Records;

/// The kind of a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Binary,
    Elf,
    IntelHex,
    SRecords,
    Uf2,
}

impl Container {
    pub fn of(file: &[u8]) -> Self {
        match Records::of(file) {
            _ if file.starts_with(elf::MAGIC) => Self::Elf,
            _ if file.starts_with(uf2::MAGIC) => Self::Uf2,
            Some(Records::IntelHex) => Self::IntelHex,
            Some(Records::S) => Self::SRecords,
            Some(Records::TiTxt) | None => Self::Binary,
        }
    }

    /// What people call it, and what JSON does.
    pub fn names(self) -> [&'static str; 2] {
        match self {
            Self::Binary => ["binary", "binary"],
            Self::Elf => ["ELF", "elf"],
            Self::IntelHex => ["Intel HEX", "ihex"],
            Self::SRecords => ["S-records", "srec"],
            Self::Uf2 => ["UF2", "uf2"],
        }
    }
}

pub struct Firmware<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub container: Container,
    /// That of the first byte. A binary has none.
    pub address: Option<u64>,
    /// Only an MCUboot image has one.
    pub version: Option<Version>,
}

impl<'a> Firmware<'a> {
    /// The image in `file`. With a `range` of addresses it starts with that, and has no byte beyond.
    pub fn read(file: &'a [u8], range: Option<Range<u64>>) -> Result<Self> {
        let container = Container::of(file);
        let pieces = match container {
            Container::Binary => return Self::of_binary(file, range),
            Container::Elf => elf::pieces(file)?,
            Container::IntelHex => records::intel_hex(file)?,
            Container::SRecords => records::s_records(file)?,
            Container::Uf2 => uf2::pieces(file)?,
        };
        let (address, mut bytes) = pieces::join(pieces, range)?;
        let (len, version) = mcuboot::signed_part(&bytes)?;
        bytes.truncate(len);
        Ok(Self { bytes: bytes.into(), container, address: Some(address), version })
    }

    fn of_binary(file: &'a [u8], range: Option<Range<u64>>) -> Result<Self> {
        ensure!(!file.is_empty(), "it is empty; build or copy it again");
        ensure!(
            !is_text(file),
            "it is text, but neither Intel HEX nor S-records; convert it to a binary"
        );
        let (len, version) = mcuboot::signed_part(file)?;
        ensure!(
            range.is_none_or(|range| len as u64 <= range.end - range.start),
            "a binary has no addresses to choose from, and its {len} bytes do not fit the range; cut out the application"
        );
        Ok(Self { bytes: file[..len].into(), container: Container::Binary, address: None, version })
    }

    /// What a summary calls it.
    pub fn kind(&self) -> String {
        let [container, _] = self.container.names();
        let address = self.address.map(|address| format!(" at {address:#x}")).unwrap_or_default();
        let version =
            self.version.map(|version| format!(", MCUboot {version}")).unwrap_or_default();
        format!("{container}{address}{version}")
    }
}
