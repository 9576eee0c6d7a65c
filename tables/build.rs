//! Chooses the code that suits the target, and bakes the library's tables into `OUT_DIR`.

mod pairs;
mod schedule;
mod sparse;

use std::path::PathBuf;
use std::{env, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=tables");
    choose_code()?;
    let out = env::var_os("OUT_DIR").map(PathBuf::from);
    let out = out.ok_or_else(|| io::Error::other("OUT_DIR is not set: run this through cargo"))?;
    pairs::bake(&out)?;
    schedule::bake(&out)?;
    sparse::bake(&out)
}

/// Sets the library's `cfg` flags.
///
/// | Flag | Set when | Turns on |
/// |---|---|---|
/// | `roomy_stack` | the target has SSE2 or NEON, and so is no kernel or firmware | larger batches |
/// | `vectors` | we also have a back end for it | the vector back ends, and the searches that need them |
/// | `small` | it has neither, and is optimised for size | no forced inlining or unrolling, and fewer searches |
/// | `no_avx512` | this is a debug build of the command, for this machine, which lacks AVX-512 | a quicker build, with no kernels for it |
///
/// To test the other targets' code on this one, set `TAUSYNC_CODE` to `no-vectors` or to `small`.
fn choose_code() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=TAUSYNC_CODE");
    let setting = |key: &str| env::var(key).unwrap_or_default();
    let features = setting("CARGO_CFG_TARGET_FEATURE");
    let has_simd = features.split(',').any(|feature| matches!(feature, "sse2" | "neon"));
    let (roomy_stack, small) = match &*setting("TAUSYNC_CODE") {
        "" => (has_simd, !has_simd && matches!(&*setting("OPT_LEVEL"), "s" | "z")),
        "no-vectors" => (false, false),
        "small" => (false, true),
        _ => {
            return Err(io::Error::other("TAUSYNC_CODE must be no-vectors or small, if it is set"));
        }
    };
    let vectors = roomy_stack
        && matches!(&*setting("CARGO_CFG_TARGET_ARCH"), "x86_64" | "aarch64")
        && setting("CARGO_CFG_TARGET_ENDIAN") == "little";
    let no_avx512 = env::var_os("CARGO_FEATURE_CLI").is_some()
        && setting("PROFILE") == "debug"
        && setting("TARGET") == setting("HOST")
        && !host_has_avx512();
    for (flag, is_set) in [
        ("roomy_stack", roomy_stack),
        ("vectors", vectors),
        ("small", small),
        ("no_avx512", no_avx512),
    ] {
        println!("cargo::rustc-check-cfg=cfg({flag})");
        if is_set {
            println!("cargo::rustc-cfg={flag}");
        }
    }
    Ok(())
}

fn host_has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    false
}
