//! The header of the library, and that of the C99 patcher. Both come from `capi/src`, so they agree.

use std::path::Path;

use cbindgen::{Builder, Config};

use crate::Result;

const C99_TOP: &str = "\
/*
 * tausync's patcher in C99: applies .tsp patches in two slots or in one. These declarations are
 * the same as in the header of the whole library, so a program can link either.
 *
 * Generated from capi/src by `capi/run --update-header`. Do not edit.
 *
 * Memory. The patcher never allocates. Each object lives in memory that you give it, at a multiple
 * of tausync_align(). Leave that memory alone, and where it is, while you use the object. To dispose
 * of an object, reuse the memory. No two buffers of one call may overlap, unless both are const.
 *
 * Errors. Functions return TAUSYNC_OK or a negative code, and leave their outputs alone on an
 * error unless they say otherwise. Null pointers, short or misaligned memory and objects of the
 * wrong kind are refused. A buffer of length 0 may be null. Other pointers must be valid for the
 * length that comes with them. Images must be under 1 GiB, and areas of flash under 2 GiB.
 */";

/// Writes `tausync.h` and `c99.h` into the folder `out`.
pub fn write(out: &Path) -> Result {
    let capi = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let generate = |config, modules: &[&str], name| -> Result {
        let sources = modules.iter().map(|module| capi.join(format!("src/{module}.rs")));
        let builder = sources.fold(Builder::new().with_config(config), Builder::with_src);
        builder.generate()?.write_to_file(out.join(name));
        Ok(())
    };
    let mut config = Config::from_file(capi.join("cbindgen.toml"))?;
    generate(config.clone(), &["lib"], "tausync.h")?;

    config.header = Some(C99_TOP.into());
    config.after_includes = Some("\n#include <stddef.h>\n#include <stdint.h>".into());
    config.export.exclude =
        ["TAUSYNC_ZERO_TAU", "TAUSYNC_NOT_FOUND", "TAUSYNC_NOT_TSY"].map(String::from).into();
    generate(config, &["status", "memory", "patcher", "steps", "updater"], "c99.h")
}
