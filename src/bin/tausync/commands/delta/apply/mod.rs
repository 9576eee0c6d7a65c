//! Applying a patch of any format. Nothing in a patch is trusted, and none gets more than 16 MiB of memory.
//!
//! The `patch` fuzzer includes this folder, so of the command it uses only `decoding` and `esp`.

pub mod bsdiff;
pub mod detools;
mod rebuild;
mod tsp;

use std::io::Write;

use anyhow::{Result, bail};
use tausync::tsp::Header;

use super::esp;

/// Formats that we do not apply: their first bytes, their name, and a program that does.
const FOREIGN: [(&[u8], &str, &str); 7] = [
    (b"ENDSLEY/BSDIFF43", "BSDIFF43", "Matthew Endsley's bspatch"),
    (b"BSDIFF43", "BSDIFF43", "Matthew Endsley's bspatch"),
    (b"BSDF2", "BSDF2", "Android's bspatch"),
    (b"\xd6\xc3\xc4", "VCDIFF", "'xdelta3 -d'"),
    (b"HDIFF", "HDiffPatch", "hpatchz"),
    (b"hI", "HPatchLite (HDiffPatch)", "hpatchi"),
    (b"rs\x026", "rdiff", "'rdiff patch'"),
];

const KNOWN: &str = ".tsp, BSDIFF40, and the sequential patch of detools with heatshrink, bare or after \
                     Espressif's header";

/// Writes the new file to `out`. Gives its size, and what a summary calls the patch.
pub fn apply(old: &[u8], patch: &[u8], out: &mut impl Write) -> Result<(u64, &'static str)> {
    if patch.starts_with(bsdiff::MAGIC) {
        Ok((bsdiff::apply(old, patch, out)?, "a BSDIFF40 patch"))
    } else if patch.starts_with(&Header::MAGIC) {
        Ok((tsp::apply(old, patch, out)?, "a .tsp patch"))
    } else if patch.starts_with(&esp::MAGIC) {
        Ok((detools::apply(old, esp::body(old, patch)?, out)?, "an ESP patch"))
    } else if patch.starts_with(&[detools::KIND]) {
        Ok((detools::apply(old, patch, out)?, "a detools patch"))
    } else if let Some((_, name, program)) = FOREIGN.iter().find(|one| patch.starts_with(one.0)) {
        bail!("its format is {name}, which {program} applies; this command takes {KNOWN}")
    } else {
        bail!("it is no patch of a format that this command takes: {KNOWN}")
    }
}
