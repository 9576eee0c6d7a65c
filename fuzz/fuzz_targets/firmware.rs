//! The command's reader of ELF, Intel HEX, S-records and UF2: against a model of the flash, and on altered files.

#![no_main]

#[path = "../../tests/cli/containers.rs"]
mod containers;

use arbitrary::Arbitrary;
use containers::{WRITERS, flash};
use libfuzzer_sys::fuzz_target;
use tausync::cli::Firmware;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    writer: u8,
    start: u16,
    /// Each has a gap before it, and some of the bytes.
    sections: [Option<(u8, u8)>; 3],
    range: Option<(u8, u8)>,
    edits: [Option<(u16, u8)>; 4],
    bytes: &'a [u8],
}

fuzz_target!(|case: Case| {
    let start = u32::from(case.start) << 15;
    let (mut sections, mut address) = (Vec::new(), start);
    for (gap, len) in case.sections.into_iter().flatten() {
        // A zero keeps the image from starting like one of MCUboot.
        let bytes: Vec<_> =
            [0].iter().chain(case.bytes).take(1 + usize::from(len)).copied().collect();
        address += u32::from(gap) + bytes.len() as u32;
        sections.push((address - bytes.len() as u32, bytes));
    }
    let range = case.range.map(|(skipped, len)| {
        let start = u64::from(start) + u64::from(skipped);
        start..start + 1 + u64::from(len)
    });
    let (first, end) =
        range.as_ref().map_or((None, u64::MAX), |range| (Some(range.start), range.end));
    let (expected, mut file) = (
        flash(&sections, first, end),
        WRITERS[usize::from(case.writer) % WRITERS.len()](&sections),
    );
    if !expected.starts_with(b"\x3d\xb8\xf3\x96") {
        let found = Firmware::read(&file, range.clone()).map(|firmware| firmware.bytes.to_vec());
        assert_eq!(found.unwrap_or_default(), expected);
    }

    for (at, byte) in case.edits.into_iter().flatten() {
        let at = usize::from(at) % file.len().max(1);
        file.get_mut(at).into_iter().for_each(|place| *place = byte);
    }
    for file in [&file[..], case.bytes] {
        let len = Firmware::read(file, range.clone()).map_or(0, |firmware| firmware.bytes.len());
        assert!(range.as_ref().is_none_or(|range| len as u64 <= range.end - range.start));
    }
});
