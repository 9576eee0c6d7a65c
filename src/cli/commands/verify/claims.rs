//! Reading back the formats that are just positions: list, bed, bitmask and u40.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};

use crate::cli::io::format::Format;
use crate::cli::io::input::{Lines, number, quoted};
use crate::cli::memory;

/// The positions of one record, in the file's order, for each tau.
pub type Lists = BTreeMap<usize, Vec<usize>>;

/// What a text file says that the sets are.
pub struct Claims {
    /// `List` or `Bed`.
    pub format: Format,
    pub taus: BTreeSet<usize>,
    /// By record. A list has the empty name.
    pub records: BTreeMap<Vec<u8>, Lists>,
}

impl Claims {
    /// Reads a list or BED. Its lines may state any tau if `taus` is empty, else only those.
    pub fn read(mut lines: Lines, format: Option<Format>, taus: &[usize]) -> Result<Self> {
        let mut records = BTreeMap::<Vec<u8>, Lists>::new();
        let mut found: BTreeSet<usize> = taus.iter().copied().collect();
        // 1 for a list, 2 for a list with tau, and 3 for BED, which may have more.
        let mut width = (format == Some(Format::Bed)).then_some(3);
        while let Some((at, line)) = lines.next_line()? {
            let widest = if format == Some(Format::List) { 2 } else { 3 };
            let (columns, name, tau, position) = match parse(line, width, widest, taus) {
                Ok(entry) => entry,
                // A record may be named like a comment, so only other lines count as one.
                Err(_) if is_comment(line) => continue,
                Err(error) => return Err(error.context(format!("line {at}"))),
            };
            ensure!(
                taus.is_empty() || taus.contains(&tau),
                "line {at} is for tau {tau}; add that to --tau, or leave --tau out"
            );
            width = Some(columns);
            found.insert(tau);
            let lists = match records.get_mut(name) {
                Some(lists) => lists,
                None => {
                    memory::check_headroom(records.len())?;
                    records.entry(name.to_vec()).or_default()
                }
            };
            memory::push(lists.entry(tau).or_default(), position)?;
        }
        ensure!(!found.is_empty(), "the file is empty and so states no tau; give --tau T");
        // An empty file is the empty set of every record.
        let format = if matches!(width, Some(1 | 2)) { Format::List } else { Format::Bed };
        Ok(Self { format, taus: found, records })
    }
}

fn is_comment(line: &[u8]) -> bool {
    [&b"#"[..], b"track ", b"browser "].iter().any(|start| line.starts_with(start))
}

/// A line's width, name, tau and position.
fn parse<'a>(
    line: &'a [u8],
    width: Option<usize>,
    widest: usize,
    taus: &[usize],
) -> Result<(usize, &'a [u8], usize, usize)> {
    let mut fields = line.split(|byte| b" \t".contains(byte)).filter(|field| !field.is_empty());
    let size = |field| usize::try_from(number(field)?).context("the number is too large");
    match (width, [fields.next(), fields.next(), fields.next()]) {
        (None | Some(1), [Some(position), None, _]) => {
            size(position).and_then(|position| Ok((1, &b""[..], only(taus)?, position)))
        }
        (None | Some(2), [Some(tau), Some(position), None]) => {
            ensure!(size(tau)? > 0, "tau is 0; it must be at least 1");
            Ok((2, b"", size(tau)?, size(position)?))
        }
        (None | Some(3), [Some(name), Some(start), Some(end)]) if widest == 3 => {
            let (start, end) = (size(start)?, size(end)?);
            ensure!(
                end > start && (end - start).is_multiple_of(2),
                "{start} to {end} is no context; the end must be 2 tau after the start"
            );
            Ok((3, name, (end - start) / 2, start))
        }
        (Some(2), _) => bail!("expected tau and a position, not {}", quoted(line)),
        (Some(3), _) => bail!("expected a name, a start and an end, not {}", quoted(line)),
        _ => bail!("expected one position, not {}", quoted(line)),
    }
}

/// The tau of a file that does not state it.
pub fn only(taus: &[usize]) -> Result<usize> {
    match taus {
        [tau] => Ok(*tau),
        _ => bail!("these positions do not state their tau; give one with --tau T"),
    }
}

/// The format of `bytes`, u40 or the bitmask of `len` symbols, and their positions. Without a
/// `format`, their size tells which, or else whether they make sense as u40.
pub fn binary(bytes: &[u8], format: Option<Format>, len: usize) -> Result<(Format, Vec<usize>)> {
    let (size, mask_size) = (bytes.len(), len.div_ceil(8));
    let may_be = |one| format.is_none_or(|format| format == one);
    let is_mask = may_be(Format::Bitmask) && size == mask_size;
    let is_u40 = may_be(Format::U40) && size.is_multiple_of(5);
    let values = bytes.as_chunks().0.iter().map(|&[a, b, c, d, e]| {
        usize::try_from(u64::from_le_bytes([a, b, c, d, e, 0, 0, 0])).unwrap_or(usize::MAX)
    });
    match (is_mask, is_u40) {
        (true, true) if values.clone().chain([len]).is_sorted_by(|one, next| one < next) => {
            bail!("it could be a bitmask or u40; say which with --format")
        }
        (true, _) => {
            let ones = (0..8 * size).filter(|at| bytes[at / 8] >> (at % 8) & 1 == 1);
            Ok((Format::Bitmask, memory::collect(ones)?))
        }
        (false, true) => Ok((Format::U40, memory::collect(values)?)),
        (false, false) => bail!(
            "it has {size} bytes, where u40 has a multiple of 5 and a bitmask of this text has \
             {mask_size}; if it is a .tsy file, its start is damaged"
        ),
    }
}
