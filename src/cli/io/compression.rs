//! The kinds of compression, as first bytes and file names show them.

use std::fmt;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Compression {
    Gzip,
    Xz,
    Zstd,
    Bzip2,
}

impl Compression {
    /// The bytes that [`of`](Self::of) looks at.
    pub const MAGIC_LEN: usize = 10;

    /// The kind of the stream that starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        // A block, or the end of an empty stream. The letters before them could be any text's.
        let is_bzip2 = |rest: &[u8]| {
            [b"1AY&SY", b"\x17rE8P\x90"]
                .iter()
                .any(|next| rest.iter().zip(*next).all(|(a, b)| a == b))
        };
        match head {
            [0x1f, 0x8b, 0x08, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, which `pzstd` starts with.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if is_bzip2(rest) => Some(Self::Bzip2),
            _ => None,
        }
    }

    /// Whether `bytes` could be a stream of this kind that is cut before it can be recognised.
    pub fn may_start_with(self, bytes: &[u8]) -> bool {
        let magic: &[u8] = match self {
            Self::Gzip => b"\x1f\x8b",
            Self::Xz => b"\xfd7zXZ",
            Self::Zstd => b"\x28\xb5\x2f",
            Self::Bzip2 => b"BZh",
        };
        magic.starts_with(bytes)
    }

    /// The kind that the name of `path` promises.
    pub fn named(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "gz" | "gzip" | "bgz" | "bgzf" | "svgz" => Some(Self::Gzip),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            "bz2" | "bzip2" => Some(Self::Bzip2),
            _ => None,
        }
    }
}

/// A compression or an archive that we do not read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Packing {
    pub name: &'static str,
    extension: &'static str,
    magics: &'static [&'static [u8]],
}

impl Packing {
    const ALL: [Self; 6] = [
        Self::new("zip", "zip", &[b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"]),
        Self::new("7-Zip", "7z", &[b"7z\xbc\xaf\x27\x1c"]),
        Self::new("lzip", "lz", &[b"LZIP\x01"]),
        Self::new("LZ4", "lz4", &[b"\x04\x22\x4d\x18", b"\x02\x21\x4c\x18"]),
        // It has no magic. These are the settings of all presets, and the window's low bytes.
        Self::new("LZMA", "lzma", &[b"\x5d\0\0"]),
        Self::new("lzop", "lzo", &[b"\x89LZO\0"]),
    ];

    const fn new(
        name: &'static str,
        extension: &'static str,
        magics: &'static [&'static [u8]],
    ) -> Self {
        Self { name, extension, magics }
    }

    /// The kind of the file that starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.magics.iter().any(|magic| head.starts_with(magic)))
    }

    /// The kind that the name of `path` promises.
    pub fn named(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|kind| extension.eq_ignore_ascii_case(kind.extension))
    }
}

/// The extension of `path` before any suffix of compression, in lower case.
pub fn inner_extension(path: &Path) -> Option<String> {
    let has_suffix = Compression::named(path).is_some() || Packing::named(path).is_some();
    let name = if has_suffix { path.file_stem() } else { path.file_name() }?.to_string_lossy();
    name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase())
}

/// The name of the format, and of its program.
impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
        })
    }
}
