//! Sequences as the texts that are matched, and the way back from a match to the sequences.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::{Match, Strand};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::opaque::opaque;
use crate::base::sequence::bases::{append_packed, count_foreign, stretches};
use crate::base::text::Text;
use crate::sample::canonical;

/// A stretch of a record in which every symbol can match.
struct Piece {
    record: usize,
    start: usize,
    len: usize,
    /// Where its packed symbols start.
    byte: usize,
}

/// The records of a reference or of a query, taken as the symbols of [`sequence`](crate::sequence).
///
/// With a `BITS` of 2 only bases match, and an N does not even match an N. Records are split at
/// other letters, and packed four bases to a byte. With a `BITS` of 8 every symbol matches itself.
///
/// ```
/// use core::ops::ControlFlow;
/// use tausync::matches::{Records, Reference};
///
/// let [genome, mut read] = [&b"CCNNGATTACAGGTCCCC"[..], b"NTTCCTGTAATCA"].map(|letters| {
///     let (mut symbols, mut records) = (Vec::new(), Records::<2>::new(8));
///     tausync::sequence::translate(letters, true, &mut symbols).unwrap();
///     records.push(&symbols).unwrap();
///     records.end_record();
///     records
/// });
/// read.add_reverse_strands()?;
/// let query = read.query()?;
/// let first = Reference::new(&genome.texts()?, 8, 1)?.maximal(query.strands(), 1, ControlFlow::Break)?;
/// let (m, is_reverse) = query.locate(first.unwrap(), &genome).unwrap();
/// assert_eq!((m.reference_start, m.query_start, m.len, is_reverse), (4, 3, 9, true));
/// # Ok::<(), tausync::Error>(())
/// ```
pub struct Records<'a, const BITS: u32> {
    min_len: usize,
    pieces: Vec<Piece>,
    packed: Cow<'a, [u8]>,
    /// There if both strands are wanted. With a `BITS` of 8 it holds the reverse complement of all of
    /// `packed`; packed bases are read backwards in place.
    mirrored: Option<Vec<u8>>,
    /// The number of the record that is being taken, and its symbols so far.
    record: usize,
    len: usize,
    /// All symbols that were ever taken, and those among them that were dropped but are no N.
    symbols: u64,
    foreign: u64,
}

impl<'a> Records<'a, 8> {
    /// One record of raw `bytes`, which are not copied.
    ///
    /// # Errors
    ///
    /// [`NoRoom`] if the heap is exhausted, here and in all other calls.
    pub fn raw(bytes: &'a [u8]) -> Result<Self, NoRoom> {
        let whole = Piece { record: 0, start: 0, len: bytes.len(), byte: 0 };
        let pieces = Workspace::collect(core::iter::once(whole))?;
        Ok(Self { pieces, packed: bytes.into(), record: 1, ..Self::new(0) })
    }
}

