//! The host's side of `run`: `decode IMAGE LOG` prints an image's log, and `expect NAME` prints
//! what the image of that name must log. `bundle OLD NEW FILE` writes what the `patcher` image reads,
//! and prints what it must log. `areas OLD NEW FOLDER` writes the files that are the bootloader's flash.
//!
//! The host takes other routes than the device: whole texts, the heap, no tables, and plain lists
//! for rank and select. It also checks each set against the definition.

#[path = "../../src/inputs.rs"]
#[allow(dead_code, reason = "some concern only the device")]
mod inputs;

use std::error::Error;
use std::{env, fmt, fs};

use defmt_decoder::Table;
use inputs::{
    INDEX_TAUS, LARGE_TAU, LEAN_SETS, LONG_TEXT, RANK_STEP, SCAN_TAU, STORED_TAU, STREAM_LEN, TEXT,
    Tally, noise_byte, stream_byte,
};
use tausync::sparse::{self, Plain, Writer};
use tausync::{Bytes, Index, Method, Text, Workspace, bitscan, scan, tsp, verify};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["decode", image, log] => decode(&fs::read(image)?, &fs::read(log)?),
        ["expect", "scanner"] => expect_scan(),
        ["expect", "bitscan"] => expect_bitscan::<8>(SCAN_TAU, stream_byte),
        ["expect", "bitscan_noise"] => expect_bitscan::<8>(SCAN_TAU, noise_byte),
        ["expect", "bitscan_512"] => expect_bitscan::<8>(LARGE_TAU, stream_byte),
        ["expect", "bitscan_dna"] => expect_bitscan::<2>(SCAN_TAU, noise_byte),
        ["expect", "engine"] => expect_scan().and(expect_index()).and(expect_stored_set()),
        ["expect", "lean"] => expect_lean(),
        ["expect", "transducer"] => expect_encodings(),
        ["bundle", old, new, file] => bundle(&fs::read(old)?, &fs::read(new)?, file),
        ["areas", old, new, folder] => areas(&fs::read(old)?, &fs::read(new)?, folder),
        _ => Err("usage: see the top of host/src/main.rs".into()),
    }
}

fn decode(image: &[u8], mut log: &[u8]) -> Result {
    let table = Table::parse(image)?.ok_or("the image has no defmt table")?;
    while !log.is_empty() {
        let (frame, used) = table.decode(log)?;
        println!("{}", frame.display_message());
        log = &log[used..];
    }
    Ok(())
}

fn bundle(old: &[u8], new: &[u8], file: &str) -> Result {
    let patch = tsp::diff(old, new, tsp::Options::new().ram(inputs::PATCH_RAM))?;
    let isa = tsp::Header::parse(&patch)?.isa.ok_or("the patch predicts no instructions")?;
    eprintln!("a patch of {} bytes for {isa}", patch.len());
    let lens = [old.len() as u32, patch.len() as u32].map(u32::to_le_bytes);
    fs::write(file, [lens.as_flattened(), old, &patch].concat())?;
    println!("update of {} bytes: {}", new.len(), Tally::of(new.iter().map(|&byte| byte.into())));
    Ok(())
}

fn areas(old: &[u8], new: &[u8], folder: &str) -> Result {
    let patch = tsp::diff(old, new, tsp::Options::new().ram(inputs::PATCH_RAM).slot(inputs::SLOT))?;
    for (name, start, len) in [
        ("slot", old, inputs::SLOT.size()),
        ("patch", &patch, inputs::PATCH_AREA),
        ("journal", &[], inputs::JOURNAL.size()),
    ] {
        let rest = len.checked_sub(start.len()).ok_or("an area is too small")?;
        fs::write(format!("{folder}/{name}"), [start, &vec![0xff; rest]].concat())?;
    }
    Ok(())
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} values, hash {:08x}", self.count, self.hash)
    }
}

fn verified(text: &[u8], tau: usize, positions: Vec<usize>) -> Result<Vec<u64>> {
    verify(Bytes::new(text), tau, &positions, Workspace::heap())?;
    Ok(positions.into_iter().map(|position| position as u64).collect())
}

fn scan_stream(tau: usize) -> Result<Vec<u64>> {
    let stream: Vec<u8> = (0..STREAM_LEN).map(stream_byte).collect();
    verified(&stream, tau, scan::positions(Bytes::new(&stream), tau)?.collect())
}

fn expect_scan() -> Result {
    println!("scan of {STREAM_LEN} bytes: {}", Tally::of(scan_stream(SCAN_TAU)?));
    Ok(())
}

fn expect_bitscan<const BITS: u32>(tau: usize, make: fn(u32) -> u8) -> Result {
    let stream: Vec<u8> = (0..STREAM_LEN).map(make).collect();
    let text = Text::<BITS>::from_packed(&stream, 8 * stream.len() / BITS as usize)?;
    let positions: Vec<_> = bitscan::positions(text, tau)?.collect();
    verify(text, tau, &positions, Workspace::heap())?;
    let found = Tally::of(positions.into_iter().map(|position| position as u64));
    println!("scan of {} symbols: {found}", text.len());
    Ok(())
}

/// Prints a set of a full index, and gives its positions.
fn expect_set(text: &[u8], tau: usize, method: Method) -> Result<Vec<u64>> {
    let index = Index::new(Bytes::new(text))?;
    let set = index.sync_set_with(tau, method)?;
    let (rule, positions) = (set.rule(), verified(text, tau, set.into_vec())?);
    println!("index, tau {tau}, rule {rule:?}: {}", Tally::of(positions.clone()));
    Ok(positions)
}

fn expect_lean() -> Result {
    LEAN_SETS
        .into_iter()
        .try_for_each(|(tau, method)| expect_set(&LONG_TEXT, tau, method).map(drop))
}

fn expect_encodings() -> Result {
    for tau in INDEX_TAUS {
        let encoded =
            Index::new(Bytes::new(&TEXT))?.encode(tau, Method::Classic, Writer::heap())?;
        let bytes = Tally::of(encoded.encoding().bytes().iter().map(|&byte| byte.into()));
        println!("tau {tau} in {} bits: {bytes}", encoded.encoding().bits());
    }
    Ok(())
}

fn expect_index() -> Result {
    let encode = |tau, method| -> Result<_> {
        Ok(Writer::heap().encode_positions(expect_set(&TEXT, tau, method)?, TEXT.len() as u64)?)
    };
    let sets = [encode(INDEX_TAUS[0], Method::Classic)?, encode(INDEX_TAUS[1], Method::Thin)?];
    let zipped = sparse::zip(Plain, sets.each_ref().map(|set| set.encoding()), Writer::heap())?;
    let bytes = Tally::of(zipped.bytes().iter().map(|&byte| byte.into()));
    println!("zip into {} bits: {bytes}", zipped.bits());
    Ok(())
}

fn expect_stored_set() -> Result {
    let members = scan_stream(STORED_TAU)?;
    let rank = |position| members.partition_point(|&member| member < position) as u64;
    println!("rank: {}", Tally::of((0..u64::from(STREAM_LEN)).step_by(RANK_STEP).map(rank)));
    println!("select: {}", Tally::of(members));
    Ok(())
}
