//! The header of a `.tsp` patch. Its body cannot be checked without the old file.

use std::io::Write;

use anyhow::Result;

use crate::cli::commands::delta::tsp;
use crate::cli::io::json::Object;
use crate::cli::io::output::Output;
use crate::tsp::Header;

/// Describes a patch of `len` bytes. With `json`, it adds to that object and writes it.
pub fn write(header: &Header, len: usize, json: Option<Object>, out: &mut Output) -> Result<()> {
    if let Some(mut json) = json {
        tsp::describe(header, json.set("patch_len", len));
        return Ok(write!(out, "{json}")?);
    }
    let Header { version, old_len, new_len, ram, load_address, is_big_endian, .. } = *header;
    let [old_digest, new_digest] =
        [header.old_digest, header.new_digest].map(|digest| format!("{digest:016x}"));
    let isa = header.isa.map(|isa| isa.to_string());
    let order = if is_big_endian { "big" } else { "little" };
    writeln!(out, "format:        .tsp patch, version {version}")?;
    writeln!(out, "size:          {len} bytes")?;
    writeln!(out, "old:           {old_len} bytes, XXH64 {old_digest}")?;
    writeln!(out, "new:           {new_len} bytes, XXH64 {new_digest}")?;
    writeln!(out, "ram:           {ram} bytes")?;
    writeln!(out, "instructions:  {}", isa.as_deref().unwrap_or("none"))?;
    Ok(writeln!(out, "load address:  {load_address:#x}, with {order}-endian pointers")?)
}
