//! The command's readers of JSONL: that of batches beside `serde_json`, and that of long lines beside it in turn.

#![no_main]

use std::fs::File;
use std::io::BufReader;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use serde_json::Value;
use tausync::cli::jsonl::{Batches, Fields, Lines, Offsets, PADDING};

/// Bytes from 128 on stand for these, which a fuzzer would take long to spell.
const TOKENS: [&str; 8] = [
    "{\"text\":\"",
    "\"}\n",
    "\\ud83d",
    "\\ude00",
    "\\u00e9",
    "€",
    "\",\"te\\u0078t\":[",
    "sixty-one bytes of plain text, which nearly fill a whole block",
];

const FIELDS: Fields<'_> = Fields { text: "text", added: None };

/// A line's text, and the place of its closing brace.
type Document = (Vec<u8>, usize);

/// For each line: whether it is blank, and its document.
fn streamed(mut file: &[u8], longest: usize) -> Vec<(bool, Option<Document>)> {
    static SPILL: LazyLock<File> = LazyLock::new(|| tempfile::tempfile().unwrap());
    let (spill, mut found) = (|| Ok(SPILL.try_clone()?), Vec::new());
    let mut lines = Lines::new(&mut file, longest, &spill);
    while let Some(mut line) = lines.next_line().unwrap() {
        let document = line.parse(FIELDS).unwrap().ok().map(|places| {
            let mut text = Vec::new();
            let mut add = |_: &[u8], part: &[u8]| {
                text.extend(part);
                Ok(())
            };
            line.each_part(&places, &mut add).unwrap();
            assert_eq!(places.len, text.len() as u64);
            (text, places.end as usize)
        });
        found.push((line.is_blank().unwrap(), document));
    }
    found
}

fuzz_target!(|case: (u8, &[u8])| {
    let spell = |byte: &u8| {
        byte.checked_sub(128)
            .and_then(|at| TOKENS.get(usize::from(at)))
            .map_or(vec![*byte], |token| token.as_bytes().into())
    };
    let (file, mut seen): (Vec<u8>, _) = (case.1.iter().flat_map(spell).collect(), Vec::new());
    let mut streamed = streamed(&file, 16 + usize::from(case.0)).into_iter();
    for batch in
        Batches::new(BufReader::with_capacity(1 + usize::from(case.0), &file[..]), usize::MAX)
    {
        for line in batch.unwrap().lines() {
            let (bytes, mut decoded) = (line.bytes(), vec![0; line.bytes().len() + PADDING]);
            seen.push(bytes.to_vec());
            let found = line.parse(FIELDS, &mut decoded).ok();
            let (decoded, shown) = (
                found.as_ref().map(|object| &decoded[..object.len]),
                String::from_utf8_lossy(bytes),
            );
            let document = decoded.map(Vec::from).zip(found.as_ref().map(|object| object.end));
            assert_eq!(streamed.next(), Some((line.is_blank(), document)));
            match serde_json::from_slice::<Value>(bytes) {
                Ok(value) => assert_eq!(decoded, value["text"].as_str().map(str::as_bytes)),
                // We also take a byte-order mark, Python's numbers, lone surrogates, huge numbers and deep nests.
                Err(error) => {
                    let is_excused = ["\u{feff}", "NaN", "Infinity", "\\ud", "\\uD"]
                        .iter()
                        .any(|word| shown.contains(word))
                        || ["out of range", "recursion limit"]
                            .iter()
                            .any(|words| error.to_string().contains(words));
                    assert!(found.is_none() || is_excused, "{error}");
                }
            }
            if let Some((object, Ok(text))) = found.zip(decoded.map(str::from_utf8)) {
                let (raw, middle) = (&bytes[object.raw], text.floor_char_boundary(text.len() / 2));
                let mut offsets = Offsets::new(raw);
                let first: String = serde_json::from_slice(
                    &[b"\"", &raw[..offsets.in_raw(middle)], b"\""].concat(),
                )
                .unwrap();
                assert!(
                    first == text[..middle]
                        && offsets.in_raw(text.len()) == raw.len()
                        && bytes[object.end] == b'}'
                );
            }
        }
    }
    assert!(file.split_inclusive(|&byte| byte == b'\n').eq(&seen) && streamed.next().is_none());
});
