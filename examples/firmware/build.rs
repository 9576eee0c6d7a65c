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

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let ram = match env::var("TARGET")?.as_str() {
        "thumbv6m-none-eabi" => "16K", // microbit
        "thumbv7m-none-eabi" => "64K", // lm3s6965evb
        _ => return Err("build for thumbv6m-none-eabi or thumbv7m-none-eabi, or use ./run".into()),
    };
    // `surface` is only linked, and is too large for either board.
    println!("cargo::rustc-link-arg-bin=surface=--defsym=never_run=1");
    let flash = "FLASH : ORIGIN = 0, LENGTH = DEFINED(never_run) ? 4M : 256K";
    let memory = format!("MEMORY {{\n{flash}\nRAM : ORIGIN = 0x20000000, LENGTH = {ram}\n}}\n");
    fs::write(out.join("memory.x"), memory)?;
    println!("cargo::rustc-link-search={}", out.display());
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rustc-link-arg=-Tdefmt.x");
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
