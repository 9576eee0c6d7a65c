//! The Rust side of `run`. In the folder that it is given it writes the headers, the inputs of the
//! C programs, and the answers that the Rust interface gives for them.

mod headers;
#[allow(dead_code)]
#[path = "../../../tests/tsp"]
mod updates {
    mod fields;
    pub mod programs;
}

use std::error::Error;
use std::fmt::{Display, Write as _};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tausync::set::{Digest, FileWriter, Input, Set};
use tausync::tsp::in_place::Sectors;
use tausync::{Bytes, Dna, Index, Method, Rule, Workspace, bitscan, canonical, chunk, scan, tsp};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const TAU: usize = 48;

fn main() -> Result {
    let out = PathBuf::from(env::args_os().nth(1).ok_or("usage: host FOLDER")?);
    headers::write(&out)?;

    let text = text();
    let index = Index::new(Bytes::new(&text))?;
    let scanned: Vec<usize> = scan::positions(Bytes::new(&text), TAU)?.collect();
    let thin = index.sync_set(TAU)?.into_vec();
    let classic = index.sync_set_with(TAU, Method::Classic)?.into_vec();
    let file = stored(&text, [("", Rule::Scan, &scanned), ("second", Rule::Thin, &thin)])?;

    let mut fixture = format!("#define TAU {TAU}\n#define DIGEST {}u\n", Digest::of(&text));
    fixture += &(array("uint8_t TEXT", &text) + &array("uint8_t TSY", &file));
    for (name, positions) in [("SCANNED", &scanned), ("THIN", &thin), ("CLASSIC", &classic)] {
        fixture += &array(&format!("uint64_t {name}"), positions);
    }
    fs::write(out.join("fixture.h"), fixture + &dna_and_chunks(&text)? + &update(&out)?)?;

    fs::write(out.join("goldens.h"), goldens()?)?;

    let mut printed = format!("scan, tau {TAU}: {} positions\n", scanned.len());
    for tau in [TAU, 4 * TAU] {
        let set = index.sync_set(tau)?.into_vec();
        writeln!(printed, "index, tau {tau}: {} positions, from {}", set.len(), set[0])?;
    }
    let middle = text.len() / 2;
    let rank = scanned.partition_point(|&member| member < middle);
    writeln!(printed, "stored: {rank} members lie below {middle}; the next is {}", scanned[rank])?;
    fs::write(out.join("example.txt"), printed)?;
    fs::write(out.join("text.bin"), text)?;
    Ok(fs::write(out.join("text.tsy"), file)?)
}

/// The files for the examples of updates, and the fixtures of the tests of patches.
fn update(out: &Path) -> Result<String> {
    let [old, new] = updates::programs::rough_releases(updates::programs::MACHINES[0], 1);
    let patch = tsp::diff(&old, &new, tsp::Options::new().ram(4096))?;
    let slot = Sectors::new(old.len().max(new.len()) + 8 * 1024, 1024).ok_or("no slot")?;
    let in_place = tsp::diff(&old, &new, tsp::Options::new().ram(4096).slot(slot))?;
    let mut fixture = format!("#define SLOT_SIZE {}\n", slot.size());
    let digests: Vec<_> = (0..200).map(|len| format!("{}u", Digest::of(&old[..len]))).collect();
    fixture += &array("uint64_t PREFIX_DIGESTS", &digests);
    for (name, bytes) in [("OLD", old), ("NEW", new), ("PATCH", patch), ("SLOT_PATCH", in_place)] {
        fixture += &array(&format!("uint8_t {name}"), &bytes);
        fs::write(out.join(name), bytes)?;
    }
    Ok(fixture)
}

/// The fixtures of `tests/goldens.c`.
fn goldens() -> Result<String> {
    use updates::programs::{MACHINES, rough_releases};

    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/tsp/golden");
    let mut fixture = array("uint8_t JOURNAL", &fs::read(folder.join("journal"))?);
    let mut rows = Vec::new();
    for (name, machine) in
        ["0", "1", "2", "3", "4", "journal"].into_iter().zip(MACHINES.iter().cycle())
    {
        let ([old, new], patch) =
            (rough_releases(*machine, 1), fs::read(folder.join(format!("{name}.tsp")))?);
        rows.push(format!(
            "{{OLD_{name}, NEW_{name}, PATCH_{name}, {}, {}}}",
            old.len(),
            patch.len()
        ));
        for (part, bytes) in [("OLD", old), ("NEW", new), ("PATCH", patch)] {
            fixture += &array(&format!("uint8_t {part}_{name}"), &bytes);
        }
    }
    fixture += "struct golden { const uint8_t *old, *new, *patch; size_t old_len, patch_len; };\n";
    Ok(fixture + &array("struct golden GOLDENS", &rows))
}

/// The fixtures of `tests/kinds.c`.
fn dna_and_chunks(text: &[u8]) -> Result<String> {
    let letters: Vec<u8> = text.iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect();
    let mut packed = vec![0; Dna::packed_len(letters.len())];
    let dna = Dna::from_letters(&letters, &mut packed)?;
    let key = canonical::key(dna, 100, TAU).ok_or("the text is too short")?;
    let strand = if key.strand == canonical::Strand::Forward { 1 } else { -1 };
    let mut fixture = format!("#define HASH {}u\n#define STRAND {strand}\n", key.hash);
    for (name, positions) in [
        ("DNA_SCANNED", scan::positions(dna, TAU)?.collect()),
        ("DNA_THIN", Index::new(dna)?.sync_set(TAU)?.into_vec()),
        ("CANONICAL", canonical::positions(dna, TAU)?.collect()),
        ("BITSCAN", bitscan::positions(Bytes::new(&letters), TAU)?.collect()),
        ("DNA_BITSCAN", bitscan::positions(dna, TAU)?.collect()),
        ("BITSCAN_CANONICAL", bitscan::canonical::positions(dna, TAU)?.collect()),
        ("ENDS", chunk::ends(text, 0, chunk::Bounds::around(128)?).collect()),
    ] {
        fixture += &array(&format!("uint64_t {name}"), &positions);
    }
    Ok(fixture + &array("uint8_t LETTERS", &letters))
}

/// Numerals, with runs of growing length and period between them.
fn text() -> Vec<u8> {
    let mut text = String::new();
    for number in 0..1500_usize {
        text += &number.pow(3).to_string();
        if number % 50 == 0 {
            text += &"-=+~"[..1 + number / 400].repeat(number / 5);
        }
    }
    text.into()
}

fn stored(text: &[u8], records: [(&str, Rule, &[usize]); 2]) -> Result<Vec<u8>> {
    let (mut bytes, len) = (Vec::new(), text.len() as u64);
    let tau = (TAU as u64).try_into()?;
    let mut writer = FileWriter::new(tau, Input::Raw, |part| bytes.write_all(part))?;
    for (name, rule, positions) in records {
        let positions = positions.iter().map(|&position| position as u64);
        let set = Set::from_positions(positions, len, &mut Workspace::heap())?;
        writer.push(name.as_bytes(), len, Digest::of(text), rule, &set)?;
    }
    writer.finish()?;
    Ok(bytes)
}

fn array(declaration: &str, items: &[impl Display]) -> String {
    let items: Vec<String> = items.iter().map(ToString::to_string).collect();
    format!("static const {declaration}[] = {{{}}};\n", items.join(","))
}
