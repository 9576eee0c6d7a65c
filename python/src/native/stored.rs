//! The sets of a `.tsy` file, which are read in place.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use self_cell::self_cell;
use tausync::Workspace;
use tausync::cli::collect;
use tausync::cli::questions::{Operation, Questions};
use tausync::set::{self, Record};

use super::arrays::{Array, array, reserve_if_possible};
use super::failure::{Failure, Result};
use super::index::unsigned;
use super::interrupt;

struct Contents<'a> {
    tau: u64,
    records: Vec<Record<'a>>,
    /// For each record.
    questions: Vec<Questions>,
}

impl<'a> Contents<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let file = set::File::open(bytes).map_err(Failure::bad_value)?;
        let (tau, records) = (file.tau(), collect(file.records())?);
        for record in &records {
            // NumPy's positions have a sign.
            let fits = i64::try_from(record.text_len).is_ok();
            if !(fits && record.is_well_formed(tau, &mut Workspace::heap())?) {
                return Err(Failure::bad_value(
                    "the .tsy file is malformed: a set does not fit its own header; build it again",
                ));
            }
        }
        Ok(Self { tau, questions: collect(records.iter().map(|_| Questions::default()))?, records })
    }
}

self_cell!(
    struct FileCell {
        owner: PyBackedBytes,
        #[covariant]
        dependent: Contents,
    }
);

/// Its queries take the number of a record first.
#[pyclass(frozen, module = "tausync._native")]
pub struct File(FileCell);

impl File {
    fn record(&self, number: usize) -> PyResult<&Record<'_>> {
        let record = self.0.borrow_dependent().records.get(number);
        record.ok_or_else(|| PyIndexError::new_err("the file has no such record"))
    }
}

#[pymethods]
impl File {
    #[new]
    fn new(py: Python<'_>, bytes: PyBackedBytes) -> Result<Self> {
        py.detach(|| FileCell::try_new(bytes, |bytes| Contents::open(bytes))).map(Self)
    }

    fn __getnewargs__(&self) -> (&PyBackedBytes,) {
        (self.0.borrow_owner(),)
    }

    fn tau(&self) -> u64 {
        self.0.borrow_dependent().tau
    }

    fn count(&self) -> usize {
        self.0.borrow_dependent().records.len()
    }

    /// A record's name, its rule, the length of its text, and the size of its set.
    fn describe(&self, number: usize) -> PyResult<(&[u8], String, u64, u64)> {
        let record = self.record(number)?;
        Ok((record.name, record.rule.to_string(), record.text_len, record.set.len()))
    }

    fn select(&self, number: usize, rank: u64) -> PyResult<Option<u64>> {
        Ok(self.record(number)?.set.select(rank))
    }

    fn rank(&self, number: usize, position: u64) -> PyResult<u64> {
        Ok(self.record(number)?.set.rank(position))
    }

    fn pred(&self, number: usize, position: u64) -> PyResult<Option<u64>> {
        Ok(self.record(number)?.set.pred(position))
    }

    fn succ(&self, number: usize, position: u64) -> PyResult<Option<u64>> {
        Ok(self.record(number)?.set.succ(position))
    }

    /// The answers of the method that is called `name`, with -1 for `None`.
    fn many<'py>(
        &self,
        py: Python<'py>,
        number: usize,
        name: &str,
        numbers: PyReadonlyArray1<'_, i64>,
    ) -> Result<Array<'py>> {
        const BETWEEN_CHECKS: usize = 1 << 22;
        let operation = match name {
            "select" => Operation::Select,
            "rank" => Operation::Rank,
            "pred" => Operation::Pred,
            "succ" => Operation::Succ,
            _ => return Err(Failure::bad_value(format_args!("no query is named '{name}'"))),
        };
        let (set, questions) =
            (&self.record(number)?.set, &self.0.borrow_dependent().questions[number]);
        let (numbers, mut answers) = (unsigned(&numbers)?, Vec::new());
        reserve_if_possible(&mut answers, numbers.len());
        answers.try_reserve_exact(numbers.len())?;
        interrupt::run(py, 1, |interrupt| {
            numbers.chunks(BETWEEN_CHECKS).try_for_each(|numbers| {
                questions.ask(set, operation, numbers, |answer| {
                    answers.push(answer.map_or(-1, |answer| answer as i64))
                });
                interrupt.check()
            })
        })?;
        array(py, answers)
    }

    /// Up to `count` members, from the one of this `rank` on.
    fn members<'py>(
        &self,
        py: Python<'py>,
        number: usize,
        rank: u64,
        count: usize,
    ) -> Result<Array<'py>> {
        let set = &self.record(number)?.set;
        let members = py.detach(|| {
            let from_rank = set.select(rank).into_iter().flat_map(|first| set.iter_from(first));
            collect(from_rank.take(count).map(|member| member as i64))
        });
        array(py, members?)
    }
}
