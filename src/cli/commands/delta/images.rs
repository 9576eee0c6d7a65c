//! `--input` and `--range`: how `diff`, `patch` and `info` get an image from a file.

use std::ops::Range;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::cli::commands::options;
use crate::cli::io::firmware::Firmware;
use crate::cli::io::json::{Object, Quoted, or_null};

/// The values of `--input`.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Reading {
    /// The file's bytes as they are
    Raw,
    /// The bytes that flash will hold, from ELF, Intel HEX, S-records, UF2 or a binary; of an MCUboot
    /// image, without its padding and trailer
    Firmware,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// How an image is read from its file [default: raw]
    #[arg(long, value_enum, value_name = "KIND")]
    pub input: Option<Reading>,

    /// For firmware: take only these addresses, as in 0x8000000..0x8040000 or 0x8000000+256K. The image
    /// starts at the first of them
    #[arg(long, value_name = "START..END", value_parser = range)]
    pub range: Option<Range<u64>>,
}

fn range(text: &str) -> Result<Range<u64>, String> {
    let number = |text: &str| {
        let text = text.trim().to_ascii_lowercase().replace('_', "");
        text.strip_prefix("0x").map_or_else(
            || options::with_unit(&text),
            |digits| u64::from_str_radix(digits, 16).ok(),
        )
    };
    let parse = |mark| {
        let (start, rest) = text.split_once(mark)?;
        let (start, rest) = (number(start)?, number(rest)?);
        Some(start..if mark == "+" { start.checked_add(rest)? } else { rest })
    };
    match ["..", "+", "-", ":"].into_iter().find_map(parse) {
        Some(range) if range.is_empty() => {
            Err("the range is empty: its end must be after its start".into())
        }
        Some(range) => Ok(range),
        None => {
            Err("expected START..END or START+SIZE, as in 0x8000000..0x8040000; END is left out"
                .into())
        }
    }
}

impl Args {
    /// Whether files are read as firmware, if `default` holds without `--input`.
    pub fn wants_firmware(&self, default: Reading) -> Result<bool> {
        let is_firmware = self.input.unwrap_or(default) == Reading::Firmware;
        ensure!(is_firmware || self.range.is_none(), "--range is for --input firmware; add that");
        Ok(is_firmware)
    }

    pub fn read<'a>(&self, file: &'a [u8], default: Reading) -> Result<Image<'a>> {
        Ok(if self.wants_firmware(default)? {
            Image::Firmware(Firmware::read(file, self.range.clone())?)
        } else {
            Image::Raw(file)
        })
    }
}

pub enum Image<'a> {
    Raw(&'a [u8]),
    Firmware(Firmware<'a>),
}

impl Image<'_> {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Raw(bytes) => bytes,
            Self::Firmware(firmware) => &firmware.bytes,
        }
    }

    fn firmware(&self) -> Option<&Firmware<'_>> {
        if let Self::Firmware(firmware) = self { Some(firmware) } else { None }
    }

    pub fn address(&self) -> Option<u64> {
        self.firmware()?.address
    }

    /// What a summary calls it.
    pub fn kind(&self) -> String {
        self.firmware().map_or("raw".into(), Firmware::kind)
    }

    /// Adds its fields, whose keys start with `prefix`.
    pub fn describe(&self, prefix: &str, json: &mut Object) {
        let [_, input] = self.firmware().map_or(["raw"; 2], |firmware| firmware.container.names());
        let version = self.firmware().and_then(|firmware| firmware.version);
        json.set_text(&format!("{prefix}input"), input)
            .set(&format!("{prefix}len"), self.bytes().len())
            .set(&format!("{prefix}address"), or_null(self.address()))
            .set(&format!("{prefix}mcuboot_version"), or_null(version.map(Quoted)));
    }
}
