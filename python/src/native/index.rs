//! Questions about one text: its sets, whether a list is one, its runs, and its common extensions.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use self_cell::self_cell;
use tausync::cli::collect;
use tausync::runs::Run;
use tausync::{Bytes, Options, Workspace};

use super::arrays::{Array, array, extend};
use super::failure::{Failure, Result};
use super::interrupt;
use super::sample::indexed_method;
use super::source::{Held, Source};

type ByteIndex<'a> = tausync::Index<'a, 8>;
type ByteLce<'a> = tausync::lce::Lce<'a, 8>;

self_cell!(
    struct IndexCell {
        owner: Held,
        #[not_covariant]
        dependent: ByteIndex,
    }
);

self_cell!(
    struct LceCell {
        owner: Held,
        #[covariant]
        dependent: ByteLce,
    }
);

/// Positions that the package has checked not to be negative.
pub fn unsigned<'a>(positions: &'a PyReadonlyArray1<'_, i64>) -> Result<&'a [u64]> {
    positions.as_slice().map(bytemuck::cast_slice).map_err(Failure::bad_value)
}

#[pyclass(frozen, module = "tausync._native")]
pub struct Index {
    cell: IndexCell,
    threads: usize,
}

#[pymethods]
impl Index {
    #[new]
    fn new(text: &Bound<'_, PyAny>, threads: usize) -> Result<Self> {
        let held = Held::new(text)?;
        let cell = text.py().detach(|| {
            IndexCell::try_new(held, |held| {
                let options = Options::new().threads(threads);
                ByteIndex::build(Bytes::new(held.symbols()), options, Workspace::heap())
            })
        });
        Ok(Self { cell: cell?, threads })
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyBytes>, usize)> {
        Ok((self.cell.borrow_owner().to_bytes(py)?, self.threads))
    }

    fn sample<'py>(&self, py: Python<'py>, tau: usize, method: &str) -> Result<Array<'py>> {
        let method = indexed_method(method).ok_or_else(|| {
            Failure::bad_value(format_args!("method must be 'thin' or 'classic', not '{method}'"))
        })?;
        let positions = py.detach(|| {
            self.cell.with_dependent(|_, index| -> Result<_> {
                Ok(collect(index.sync_set_with(tau, method)?.positions().map(|at| at as i64))?)
            })
        });
        array(py, positions?)
    }
}

#[pyclass(frozen, module = "tausync._native")]
pub struct Lce {
    cell: LceCell,
    tau: usize,
}

impl Lce {
    fn answer(&self, i: u64, j: u64, wants_order: bool) -> i64 {
        let index = self.cell.borrow_dependent();
        // Whatever lies past the end is an empty suffix.
        let [i, j] = [i, j].map(|position| usize::try_from(position).unwrap_or(usize::MAX));
        if wants_order { index.compare(i, j) as i64 } else { index.lce(i, j) as i64 }
    }
}

#[pymethods]
impl Lce {
    #[new]
    fn new(text: &Bound<'_, PyAny>, tau: usize) -> Result<Self> {
        let held = Held::new(text)?;
        let build = || LceCell::try_new(held, |held| ByteLce::new(Bytes::new(held.symbols()), tau));
        Ok(Self { cell: text.py().detach(build)?, tau })
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyBytes>, usize)> {
        Ok((self.cell.borrow_owner().to_bytes(py)?, self.tau))
    }

    fn suffix_array<'py>(&self, py: Python<'py>) -> Result<Array<'py>> {
        let sorted = py.detach(|| self.cell.borrow_dependent().suffix_array())?;
        array(py, collect(sorted.iter().map(|&position| position as i64))?)
    }

    fn lcp_array<'py>(&self, py: Python<'py>) -> Result<Array<'py>> {
        array(py, collect(self.cell.borrow_dependent().lcp_array().iter().map(|&len| len as i64))?)
    }

    fn one(&self, i: u64, j: u64, wants_order: bool) -> i64 {
        self.answer(i, j, wants_order)
    }

    fn many<'py>(
        &self,
        py: Python<'py>,
        i: PyReadonlyArray1<'_, i64>,
        j: PyReadonlyArray1<'_, i64>,
        wants_order: bool,
    ) -> Result<Array<'py>> {
        const BETWEEN_CHECKS: usize = 1 << 12;
        let (i, j, mut answers) = (unsigned(&i)?, unsigned(&j)?, Vec::new());
        answers.try_reserve_exact(i.len())?;
        interrupt::run(py, 1, |interrupt| {
            i.chunks(BETWEEN_CHECKS).zip(j.chunks(BETWEEN_CHECKS)).try_for_each(|(i, j)| {
                interrupt.check()?;
                extend(&mut answers, i.iter().zip(j).map(|(&i, &j)| self.answer(i, j, wants_order)))
            })
        })?;
        array(py, answers)
    }
}

#[pyfunction]
pub fn verify(
    text: &Bound<'_, PyAny>,
    tau: usize,
    positions: PyReadonlyArray1<'_, i64>,
) -> Result<()> {
    let (source, positions) = (Source::new(text)?, unsigned(&positions)?);
    text.py().detach(|| {
        Ok(tausync::verify_list(Bytes::new(&source.symbols()?), tau, positions, Workspace::heap())?)
    })
}

/// Each run's start, end and period, in one flat array.
#[pyfunction]
pub fn runs<'py>(
    text: &Bound<'py, PyAny>,
    min_len: usize,
    max_period: usize,
) -> Result<Array<'py>> {
    let source = Source::new(text)?;
    let numbers = text.py().detach(|| -> Result<_> {
        let runs = Run::try_all(Bytes::new(&source.symbols()?), min_len, max_period)?;
        let numbers = runs.iter().flat_map(|run| [run.start, run.end, run.period]);
        Ok(collect(numbers.map(|number| number as i64))?)
    });
    array(text.py(), numbers?)
}
