//! Writers of the files that builds give, and a model of the flash that they describe.

use std::collections::BTreeMap;

/// An address, and the bytes from there on.
pub type Section = (u32, Vec<u8>);

type Writer = fn(&[Section]) -> Vec<u8>;

pub const WRITERS: [Writer; 5] = [intel_hex, s_records, uf2, elf, bare_elf];

/// What flash holds from `start`, or from the first byte, up to the last one before `end`.
pub fn flash(sections: &[Section], start: Option<u64>, end: u64) -> Vec<u8> {
    let cells = sections
        .iter()
        .flat_map(|(address, bytes)| (u64::from(*address)..).zip(bytes.iter().copied()));
    let cells: BTreeMap<_, _> =
        cells.filter(|&(address, _)| (start.unwrap_or(0)..end).contains(&address)).collect();
    let (Some(&first), Some(&last)) = (cells.keys().next(), cells.keys().last()) else {
        return Vec::new();
    };
    (start.unwrap_or(first)..=last)
        .map(|address| cells.get(&address).copied().unwrap_or(0xff))
        .collect()
}

fn records(sections: &[Section], len: usize) -> impl Iterator<Item = (u32, &[u8])> {
    sections.iter().flat_map(move |(address, bytes)| {
        (0..).step_by(len).zip(bytes.chunks(len)).map(move |(at, part)| (address + at, part))
    })
}

/// A line whose bytes add up to `sum`.
fn line(start: &str, bytes: &[u8], sum: u8) -> String {
    let checksum = bytes.iter().fold(sum, |sum, byte| sum.wrapping_sub(*byte));
    bytes
        .iter()
        .chain([&checksum])
        .fold(start.to_owned(), |line, byte| line + &format!("{byte:02X}"))
        + "\r\n"
}

pub fn intel_hex(sections: &[Section]) -> Vec<u8> {
    let mut text = String::new();
    for (address, bytes) in records(sections, 32) {
        let [a, b, c, d] = address.to_be_bytes();
        text += &line(":", &[2, 0, 0, 4, a, b], 0);
        text += &line(":", &[&[bytes.len() as u8, c, d, 0], bytes].concat(), 0);
    }
    (text + ":00000001FF\r\n").into()
}

pub fn s_records(sections: &[Section]) -> Vec<u8> {
    let mut text = line("S0", b"\x05\0\0\xff\xfe", 255);
    for (address, bytes) in records(sections, 20) {
        text += &line(
            "S3",
            &[&[bytes.len() as u8 + 5], &address.to_be_bytes()[..], bytes].concat(),
            255,
        );
    }
    let [high, low] = (records(sections, 20).count() as u16).to_be_bytes();
    (text + &line("S5", &[3, high, low], 255)).into()
}

fn words(words: impl IntoIterator<Item = u32>) -> impl Iterator<Item = u8> {
    words.into_iter().flat_map(u32::to_le_bytes)
}

pub fn uf2(sections: &[Section]) -> Vec<u8> {
    let (mut file, count) = (Vec::new(), records(sections, 256).count() as u32);
    for (index, (address, bytes)) in (0..).zip(records(sections, 256)) {
        file.extend(words([
            0x0a32_4655,
            0x9e5d_5157,
            0x2000,
            address,
            bytes.len() as u32,
            index,
            count,
            7,
        ]));
        file.extend(bytes.iter().chain(&[0; 476]).take(476));
        file.extend(words([0x0ab1_6f30]));
    }
    file
}

/// For 32-bit Arm. Section n is called `.sn`, runs in RAM, and has a segment of its own.
pub fn elf(sections: &[Section]) -> Vec<u8> {
    let count = sections.len() as u32;
    let (first_section, first_name) = (52 + 32 * count, 52 + 32 * count + 40 * (count + 2));
    let names: String = (0..count).map(|number| format!(".s{number:x}\0")).collect();
    let mut file = b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0".to_vec();
    file.extend(words([
        2 | 40 << 16,
        1,
        0,
        52,
        first_section,
        0,
        52 | 32 << 16,
        count | 40 << 16,
        (count + 2) | (count + 1) << 16,
    ]));
    let (mut headers, mut offset) = (vec![0; 40], first_name + names.len() as u32);
    for (number, (address, bytes)) in (0..).zip(sections) {
        let (len, running) = (bytes.len() as u32, 0x2000_0000 + offset);
        file.extend(words([1, offset, running, *address, len, len + 64, 5, 1]));
        headers.extend(words([4 * number, 1, 2, running, offset, len, 0, 0, 1, 0]));
        offset += len;
    }
    headers.extend(words([0, 3, 0, 0, first_name, names.len() as u32, 0, 0, 1, 0]));
    file.extend(
        headers.iter().chain(names.as_bytes()).chain(sections.iter().flat_map(|(_, bytes)| bytes)),
    );
    file
}

/// The same, with no table of sections.
pub fn bare_elf(sections: &[Section]) -> Vec<u8> {
    let mut file = elf(sections);
    file[32..36].fill(0);
    file[48..52].fill(0);
    file
}
