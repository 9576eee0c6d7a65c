//! Bakes the library's tables into `OUT_DIR`.

mod pairs;
mod schedule;
mod sparse;

use std::path::PathBuf;
use std::{env, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=tables");
    // A kernel gets its vector instructions only if it is inlined whole.
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has_vectors = features.split(',').any(|feature| matches!(feature, "sse2" | "neon"));
    let arch = ["ARCH", "ENDIAN"].map(|key| env::var(format!("CARGO_CFG_TARGET_{key}")));
    let has_back_end = has_vectors
        && matches!(
            arch.each_ref().map(|key| key.as_deref()),
            [Ok("x86_64" | "aarch64"), Ok("little")]
        );
    println!("cargo::rustc-check-cfg=cfg(vectors)");
    if has_back_end {
        println!("cargo::rustc-cfg=vectors");
    }
    if !has_vectors && env::var("OPT_LEVEL").is_ok_and(|level| level == "s" || level == "z") {
        println!("cargo::rustc-cfg=small");
    }
    let out = env::var_os("OUT_DIR").map(PathBuf::from);
    let out = out.ok_or_else(|| io::Error::other("OUT_DIR is not set: run this through cargo"))?;
    pairs::bake(&out)?;
    schedule::bake(&out)?;
    sparse::bake(&out)
}
