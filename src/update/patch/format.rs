//! The kinds of patch, and the bytes that each starts with.

use crate::update::tsp::Header;

pub(super) const BSDIFF_MAGIC: &[u8; 8] = b"BSDIFF40";

/// In detools, this first byte means a sequential patch that is compressed with heatshrink.
pub(super) const DETOOLS_KIND: u8 = 0x04;

pub(super) const ESP_MAGIC: [u8; 4] = 0xfccd_de10_u32.to_le_bytes();

/// A kind of patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Format {
    /// BSDIFF40, which `bspatch` applies. It checks neither file.
    Bsdiff,
    /// The sequential patch of detools, with heatshrink. It checks neither file.
    Detools,
    /// That patch after the header which Espressif's example of delta updates wants. The old file
    /// must be an application image, and the header names it.
    Esp,
    /// [Our own](crate::tsp), which is the smallest for programs and checks both files.
    Tsp,
}

impl Format {
    /// The format that the first bytes of `patch` name, if it is one of these.
    pub fn of(patch: &[u8]) -> Option<Self> {
        let starts: [(&[u8], _); 4] = [
            (BSDIFF_MAGIC, Self::Bsdiff),
            (&[DETOOLS_KIND], Self::Detools),
            (&ESP_MAGIC, Self::Esp),
            (&Header::MAGIC, Self::Tsp),
        ];
        starts.into_iter().find_map(|(start, format)| patch.starts_with(start).then_some(format))
    }
}
