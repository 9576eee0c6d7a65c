//! Maximal exact matches, between sequences or between raw texts.

use std::ops::ControlFlow;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use self_cell::self_cell;
use tausync::cli::{collect, push, uncovered};
use tausync::matches::{self, Match, Records, Strand};
use tausync::{Bytes, Text};

use super::arrays::{Array, array};
use super::failure::{Failure, Result};
use super::interrupt::{self, Interrupt};
use super::raw::Raw;
use super::source::{LETTERS, Letters, Source, Sources};

enum Tables<'a, const BITS: u32> {
    All(matches::Reference<'a, BITS>),
    Unique(matches::Unique<'a, BITS>),
}

impl<'a, const BITS: u32> Tables<'a, BITS> {
    fn new(
        texts: &[Text<'a, BITS>],
        Settings { min_len, threads, unique }: &Settings,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let check = || interrupt.check();
        match unique {
            None => matches::Reference::new_with(texts, *min_len, *threads, check).map(Self::All),
            Some(_) => {
                matches::Unique::new_with(texts, *min_len, *threads, check).map(Self::Unique)
            }
        }
    }
}

struct Settings {
    min_len: usize,
    threads: usize,
    /// As the package has checked it: "reference" or "both".
    unique: Option<String>,
}

type BaseTables<'a> = Tables<'a, 2>;
type ByteTables<'a> = Tables<'a, 8>;
type Bases = Records<'static, 2>;

/// The records of either side and their starts, the length, and the strand.
type Row = [i64; 6];

self_cell!(
    struct OfBases {
        owner: Bases,
        #[not_covariant]
        dependent: BaseTables,
    }
);

self_cell!(
    struct OfBytes {
        owner: Vec<Raw>,
        #[not_covariant]
        dependent: ByteTables,
    }
);

/// The records of one side, which are all of one kind. An empty list is of either.
struct Side {
    letters: Vec<Letters>,
    raw: Vec<Raw>,
}

impl Side {
    /// If the side `is_kept` beyond this call, its writable buffers are copied.
    fn new(records: &Bound<'_, PyAny>, is_kept: bool) -> Result<Self> {
        let mut side = Self { letters: Vec::new(), raw: Vec::new() };
        for record in Sources::of(records)? {
            match record? {
                Source::Letters(letters) => push(&mut side.letters, letters)?,
                Source::Raw(raw) if is_kept => push(&mut side.raw, raw.frozen(records.py())?)?,
                Source::Raw(raw) => push(&mut side.raw, raw)?,
            }
        }
        if side.letters.is_empty() || side.raw.is_empty() { Ok(side) } else { Err(mixed_kinds()) }
    }

    fn bases(&self, min_len: usize, interrupt: &Interrupt) -> Result<Bases> {
        let (mut bases, mut symbols) = (Bases::new(min_len), Vec::new());
        for (number, letters) in self.letters.iter().enumerate() {
            for start in (0..letters.len()).step_by(LETTERS) {
                interrupt.check()?;
                symbols.clear();
                letters
                    .translate(start, LETTERS, true, &mut symbols)
                    .map_err(|failure| failure.in_text(number))?;
                bases.push(&symbols)?;
            }
            bases.end_record();
        }
        Ok(bases)
    }
}

/// Records that give the same `bases` again: at least one, with an N for each letter that was dropped.
fn spell(bases: &Bases) -> Result<Vec<Vec<u8>>> {
    let mut records = vec![Vec::new()];
    for (text, (record, start)) in bases.texts()?.into_iter().zip(bases.origins()) {
        records.try_reserve(record + 1 - records.len())?;
        records.resize(record + 1, Vec::new());
        let letters = &mut records[record];
        letters.try_reserve(start + text.len() - letters.len())?;
        letters.resize(start, b'N');
        letters.extend(
            (0..text.len()).filter_map(|at| text.get(at)).map(|base| b"ACGT"[usize::from(base)]),
        );
    }
    Ok(records)
}

fn mixed_kinds() -> Failure {
    let message =
        "a str is a sequence and a buffer is raw bytes; give all records as one of the two";
    PyTypeError::new_err(message).into()
}

fn texts(records: &[Raw]) -> impl Iterator<Item = Bytes<'_>> {
    records.iter().map(|raw| Bytes::new(raw.bytes()))
}

enum Kind {
    Bases(OfBases),
    Bytes(OfBytes),
    Empty,
}

#[pyclass(frozen, module = "tausync._native")]
pub struct Reference {
    kind: Kind,
    settings: Settings,
}

/// Those of [`Reference::new`].
type Arguments<'py> = (Bound<'py, PyList>, usize, usize, bool, Option<String>);

