//! Records as the texts that the library matches.

use std::borrow::Cow;
use std::path::Path;

use anyhow::Result;
use tausync::matches::Strand;
use tausync::{Text, canonical};

use crate::io::input::Input;
use crate::io::plot::{Axis, file_name};
use crate::memory;

pub struct Record {
    pub name: Vec<u8>,
    pub len: usize,
    /// The symbols in the file's records before it.
    pub offset: u64,
}

/// A stretch of a record in which every symbol can match.
pub struct Piece {
    pub record: usize,
    pub start: usize,
    pub len: usize,
    /// Where its packed symbols start.
    byte: usize,
}

/// Some or all records of a file.
#[derive(Default)]
pub struct Side<'a, const BITS: u32> {
    pub records: Vec<Record>,
    pub pieces: Vec<Piece>,
    packed: Cow<'a, [u8]>,
    /// The reverse complement of all of `packed`, for letters that are not packed as DNA.
    mirrored: Vec<u8>,
}

impl<'a> Side<'a, 8> {
    /// One record, which is named after the file.
    pub fn raw(input: &'a mut Input, path: &Path) -> Result<Self> {
        let text = input.next_record()?.map(|record| record.text).unwrap_or_default();
        let name = file_name(path).replace(|c: char| c.is_whitespace() || c.is_control(), "_");
        Ok(Self {
            records: vec![Record { name: name.into_bytes(), len: text.len(), offset: 0 }],
            pieces: vec![Piece { record: 0, start: 0, len: text.len(), byte: 0 }],
            packed: text.into(),
            mirrored: Vec::new(),
        })
    }
}

/// What differs between packed bases and letters that take a byte each.
pub trait Letters<const BITS: u32> {
    /// Takes the `symbols` from `start` in the next record. A piece under `min_len` is dropped.
    fn take(&mut self, symbols: &[u8], start: usize, min_len: usize) -> Result<()>;

    /// Makes [`reverse`](Self::reverse) possible.
    fn mirror(&mut self) -> Result<()>;

    fn reverse(&self, piece: &Piece) -> Result<Strand<'_, BITS>>;

    /// Whether a match on a reverse strand has its start counted along that strand.
    const COUNTS_BACKWARDS: bool;
}

impl Letters<2> for Side<'_, 2> {
    fn take(&mut self, symbols: &[u8], start: usize, min_len: usize) -> Result<()> {
        for (offset, bases) in stretches(symbols) {
            let used = self.grow(start + offset, bases.len(), min_len)? % 4;
            let packed = self.packed.to_mut();
            packed.try_reserve(bases.len() / 4 + 1)?;
            pack(bases, used, packed);
        }
        Ok(())
    }

    fn mirror(&mut self) -> Result<()> {
        Ok(())
    }

    fn reverse(&self, piece: &Piece) -> Result<Strand<'_, 2>> {
        self.text(piece).map(Strand::reverse)
    }

    const COUNTS_BACKWARDS: bool = false;
}

impl Letters<8> for Side<'_, 8> {
    fn take(&mut self, symbols: &[u8], start: usize, min_len: usize) -> Result<()> {
        self.grow(start, symbols.len(), min_len)?;
        self.packed.to_mut().try_reserve(symbols.len())?;
        self.packed.to_mut().extend_from_slice(symbols);
        Ok(())
    }

    fn mirror(&mut self) -> Result<()> {
        // The symbol of A is its code.
        let complement = |&symbol| if symbol == b'U' { 0 } else { canonical::complement(symbol) };
        self.mirrored = memory::collect(self.packed.iter().rev().map(complement))?;
        Ok(())
    }

    fn reverse(&self, piece: &Piece) -> Result<Strand<'_, 8>> {
        let start = self.mirrored.len() - piece.byte - piece.len;
        Ok(Strand::forward(Text::from_packed(&self.mirrored[start..], piece.len)?))
    }

    const COUNTS_BACKWARDS: bool = true;
}

impl<const BITS: u32> Side<'_, BITS> {
    pub fn clear(&mut self) {
        self.records.clear();
        self.pieces.clear();
        self.packed.to_mut().clear();
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        const PER_RECORD: usize = 256;
        self.packed.len() + PER_RECORD * self.records.len()
    }

    /// Adds `len` symbols from `start` in the next record to the pieces, and gives the number that
    /// their piece had before.
    fn grow(&mut self, start: usize, len: usize, min_len: usize) -> Result<usize> {
        let record = self.records.len();
        if let Some(last) = self.pieces.last_mut()
            && (last.record, last.start + last.len) == (record, start)
        {
            last.len += len;
            return Ok(last.len - len);
        }
        self.drop_short(min_len);
        memory::push(&mut self.pieces, Piece { record, start, len, byte: self.packed.len() })?;
        Ok(0)
    }

    fn drop_short(&mut self, min_len: usize) {
        if let Some(short) = self.pieces.pop_if(|last| last.len < min_len) {
            self.packed.to_mut().truncate(short.byte);
        }
    }

    /// Ends the record whose symbols have been taken.
    pub fn end(&mut self, record: Record, min_len: usize) -> Result<()> {
        self.drop_short(min_len);
        memory::check_headroom(self.records.len())?;
        Ok(memory::push(&mut self.records, record)?)
    }

    pub fn text(&self, piece: &Piece) -> Result<Text<'_, BITS>> {
        Ok(Text::from_packed(&self.packed[piece.byte..], piece.len)?)
    }

    pub fn texts(&self) -> Result<Vec<Text<'_, BITS>>> {
        let mut texts = Vec::new();
        texts.try_reserve_exact(self.pieces.len())?;
        for piece in &self.pieces {
            texts.push(self.text(piece)?);
        }
        Ok(texts)
    }

    pub fn axis(&self, path: &Path) -> Axis {
        let mut axis = Axis::new(&file_name(path));
        self.records.iter().for_each(|record| axis.push(&record.name, record.len as u64));
        axis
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

/// Appends `bases`, four to a byte, after the `used` ones in a last byte that is not full.
fn pack(bases: &[u8], used: usize, packed: &mut Vec<u8>) {
    let few = |bases: &[u8]| bases.iter().rfold(0, |byte, base| byte << 2 | base);
    let (head, bases) = bases.split_at(bases.len().min((4 - used) % 4));
    packed.last_mut().into_iter().for_each(|last| *last |= few(head) << (2 * used));
    let byte = |four: u32| (four | four >> 6 | four >> 12 | four >> 18) as u8;
    let (fours, rest) = bases.as_chunks();
    packed.extend(fours.iter().map(|&four| byte(u32::from_le_bytes(four))));
    packed.extend((!rest.is_empty()).then(|| few(rest)));
}
