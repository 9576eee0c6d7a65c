//! Describes the board's memory to the linker, and writes the `.tsy` file that goes into flash.

#[path = "src/inputs.rs"]
#[allow(dead_code, reason = "only the stream is needed here")]
mod inputs;

use std::error::Error;
use std::io::Write;
use std::path::PathBuf;
use std::{env, fs};

use tausync::set::{Digest, FileWriter, Input, Set};
use tausync::{Bytes, Rule, Workspace, scan};

/// What `riscv-rt` calls the two regions. Nothing unwinds, so the tables for that need no flash.
const RISCV_NAMES: &str = r#"
REGION_ALIAS("REGION_TEXT", FLASH);
REGION_ALIAS("REGION_RODATA", FLASH);
REGION_ALIAS("REGION_DATA", RAM);
REGION_ALIAS("REGION_BSS", RAM);
REGION_ALIAS("REGION_HEAP", RAM);
REGION_ALIAS("REGION_STACK", RAM);
SECTIONS { /DISCARD/ : { *(.eh_frame) } }
"#;

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let (flash, ram, ram_len, names) = match env::var("TARGET")?.as_str() {
        "thumbv6m-none-eabi" => (0, 0x2000_0000_u32, "16K", ""), // microbit
        "thumbv7m-none-eabi" => (0, 0x2000_0000, "64K", ""),     // lm3s6965evb
        "riscv32imac-unknown-none-elf" => (0x8000_0000_u32, 0x8040_0000, "64K", RISCV_NAMES), // virt
        _ => return Err("build for one of the targets that ./run names".into()),
    };
    // `surface` is only linked, and is too large for any board.
    println!("cargo::rustc-link-arg-bin=surface=--defsym=never_run=1");
    // An image for the bootloader's slot is linked with the symbol `in_slot`.
    let origin = format!("{flash} + (DEFINED(in_slot) ? {} : 0)", inputs::BUNDLE_OFFSET);
    let flash = format!("FLASH : ORIGIN = {origin}, LENGTH = DEFINED(never_run) ? 4M : 256K");
    let memory =
        format!("MEMORY {{\n{flash}\nRAM : ORIGIN = {ram}, LENGTH = {ram_len}\n}}\n{names}");
    fs::write(out.join("memory.x"), memory)?;
    // `cortex-m-rt` looks here for the names of a device's interrupts, and the images use none.
    fs::write(out.join("device.x"), "")?;
    println!("cargo::rustc-link-search={}", out.display());
    if !names.is_empty() {
        println!("cargo::rustc-link-arg=-Tmemory.x");
    }
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rustc-link-arg=-Tdefmt.x");
    println!("cargo::rustc-check-cfg=cfg(next_release)");
    println!("cargo::rerun-if-changed=build.rs");

    let stream: Vec<u8> = (0..inputs::STREAM_LEN).map(inputs::stream_byte).collect();
    let (len, tau) = (stream.len() as u64, inputs::STORED_TAU);
    let positions = scan::positions(Bytes::new(&stream), tau)?.map(|position| position as u64);
    let set = Set::from_positions(positions, len, &mut Workspace::heap())?;
    let mut file = fs::File::create(out.join("stream.tsy"))?;
    let mut writer =
        FileWriter::new((tau as u64).try_into()?, Input::Raw, |part| file.write_all(part))?;
    writer.push(b"", len, Digest::of(&stream), Rule::Scan, &set)?;
    writer.finish()?;
    Ok(())
}
