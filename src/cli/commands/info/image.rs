//! An image, by the length and the digest with which a `.tsp` patch names it.

use std::io::Write;

use anyhow::Result;

use crate::cli::commands::delta::images::Image;
use crate::cli::io::json::Object;
use crate::cli::io::output::Output;
use crate::set::Digest;

/// Describes the `image` in `file`. With `json`, it adds to that object and writes it.
pub fn write(image: &Image<'_>, file: &[u8], json: Option<Object>, out: &mut Output) -> Result<()> {
    let (bytes, digest) = (image.bytes(), Digest::of(image.bytes()));
    let is_whole_file = std::ptr::eq(bytes, file);
    let file_digest = if is_whole_file { digest } else { Digest::of(file) };
    if let Some(mut json) = json {
        image.describe("", &mut json);
        json.set_text("format", "image").set_digest("digest", digest);
        json.set("file_len", file.len()).set_digest("file_digest", file_digest);
        return Ok(write!(out, "{json}")?);
    }
    writeln!(out, "format:        image ({})", image.kind())?;
    writeln!(out, "image:         {} bytes, XXH64 {digest:016x}", bytes.len())?;
    if !is_whole_file {
        writeln!(out, "as raw bytes:  {} bytes, XXH64 {file_digest:016x}", file.len())?;
    }
    Ok(())
}
