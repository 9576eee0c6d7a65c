//! Making and applying patches.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tausync::cli::in_place::{self, Outcome, Paths};
use tausync::cli::limit::{Limit, Source};
use tausync::cli::{Firmware, advice, isa};
use tausync::patch::{self as library, Error, Event, Format, Options};
use tausync::set::Digest;
use tausync::tsp::{self, Header};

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
        if let Some(text) = &self.isa {
            let Some(name) = isa::Name::parse(text) else {
                return refuse("isa", "'none', 'thumb2', 'riscv', 'aarch64' or 'x86-64'", text);
            };
            tsp = tsp.isa(name.isa());
        }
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

/// The fields of Python's `PatchInfo`, in their order.
type Described = (u8, u64, u64, u64, u64, usize, String, u32, bool);

#[pyfunction]
pub fn describe_patch(patch: &Bound<'_, PyAny>) -> Result<Described> {
    let header = Header::parse(Raw::new(patch)?.bytes()).map_err(Failure::bad_value)?;
    let Header {
        version,
        old_len,
        new_len,
        old_digest,
        new_digest,
        ram,
        isa,
        load_address,
        is_big_endian,
        ..
    } = header;
    Ok((
        version,
        old_len,
        new_len,
        old_digest,
        new_digest,
        ram,
        isa::flag_of(isa),
        load_address,
        is_big_endian,
    ))
}

/// An image, its digest, its address and MCUboot's version.
type Read<'py> = (Bound<'py, PyBytes>, u64, Option<u64>, Option<String>);

#[pyfunction]
pub fn read_firmware<'py>(
    file: &Bound<'py, PyAny>,
    addresses: Option<(u64, u64)>,
) -> Result<Read<'py>> {
    let (py, file) = (file.py(), Raw::new(file)?);
    let (file, range) = (file.bytes(), addresses.map(|(start, end)| start..end));
    let explain = |error| Failure::bad_value(format_args!("{error:#}"));
    let Firmware { bytes, address, version, .. } =
        py.detach(|| Firmware::read(file, range)).map_err(explain)?;
    let image = PyBytes::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(&bytes);
        Ok(())
    })?;
    Ok((image, Digest::of(&bytes), address, version.map(|version| version.to_string())))
}
