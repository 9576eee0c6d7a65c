//! Bakes the library's tables into `OUT_DIR`.

mod schedule;
mod sparse;

use std::path::PathBuf;
use std::{env, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=tables");
    // A kernel gets its vector instructions only if it is inlined whole.
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has_vectors = features.split(',').any(|feature| matches!(feature, "sse2" | "neon"));
    if !has_vectors && env::var("OPT_LEVEL").is_ok_and(|level| level == "s" || level == "z") {
        println!("cargo::rustc-cfg=small");
    }
    let out = env::var_os("OUT_DIR").map(PathBuf::from);
    let out = out.ok_or_else(|| io::Error::other("OUT_DIR is not set: run this through cargo"))?;
    schedule::bake(&out)?;
    sparse::bake(&out)
}
