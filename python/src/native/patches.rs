//! Making and applying patches.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use tausync::cli::advice;
use tausync::cli::in_place::{self, Outcome, Paths};
use tausync::cli::limit::{Limit, Source};
use tausync::patch::{self as library, Error, Event, Format, Options};
use tausync::tsp::{self, Isa};

use super::callback;
use super::destination::{Destination, Sink};
use super::failure::{Failure, Result};
use super::interrupt::{self, Interrupt};
use super::raw::Raw;

/// The arguments of `diff`, by their names in Python.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    format: String,
    ram: Option<usize>,
    isa: Option<String>,
    /// With its sector.
    slot: Option<(usize, usize)>,
    memory: usize,
    threads: usize,
}

impl Settings {
    /// The format, and the options for files of these lengths.
    fn options(&self, lens: [usize; 2]) -> Result<(Format, Options)> {
        let refuse = |name, choices, found| {
            Err(Failure::bad_value(format_args!("{name} must be {choices}, not '{found}'")))
        };
        let format = match &*self.format {
            "bsdiff" => Format::Bsdiff,
            "detools" => Format::Detools,
            "esp" => Format::Esp,
            "tsp" => Format::Tsp,
            other => return refuse("format", "'bsdiff', 'detools', 'esp' or 'tsp'", other),
        };
        if format != Format::Tsp && (self.ram.is_some() || self.isa.is_some()) {
            return Err(Failure::bad_value("ram and isa are for format='tsp'; add that"));
        } else if format != Format::Tsp && self.slot.is_some() {
            return Err(Failure::bad_value("slot and sector are for format='tsp'; add that"));
        }
        let mut tsp = self.ram.map_or(tsp::Options::new(), |ram| tsp::Options::new().ram(ram));
        if let Some((len, sector)) = self.slot {
            tsp = tsp.slot(in_place::slot(len, sector, lens)?);
        }
        let tsp = match self.isa.as_deref() {
            None => tsp,
            Some("none") => tsp.isa(None),
            Some("thumb2") => tsp.isa(Some(Isa::Thumb2)),
            Some("riscv") => tsp.isa(Some(Isa::RiscV)),
            Some("aarch64") => tsp.isa(Some(Isa::Aarch64)),
            Some("x86-64") => tsp.isa(Some(Isa::X86_64)),
            Some(other) => {
                return refuse("isa", "'none', 'thumb2', 'riscv', 'aarch64' or 'x86-64'", other);
            }
        };
        Ok((format, Options::new(format).tsp(tsp).memory(self.memory).threads(self.threads)))
    }
}

/// What messages call the old and the new file.
const NAMES: [&str; 2] = ["old", "new"];

/// Gathers the warnings among the library's events, from any thread.
#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Warnings {
    fn take(&self, event: Event, interrupt: &Interrupt) -> ControlFlow<()> {
        let warning = match event {
            Event::Reduced { sure_len, .. } => {
                Some(format!("to fit the memory, matches of under {sure_len} bytes may be missed"))
            }
            _ => advice::of_event(NAMES, event),
        };
        if let Some(warning) = warning {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
        }
        interrupt.check().map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    fn into_list(self) -> Vec<String> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

fn show(py: Python<'_>, warnings: &[String]) -> Result<()> {
    Ok(warnings.iter().try_for_each(|warning| callback::warn(py, warning))?)
}

/// Lets `work` write to the `destination`. The output is committed after the warnings of the work, of
/// which the caller's filter may make an exception.
fn write_to(
    py: Python<'_>,
    destination: &Destination,
    threads: usize,
    work: impl Fn(&mut dyn Sink, &(dyn Fn(Event) -> ControlFlow<()> + Sync)) -> Result<()> + Sync,
) -> Result<()> {
    let (mut sink, warnings) = (py.detach(|| destination.open())?, Warnings::default());
    interrupt::run(py, threads, |interrupt| {
        work(&mut *sink, &|event| warnings.take(event, interrupt))
    })?;
    show(py, &warnings.into_list())?;
    let mut losses = Vec::new();
    py.detach(|| sink.commit(&mut losses))?;
    show(py, &losses)
}

#[pyfunction]
pub fn diff(
    old: &Bound<'_, PyAny>,
    new: &Bound<'_, PyAny>,
    settings: Settings,
    destination: Destination,
) -> Result<()> {
    let (py, old, new) = (old.py(), Raw::new(old)?, Raw::new(new)?);
    let (old, new) = (old.bytes(), new.bytes());
    let (format, options) = settings.options([old.len(), new.len()])?;
    show(py, &advice::of_inputs(NAMES, [old, new], format))?;
    write_to(py, &destination, settings.threads, |sink, visit| {
        Ok(library::diff_with(old, new, options, sink, visit).map(drop)?)
    })
}

#[pyfunction]
pub fn patch(
    old: &Bound<'_, PyAny>,
    patch: &Bound<'_, PyAny>,
    max_size: Option<u64>,
    destination: Destination,
) -> Result<()> {
    let (py, old, patch) = (old.py(), Raw::new(old)?, Raw::new(patch)?);
    let (old, patch) = (old.bytes(), patch.bytes());
    write_to(py, &destination, 1, |sink, visit| {
        let limit = Limit::new(max_size, sink.room(), old.len());
        match library::apply_with(old, patch, limit.bytes, &mut *sink, visit) {
            Err(Error::TooLarge { len }) if limit.source == Source::Room => {
                Err(sink.too_large(&|place| limit.refusal(len, "max_size", place)))
            }
            Err(Error::TooLarge { len }) => {
                Err(Failure::bad_value(limit.refusal(len, "max_size", "the output")))
            }
            outcome => Ok(outcome.map(drop)?),
        }
    })
}

/// `paths` are those of the slot, the patch and the journal. It gives whether the slot needed the update.
#[pyfunction]
pub fn patch_in_place(
    paths: [PathBuf; 3],
    patch: &Bound<'_, PyAny>,
    sector: usize,
) -> Result<bool> {
    let (py, patch) = (patch.py(), Raw::new(patch)?);
    let (bytes, [slot, patch, journal]) = (patch.bytes(), &paths);
    interrupt::run(py, 1, |interrupt| {
        let visit = |_| interrupt.check().map_or(ControlFlow::Break(()), ControlFlow::Continue);
        let (outcome, _) = in_place::apply(&Paths { slot, patch, journal }, bytes, sector, &visit)?;
        Ok(outcome != Outcome::AlreadyNew)
    })
}