impl<const BITS: u32> Records<'_, BITS> {
    /// No records yet. Stretches that are too short for a match of `min_len` will be dropped.
    pub fn new(min_len: usize) -> Self {
        const { assert!(matches!(BITS, 2 | 8), "records hold packed bases or bytes") };
        let (pieces, packed) = (Vec::new(), Cow::Owned(Vec::new()));
        Self { min_len, pieces, packed, mirrored: None, record: 0, len: 0, symbols: 0, foreign: 0 }
    }

    /// Takes the next `symbols` of the current record.
    ///
    /// # Errors
    ///
    /// [`NoRoom`].
    pub fn push(&mut self, symbols: &[u8]) -> Result<(), NoRoom> {
        self.mirrored = None;
        if BITS == 8 {
            self.reserve(symbols.len())?;
            self.grow(self.len, symbols.len())?;
            self.packed.to_mut().extend_from_slice(symbols);
        } else {
            let mut end = 0;
            for (offset, bases) in stretches(symbols) {
                self.reserve(bases.len() / 4 + 1)?;
                let used = self.grow(self.len + offset, bases.len())? % 4;
                append_packed(bases, used, self.packed.to_mut());
                self.foreign += count_foreign(symbols.get(end..offset).or_bug());
                end = offset + bases.len();
            }
            self.foreign += count_foreign(symbols.get(end..).or_bug());
        }
        self.len += symbols.len();
        self.symbols += symbols.len() as u64;
        Ok(())
    }

    /// Ends the current record. Records are numbered from 0.
    pub fn end_record(&mut self) {
        self.drop_short_piece();
        (self.record, self.len) = (self.record + 1, 0);
    }

    /// Drops all records, and keeps the memory for the next ones.
    pub fn clear(&mut self) {
        self.pieces.clear();
        self.truncate(0);
        (self.mirrored, self.record, self.len) = (None, 0, 0);
    }

    /// The bytes that the symbols take.
    pub fn packed_len(&self) -> usize {
        self.packed.len()
    }

    /// Whether over half of all symbols so far were dropped although they are no N, as those of a
    /// protein are. It counts the records that were cleared too.
    pub fn is_mostly_foreign(&self) -> bool {
        self.foreign > self.symbols / 2
    }

    /// Lets [`query`](Self::query) give both strands, until the next symbols are taken.
    ///
    /// # Errors
    ///
    /// [`NoRoom`].
    pub fn add_reverse_strands(&mut self) -> Result<(), NoRoom> {
        // `complement` gives the letter A for a U, and the symbol of A is 0.
        let complement = |&symbol| if symbol == b'U' { 0 } else { canonical::complement(symbol) };
        let unpacked = if BITS == 8 { &*self.packed } else { &[] };
        self.mirrored = Some(Workspace::collect(unpacked.iter().rev().map(complement))?);
        Ok(())
    }

    /// The texts for a [`Reference`](super::Reference).
    ///
    /// # Errors
    ///
    /// [`NoRoom`].
    pub fn texts(&self) -> Result<Vec<Text<'_, BITS>>, NoRoom> {
        Workspace::collect(self.pieces.iter().map(|piece| self.text(piece)))
    }

    /// For each of the [`texts`](Self::texts), its record and its start there.
    pub fn origins(&self) -> impl Iterator<Item = (usize, usize)> {
        self.pieces.iter().map(|piece| (piece.record, piece.start))
    }

    /// The records as a query.
    ///
    /// # Errors
    ///
    /// [`NoRoom`].
    pub fn query(&self) -> Result<Query<'_, BITS>, NoRoom> {
        let records = self.pieces.chunk_by(|a, b| a.record == b.record);
        let origins = Workspace::collect(records.flat_map(|pieces| {
            let reversed = pieces.iter().rev().filter(|_| self.mirrored.is_some());
            pieces.iter().map(|piece| (piece, false)).chain(reversed.map(|piece| (piece, true)))
        }))?;
        let strands = origins.iter().map(|&(piece, is_reverse)| {
            if is_reverse { self.reverse(piece) } else { Strand::forward(self.text(piece)) }
        });
        Ok(Query { strands: Workspace::collect(strands)?, origins })
    }

    fn text(&self, piece: &Piece) -> Text<'_, BITS> {
        let bytes = piece.byte..piece.byte + Text::<BITS>::packed_len(piece.len);
        Text::of(self.packed.get(bytes).or_bug(), piece.len)
    }

    fn reverse(&self, piece: &Piece) -> Strand<'_, BITS> {
        if BITS == 2 {
            return Strand::of_reversed_bases(self.text(piece));
        }
        let (mirrored, end) = (self.mirrored.as_deref().or_bug(), self.packed.len() - piece.byte);
        Strand::forward(Text::of(mirrored.get(end - piece.len..end).or_bug(), piece.len))
    }

    /// Makes room for `more` packed bytes. Raw ones that were borrowed are copied first.
    fn reserve(&mut self, more: usize) -> Result<(), NoRoom> {
        if let Cow::Borrowed(bytes) = self.packed {
            self.packed = Workspace::collect(bytes.iter().copied())?.into();
        }
        Workspace::reserve(self.packed.to_mut(), more)
    }

    fn truncate(&mut self, len: usize) {
        match &mut self.packed {
            Cow::Borrowed(bytes) => *bytes = bytes.get(..len).or_bug(),
            Cow::Owned(bytes) => bytes.truncate(len),
        }
    }

    /// Adds `len` symbols from `start` in the current record to the pieces, and gives the number
    /// that their piece had before.
    fn grow(&mut self, start: usize, len: usize) -> Result<usize, NoRoom> {
        let record = self.record;
        if let Some(last) = self.pieces.last_mut()
            && (last.record, last.start + last.len) == (record, start)
        {
            last.len += len;
            return Ok(last.len - len);
        }
        self.drop_short_piece();
        Workspace::push(&mut self.pieces, Piece { record, start, len, byte: self.packed.len() })?;
        Ok(0)
    }

    fn drop_short_piece(&mut self) {
        if let Some(short) = self.pieces.pop_if(|last| last.len < self.min_len) {
            self.mirrored = None;
            self.truncate(short.byte);
        }
    }
}

/// The strands of some [`Records`].
pub struct Query<'a, const BITS: u32> {
    strands: Vec<Strand<'a, BITS>>,
    /// Each strand's piece, and whether it is reversed.
    origins: Vec<(&'a Piece, bool)>,
}

impl<'a, const BITS: u32> Query<'a, BITS> {
    /// The strands to search. Their matches come record by record, the forward strand's first.
    pub fn strands(&self) -> &[Strand<'a, BITS>] {
        &self.strands
    }

    /// Turns a match of these strands with the texts of `reference` into one between records, and
    /// says whether it is on the reverse strand. Both of its starts are on the forward strand.
    ///
    /// A match from another search gives `None`, or one that means nothing.
    #[inline]
    pub fn locate(&self, found: Match, reference: &Records<'_, BITS>) -> Option<(Match, bool)> {
        let (home, &(piece, is_reverse)) =
            (reference.pieces.get(found.reference)?, self.origins.get(found.query)?);
        let after = piece.len.checked_sub(found.query_start)?.checked_sub(found.len)?;
        // A mirrored copy is searched as a forward strand, so its offsets count from the far end.
        let offset = if is_reverse && BITS == 8 { after } else { found.query_start };
        let located = Match {
            query: piece.record,
            query_start: piece.start + offset,
            reference: home.record,
            reference_start: home.start.checked_add(found.reference_start)?,
            len: found.len,
        };
        Some((located, is_reverse))
    }
}

opaque!(Records<BITS>);
opaque!(Query<BITS>);