#[pymethods]
impl Reference {
    #[new]
    #[pyo3(signature = (records, min_len, threads, is_kept, unique = None))]
    fn new(
        records: &Bound<'_, PyAny>,
        min_len: usize,
        threads: usize,
        is_kept: bool,
        unique: Option<String>,
    ) -> Result<Self> {
        let settings = Settings { min_len, threads, unique };
        let mut side = Side::new(records, is_kept)?;
        let kind = interrupt::run(records.py(), threads, |interrupt| {
            Ok(if !side.letters.is_empty() {
                Kind::Bases(OfBases::try_new(side.bases(min_len, interrupt)?, |bases| {
                    Tables::new(&bases.texts()?, &settings, interrupt)
                })?)
            } else if !side.raw.is_empty() {
                Kind::Bytes(OfBytes::try_new(std::mem::take(&mut side.raw), |records| {
                    Tables::new(&collect(texts(records))?, &settings, interrupt)
                })?)
            } else {
                Kind::Empty
            })
        })?;
        Ok(Self { kind, settings })
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> Result<Arguments<'py>> {
        let records = PyList::empty(py);
        match &self.kind {
            Kind::Bases(cell) => py
                .detach(|| spell(cell.borrow_owner()))?
                .into_iter()
                .try_for_each(|letters| records.append(PyString::from_bytes(py, &letters)?))?,
            Kind::Bytes(cell) => {
                cell.borrow_owner().iter().try_for_each(|raw| records.append(raw.to_bytes(py)?))?
            }
            Kind::Empty => {}
        }
        let Settings { min_len, threads, unique } = &self.settings;
        Ok((records, *min_len, *threads, true, unique.clone()))
    }

    /// Whether it has sequences, and those do not look like DNA or RNA.
    fn is_mostly_foreign(&self) -> bool {
        matches!(&self.kind, Kind::Bases(cell) if cell.borrow_owner().is_mostly_foreign())
    }

    /// The rows in one flat array, and whether the query does not look like DNA or RNA.
    fn matches<'py>(
        &self,
        query: &Bound<'py, PyAny>,
        both_strands: bool,
    ) -> Result<(Array<'py>, bool)> {
        let (py, side) = (query.py(), Side::new(query, false)?);
        let (rows, is_mostly_foreign) = match &self.kind {
            Kind::Bases(_) if !side.raw.is_empty() => return Err(mixed_kinds()),
            Kind::Bytes(_) if !side.letters.is_empty() => return Err(mixed_kinds()),
            Kind::Bytes(_) if both_strands => {
                return Err(Failure::bad_value(
                    "raw bytes have no second strand; give sequences as str, or leave out both_strands",
                ));
            }
            Kind::Bases(cell) => interrupt::run(py, self.settings.threads, |interrupt| {
                let mut bases = side.bases(self.settings.min_len, interrupt)?;
                if both_strands {
                    bases.add_reverse_strands()?;
                }
                let query = bases.query()?;
                let rows = cell.with_dependent(|reference, tables| {
                    let locate =
                        |found| query.locate(found, reference).expect("a match of this query");
                    search(tables, query.strands(), &self.settings, interrupt, locate)
                })?;
                Ok((rows, bases.is_mostly_foreign()))
            })?,
            Kind::Bytes(cell) => interrupt::run(py, self.settings.threads, |interrupt| {
                let query = collect(texts(&side.raw).map(Strand::forward))?;
                let rows = cell.with_dependent(|_, tables| {
                    search(tables, &query, &self.settings, interrupt, |found| (found, false))
                })?;
                Ok((rows, false))
            })?,
            Kind::Empty => (Vec::new(), false),
        };
        Ok((array(py, rows.into_flattened())?, is_mostly_foreign))
    }
}

/// `locate` gives a match in the coordinates of records, and whether it is on the reverse strand.
fn search<const BITS: u32>(
    tables: &Tables<'_, BITS>,
    query: &[Strand<'_, BITS>],
    Settings { threads, unique, .. }: &Settings,
    interrupt: &Interrupt,
    locate: impl Fn(Match) -> (Match, bool),
) -> Result<Vec<Row>> {
    const ROWS_BETWEEN_CHECKS: usize = 1 << 10;
    let flow = |outcome: Result<()>| outcome.map_or_else(ControlFlow::Break, ControlFlow::Continue);
    let mut rows = Vec::new();
    let mut keep = |found| {
        let (Match { reference, reference_start, query, query_start, len, .. }, is_reverse) =
            locate(found);
        let [a, b, c, d, e] =
            [reference, reference_start, query, query_start, len].map(|n| n as i64);
        push(&mut rows, [a, b, c, d, e, if is_reverse { -1 } else { 1 }])?;
        if rows.len().is_multiple_of(ROWS_BETWEEN_CHECKS) { interrupt.check() } else { Ok(()) }
    };
    let (found, progress) = (|found| flow(keep(found)), |_| flow(interrupt.check()));
    let failure = match tables {
        Tables::All(tables) => tables.maximal_with(query, *threads, found, progress)?,
        Tables::Unique(tables) => tables.find_with(query, *threads, found, progress)?,
    };
    failure.map_or(Ok(()), Err)?;
    if unique.as_deref() == Some("both") { once_in_query(rows) } else { Ok(rows) }
}

/// Of the `rows` that are unique in the reference, those that are so in their strand of the query's record too.
fn once_in_query(mut rows: Vec<Row>) -> Result<Vec<Row>> {
    let (mut kept, strand) = (Vec::new(), |&[_, _, record, _, _, strand]: &Row| (record, strand));
    for rows in rows.chunk_by_mut(|a, b| strand(a) == strand(b)) {
        rows.sort_unstable();
        for rows in rows.chunk_by_mut(|a, b| a[0] == b[0]) {
            let stretch = |&[_, start, _, _, len, _]: &Row| (start as u64, len as u64);
            uncovered(rows, stretch).try_for_each(|&row| push(&mut kept, row))?;
        }
    }
    Ok(kept)
}
