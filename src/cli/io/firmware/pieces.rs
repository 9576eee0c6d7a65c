//! Bytes with addresses, and joining them into one image.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::mcuboot;
use crate::cli::io::report::counted;

/// What flash holds where nothing is written.
const ERASED: u8 = 0xff;

/// A gap is far if it is longer than this and all the file's bytes together. Some chips have sectors of this size.
const LARGEST_SECTOR: u64 = 128 << 10;

/// A patcher on a device takes no longer image.
const LONGEST: u64 = (1 << 30) - 1;

/// Where in its file a piece is. Lines and blocks count from 1.
pub(super) enum Source {
    /// With its name in quotes.
    Section(String),
    Segment(usize),
    Line(usize),
    Block(usize),
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Section(name) => write!(f, "section {name}"),
            Self::Segment(number) => write!(f, "segment {number}"),
            Self::Line(number) => write!(f, "line {number}"),
            Self::Block(number) => write!(f, "block {number}"),
        }
    }
}

pub(super) struct Piece<'a> {
    pub(super) address: u64,
    pub(super) bytes: Cow<'a, [u8]>,
    pub(super) source: Source,
}

impl Piece<'_> {
    fn end(&self) -> u64 {
        self.address.saturating_add(self.bytes.len() as u64)
    }

    /// Its part in `range`, unless that is empty.
    fn within(mut self, range: &Range<u64>) -> Option<Self> {
        let (start, end) = (self.address.max(range.start), self.end().min(range.end));
        if start >= end {
            return None;
        }
        let part = (start - self.address) as usize..(end - self.address) as usize;
        if part.len() < self.bytes.len() {
            self.bytes = self.bytes[part].to_vec().into();
        }
        Some(Self { address: start, ..self })
    }
}

/// The address of the image that `pieces` make, and its bytes. It ends with the last of them in `range`.
pub(super) fn join(pieces: Vec<Piece<'_>>, range: Option<Range<u64>>) -> Result<(u64, Vec<u8>)> {
    let all = 0..u64::MAX;
    let mut pieces: Vec<_> = pieces.into_iter().filter_map(|piece| piece.within(&all)).collect();
    ensure!(!pieces.is_empty(), "it has no bytes for flash");
    pieces.sort_by_key(|piece| piece.address);
    let Some(range) = range else {
        let near = without_far(&pieces)?;
        return Ok((near[0].address, flatten(near, near[0].address)?));
    };
    let Range { start, end } = span(&pieces);
    let chosen: Vec<_> = pieces.into_iter().filter_map(|piece| piece.within(&range)).collect();
    let Some(first) = chosen.first() else {
        bail!("it has no bytes in the range; they lie within {start:#x}..{end:#x}");
    };
    ensure!(
        first.address - range.start <= LARGEST_SECTOR + size(&chosen),
        "the image would start with the range, at {:#x}, but its first byte there is at {:#x}; start the range where the slot does",
        range.start,
        first.address
    );
    Ok((range.start, flatten(&chosen, range.start)?))
}

/// From the first of some sorted `pieces` to the end of all.
fn span(pieces: &[Piece<'_>]) -> Range<u64> {
    pieces[0].address..pieces.iter().map(Piece::end).fold(0, u64::max)
}

fn size(pieces: &[Piece<'_>]) -> u64 {
    pieces.iter().map(|piece| piece.bytes.len() as u64).sum()
}

/// Refuses sorted `pieces` with a far gap. Only MCUboot's trailer may follow one, and is left out.
fn without_far<'a, 'b>(pieces: &'a [Piece<'b>]) -> Result<&'a [Piece<'b>]> {
    let (most, mut reached) = (LARGEST_SECTOR + size(pieces), 0);
    let groups: Vec<_> = pieces
        .chunk_by(|piece, next| {
            reached = piece.end().max(reached);
            next.address.saturating_sub(reached) <= most
        })
        .collect();
    let mut groups = &groups[..];
    if let [image, .., last] = groups
        && mcuboot::ends_with_trailer(&flatten(last, last[0].address)?)
        && mcuboot::Image::parse(&flatten(image, image[0].address)?).is_some()
    {
        groups = &groups[..groups.len() - 1];
    }
    let main = groups.iter().rev().max_by_key(|group| size(group)).expect("there is a piece");
    let far: Vec<_> = groups.iter().filter(|group| group[0].address != main[0].address).collect();
    if far.is_empty() {
        return Ok(main);
    }

    const NAMED: usize = 3;
    let name = |group: &&&[Piece<'_>]| {
        let (first, len) = (&group[0], counted(size(group), "byte"));
        let more = if group.len() > 1 { " and what follows it" } else { "" };
        format!("{}{more} ({len} at {:#x})", first.source, first.address)
    };
    let names: Vec<_> = far.iter().take(NAMED).map(name).collect();
    let Range { start, end } = span(main);
    bail!(
        "far from the rest, which is at {start:#x}..{end:#x}, it has {}{}; choose the slot's addresses, as in --range {start:#x}..{:#x}",
        names.join(" and "),
        if far.len() > NAMED { " and more" } else { "" },
        // The next release is longer, so the advice leaves it room.
        far.iter().map(|group| group[0].address).filter(|&next| next > start).fold(
            start.saturating_add((2 * (end - start).min(LONGEST)).next_power_of_two().max(1 << 20)),
            u64::min
        ),
    )
}

/// The bytes from `start` to the end of the sorted `pieces`.
fn flatten(pieces: &[Piece<'_>], start: u64) -> Result<Vec<u8>> {
    let len = span(pieces).end - start;
    ensure!(
        len <= LONGEST,
        "the image would have {len} bytes, and must be under 1 GiB; choose fewer with --range"
    );
    let mut image = Vec::new();
    image.try_reserve_exact(len as usize)?;
    for Piece { address, bytes, source } in pieces {
        let at = (address - start) as usize;
        image.resize(image.len().max(at), ERASED);
        let (again, fresh) = bytes.split_at(bytes.len().min(image.len() - at));
        ensure!(
            image[at..].starts_with(again),
            "{source} has other bytes for {address:#x} than another part of the file"
        );
        image.extend_from_slice(fresh);
    }
    Ok(image)
}
