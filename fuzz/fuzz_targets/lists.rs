//! The command's readers of positions: lists and BED against a model, and the two binary forms.

#![no_main]

mod files;

use std::collections::BTreeMap;

use libfuzzer_sys::fuzz_target;
use tausync::cli::SetFormat;
use tausync::cli::claims::{self, Claims, Lists};

fn number(field: &[u8]) -> Option<usize> {
    str::from_utf8(field).ok()?.parse().ok()
}

/// The name, tau and position on a line with these `fields`.
fn entry<'a>(fields: &[&'a [u8]], given: Option<usize>) -> Option<(&'a [u8], usize, usize)> {
    match *fields {
        [position] => Some((b"", given?, number(position)?)),
        [tau, position] => Some((b"", number(tau)?, number(position)?)),
        [name, start, end] => {
            let len = number(end)?.checked_sub(number(start)?).filter(|len| len % 2 == 0)?;
            Some((name, len / 2, number(start)?))
        }
        _ => None,
    }
}

/// The positions by record and tau. All lines have the form of the first.
fn model(bytes: &[u8], given: Option<usize>) -> Option<BTreeMap<Vec<u8>, Lists>> {
    let (mut records, mut width) = (BTreeMap::<_, Lists>::new(), None);
    for line in files::lines(bytes)? {
        let line = line.trim_ascii_end();
        let fields = line.split(|byte| b" \t".contains(byte)).filter(|field| !field.is_empty());
        let fields: Vec<_> = fields.take(3).collect();
        let is_sound =
            |&(_, tau, _): &_| tau > 0 && width.is_none_or(|width| width == fields.len());
        match entry(&fields, given).filter(is_sound) {
            Some((name, tau, position)) if given.is_none_or(|given| given == tau) => {
                records.entry(name.to_vec()).or_default().entry(tau).or_default().push(position);
                width = Some(fields.len());
            }
            None if [&b"#"[..], b"track ", b"browser "]
                .iter()
                .any(|start| line.starts_with(start)) => {}
            _ => return None,
        }
    }
    (given.is_some() || !records.is_empty()).then_some(records)
}

/// Writing the positions again must give the bytes.
fn check_binary(bytes: &[u8], len: usize) {
    let Ok((format, positions)) = claims::binary(bytes, None, len) else { return };
    if format == SetFormat::U40 {
        assert!(
            positions
                .iter()
                .flat_map(|at| at.to_le_bytes().into_iter().take(5))
                .eq(bytes.iter().copied())
        );
    } else {
        let mut mask = vec![0; len.div_ceil(8)];
        positions.iter().for_each(|at| mask[at / 8] += 1 << (at % 8));
        assert_eq!(mask, bytes);
    }
}

fuzz_target!(|case: (u8, u8, &[u8])| {
    let (tau, piece, bytes) = case;
    let given = (tau % 4 > 0).then_some(usize::from(tau % 4));
    let lines = files::contents(bytes, piece).lines().unwrap();
    let claims = Claims::read(lines, None, given.as_slice());
    assert_eq!(claims.ok().map(|claims| claims.records), model(bytes, given));
    check_binary(bytes, tau.into());
});
