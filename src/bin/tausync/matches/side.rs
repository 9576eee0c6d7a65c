//! A file as the texts that the library matches, and the way back to its records.

use std::borrow::Cow;
use std::path::Path;

use anyhow::{Result, ensure};
use tausync::Text;
use tausync::matches::Match;

use crate::input::{self, Input};
use crate::memory;
use crate::names::Repeats;
use crate::plot::{Axis, file_name};
use crate::report::warn;

pub struct Record {
    pub name: Vec<u8>,
    pub len: usize,
    /// The symbols in the records before it.
    pub offset: u64,
}

/// A stretch of one strand of a record, in which every symbol can match.
struct Piece {
    record: usize,
    /// Where it starts on the forward strand.
    start: usize,
    len: usize,
    is_reverse: bool,
    /// Where its packed symbols start.
    byte: usize,
}

pub struct Side<'a, const BITS: u32> {
    file: String,
    pub records: Vec<Record>,
    /// Record by record, the forward strand before the reverse one.
    pieces: Vec<Piece>,
    packed: Cow<'a, [u8]>,
}

impl<'a> Side<'a, 8> {
    /// One record, which is named after the file.
    pub fn raw(input: &'a mut Input, path: &Path) -> Result<Self> {
        let (file, text) = (file_name(path), input.next_record()?.map(|record| record.text));
        let (packed, len) = (text.unwrap_or_default().into(), text.map_or(0, <[u8]>::len));
        let name = file.replace(|c: char| c.is_whitespace() || c.is_control(), "_").into_bytes();
        let piece = Piece { record: 0, start: 0, len, is_reverse: false, byte: 0 };
        Ok(Self {
            file,
            records: vec![Record { name, len, offset: 0 }],
            pieces: vec![piece],
            packed,
        })
    }
}

impl Side<'_, 2> {
    /// The stretches of at least `min_len` letters A, C, G and T, with U as T.
    pub fn dna(input: &mut Input, path: &Path, min_len: usize, both_strands: bool) -> Result<Self> {
        let (mut records, mut pieces, mut packed) = (Vec::new(), Vec::new(), Vec::new());
        let (is_sequences, mut offset, mut foreign) = (input.is_sequences(), 0, 0);
        let mut repeats = Repeats::exact(input::label(path));
        input.read_u_as_t();
        while let Some(input::Record { name, text, .. }) = input.next_record()? {
            if !is_sequences {
                ensure!(
                    text.is_empty(),
                    "{} is no sequence file, but the other input is; give two of a kind, or \
                     --input raw to compare their bytes",
                    input::label(path)
                );
                continue;
            }
            for &is_reverse in &[false, true][..=usize::from(both_strands)] {
                for (start, bases) in stretches(text).filter(|(_, bases)| bases.len() >= min_len) {
                    let (record, len, byte) = (records.len(), bases.len(), packed.len());
                    memory::push(&mut pieces, Piece { record, start, len, is_reverse, byte })?;
                    packed.try_reserve(len / 4 + 1)?;
                    pack(bases, is_reverse, &mut packed);
                }
            }
            repeats.add(name);
            memory::check_headroom(records.len())?;
            memory::push(&mut records, Record { name: name.to_vec(), len: text.len(), offset })?;
            offset += text.len() as u64;
            foreign += text.iter().filter(|&&symbol| symbol > 3 && symbol != b'N').count() as u64;
        }
        if foreign > offset / 2 {
            warn(format_args!(
                "{} does not look like DNA or RNA, and only A, C, G, T and U match; to compare \
                 other letters, give them as raw files",
                input::label(path)
            ));
        }
        Ok(Self { file: file_name(path), records, pieces, packed: packed.into() })
    }
}

impl<const BITS: u32> Side<'_, BITS> {
    pub fn texts(&self) -> Result<Vec<Text<'_, BITS>>> {
        let mut texts = Vec::new();
        texts.try_reserve_exact(self.pieces.len())?;
        for piece in &self.pieces {
            texts.push(Text::from_packed(&self.packed[piece.byte..], piece.len)?);
        }
        Ok(texts)
    }

    pub fn axis(&self) -> Axis {
        let mut axis = Axis::new(&self.file);
        self.records.iter().for_each(|record| axis.push(&record.name, record.len as u64));
        axis
    }
}

/// A match in the coordinates of records, with both starts on the forward strand.
pub struct Row<'a> {
    pub reference: &'a Record,
    pub start: usize,
    pub query: &'a Record,
    /// Which of the query's records that is.
    pub query_number: usize,
    pub query_start: usize,
    pub len: usize,
    pub is_reverse: bool,
}

impl<'a> Row<'a> {
    pub fn new<const BITS: u32>(
        found: Match,
        reference: &'a Side<BITS>,
        query: &'a Side<BITS>,
    ) -> Self {
        let (home, piece) = (&reference.pieces[found.reference], &query.pieces[found.query]);
        let after = piece.len - found.query_start - found.len;
        Self {
            reference: &reference.records[home.record],
            start: home.start + found.reference_start,
            query: &query.records[piece.record],
            query_number: piece.record,
            query_start: piece.start + if piece.is_reverse { after } else { found.query_start },
            len: found.len,
            is_reverse: piece.is_reverse,
        }
    }
}

/// The maximal stretches of the symbols 0 to 3, with their starts.
fn stretches(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    const BLOCK: usize = 64;
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].iter().position(|&symbol| symbol < 4)?;
        let blocks = text[start..].as_chunks::<BLOCK>().0.iter();
        let clean = blocks.take_while(|block| block.iter().fold(0, |all, one| all | one) < 4);
        end = start + BLOCK * clean.count();
        end += text[end..].iter().take_while(|&&symbol| symbol < 4).count();
        Some((start, &text[start..end]))
    })
}

/// Appends `bases` or their reverse complement, four to a byte.
fn pack(bases: &[u8], reverse: bool, packed: &mut Vec<u8>) {
    let byte = |four: u32| (four | four >> 6 | four >> 12 | four >> 18) as u8;
    let push = |byte: u8, base: &u8| byte << 2 | base;
    if reverse {
        let (rest, fours) = bases.as_rchunks();
        packed.extend(fours.iter().rev().map(|&four| !byte(u32::from_be_bytes(four))));
        packed.push(!rest.iter().fold(0, push));
    } else {
        let (fours, rest) = bases.as_chunks();
        packed.extend(fours.iter().map(|&four| byte(u32::from_le_bytes(four))));
        packed.push(rest.iter().rfold(0, push));
    }
}
