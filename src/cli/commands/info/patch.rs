//! The header of a `.tsp` patch. Its body cannot be checked without the old file.

use std::fmt::Display;
use std::io::Write;

use anyhow::Result;

use super::json::{Quoted, or_null};
use crate::cli::io::output::Output;
use crate::tsp::Header;

/// Describes a patch of `len` bytes.
pub fn write(header: &Header, len: usize, is_json: bool, out: &mut Output) -> Result<()> {
    let Header { version, old_len, new_len, ram, load_address, is_big_endian, .. } = *header;
    let [old_digest, new_digest] =
        [header.old_digest, header.new_digest].map(|digest| format!("{digest:016x}"));
    let isa = header.isa.map(|isa| isa.to_string());
    if is_json {
        let fields: [(_, &dyn Display); _] = [
            ("big_endian", &is_big_endian),
            ("format", &Quoted("tsp")),
            ("isa", &or_null(isa.map(Quoted))),
            ("load_address", &load_address),
            ("new_digest", &Quoted(new_digest)),
            ("new_len", &new_len),
            ("old_digest", &Quoted(old_digest)),
            ("old_len", &old_len),
            ("patch_len", &len),
            ("ram", &ram),
            ("version", &version),
        ];
        let lines = fields.map(|(key, value)| format!("  \"{key}\": {value}"));
        return Ok(writeln!(out, "{{\n{}\n}}", lines.join(",\n"))?);
    }
    let order = if is_big_endian { "big" } else { "little" };
    writeln!(out, "format:        .tsp patch, version {version}")?;
    writeln!(out, "size:          {len} bytes")?;
    writeln!(out, "old:           {old_len} bytes, XXH64 {old_digest}")?;
    writeln!(out, "new:           {new_len} bytes, XXH64 {new_digest}")?;
    writeln!(out, "ram:           {ram} bytes")?;
    writeln!(out, "instructions:  {}", isa.as_deref().unwrap_or("none"))?;
    Ok(writeln!(out, "load address:  {load_address:#x}, with {order}-endian pointers")?)
}
