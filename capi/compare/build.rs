//! Compiles the C99 patcher.

use std::error::Error;
use std::process::Command;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../c99");
    let mut build = cc::Build::new();
    for entry in fs::read_dir("../c99")? {
        build.files(Some(entry?.path()).filter(|path| path.extension() == Some("c".as_ref())));
    }
    build.std("c99").warnings_into_errors(true).opt_level(2);
    if env::var_os("CARGO_FEATURE_SANITIZE").is_some() {
        build.compiler("clang").debug(true);
        build.flag("-fsanitize=address,undefined,fuzzer-no-link").flag("-fno-sanitize-recover=all");
        // Tracing comparisons would take most of the time, and the Rust beside it makes the same ones.
        build.flag("-fno-sanitize-coverage=trace-cmp");
        // A nightly compiler that sanitizes the Rust too brings that library itself.
        if env::var_os("CARGO_CFG_SANITIZE").is_none() {
            link_sanitizers()?;
        }
    }
    Ok(build.try_compile("tausync_c99")?)
}

/// Stable Rust has no sanitizers, so clang's library serves. It has the handlers of UBSan too.
fn link_sanitizers() -> Result<(), Box<dyn Error>> {
    let folder = Command::new("clang").arg("--print-runtime-dir").output()?.stdout;
    println!("cargo::rustc-link-search=native={}", String::from_utf8(folder)?.trim());
    let arch = env::var("CARGO_CFG_TARGET_ARCH")?;
    println!("cargo::rustc-link-lib=static:+whole-archive,-bundle=clang_rt.asan-{arch}");
    Ok(())
}
