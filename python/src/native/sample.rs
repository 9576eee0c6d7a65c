//! `sample` and `seeds`, for any number of texts.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyList;
use tausync::cli::seeds::Seeding;
use tausync::cli::{collect, push, threads};
use tausync::one_pass::OnePass;
use tausync::{Bytes, Method, Options, sync_sets};

use super::arrays::{Array, array};
use super::failure::{Failure, Result};
use super::interrupt::{self, Interrupt};
use super::one_pass::{Rule, Sampler, Samples};
use super::raw::Raw;
use super::source::{Source, Sources};

/// For one thread, texts are taken from Python until there are so many, or they have so many symbols.
const BATCH_TEXTS: usize = 1 << 15;
const BATCH_SYMBOLS: usize = 1 << 23;

/// A thread takes texts of about so many symbols at a time.
const TASK_SYMBOLS: usize = 1 << 16;

/// The method of an index that has this name.
pub fn indexed_method(name: &str) -> Option<Method> {
    match name {
        "thin" => Some(Method::Thin),
        "classic" => Some(Method::Classic),
        _ => None,
    }
}

fn one_pass_rule(tau: usize, method: &str, is_canonical: bool) -> Result<Rule> {
    let names = if is_canonical {
        "'bitscan' or 'scan' to sample both strands alike"
    } else {
        "'bitscan', 'scan', 'thin' or 'classic'"
    };
    let is_named =
        |choice: &OnePass| (choice.method(), choice.is_canonical()) == (method, is_canonical);
    match OnePass::ALL.into_iter().find(is_named) {
        _ if tau == 0 => Err(tausync::Error::ZeroTau.into()),
        Some(choice) => Ok(Rule { tau, choice }),
        None => Err(Failure::bad_value(format_args!("method must be {names}, not '{method}'"))),
    }
}

/// Calls `work` with some of the `texts` at a time, and the number of the first, without the lock.
fn in_batches(
    texts: &Bound<'_, PyAny>,
    threads: usize,
    mut work: impl FnMut(&[Source], usize, &Interrupt) -> Result<()> + Send,
) -> Result<()> {
    // A generator may fill one buffer again and again, so each must be read before it goes on.
    let may_reuse_buffers = !texts.is_instance_of::<PyList>();
    let (py, mut texts, mut batch, mut done) = (texts.py(), Sources::of(texts)?, Vec::new(), 0);
    // New threads take some milliseconds to spread over the cores, so they get larger batches.
    let scale = if threads > 1 { 8 * threads.min(8) } else { 1 };
    loop {
        let mut symbols = 0;
        for text in texts.by_ref().take(scale * BATCH_TEXTS) {
            let text = text?;
            let is_buffer = matches!(text, Source::Raw(Raw::Buffer(_)));
            symbols += text.len();
            push(&mut batch, text)?;
            if symbols >= scale * BATCH_SYMBOLS && batch.len() >= threads
                || is_buffer && may_reuse_buffers
            {
                break;
            }
        }
        if batch.is_empty() {
            return Ok(());
        }
        interrupt::run(py, threads.min(batch.len()), |interrupt| work(&batch, done, interrupt))?;
        done += batch.len();
        batch.clear();
        py.check_signals()?;
    }
}

/// Calls `work` with each of a `batch` of texts, whose numbers start at `first`.
fn for_each(
    batch: &[Source],
    first: usize,
    mut work: impl FnMut(&Source) -> Result<()>,
) -> Result<()> {
    (first..)
        .zip(batch)
        .try_for_each(|(number, text)| work(text).map_err(|failure| failure.in_text(number)))
}

fn in_one_pass(texts: &Bound<'_, PyAny>, mut sampler: Sampler) -> Result<Samples> {
    in_batches(texts, 1, |batch, first, interrupt| {
        for_each(batch, first, |text| sampler.push(text, interrupt))
    })?;
    texts.py().detach(|| sampler.finish())
}

/// Parts that are sampled, by their first texts. Each comes with the end of its texts.
type Waiting = Mutex<BTreeMap<usize, (usize, Samples)>>;

/// Appends the parts whose turn it is to `samples`, which have `reached` a text.
fn join((samples, reached): &mut (&mut Samples, usize), waiting: &Waiting) -> Result<()> {
    let take = |first| waiting.lock().unwrap_or_else(PoisonError::into_inner).remove(&first);
    while let Some((end, part)) = take(*reached) {
        samples.append(&part)?;
        *reached = end;
    }
    Ok(())
}

/// Each of the `samplers` is a thread, which takes whole texts.
fn on_threads(texts: &Bound<'_, PyAny>, samplers: &mut [Sampler]) -> Result<Samples> {
    let (mut samples, threads) = (Samples::default(), samplers.len());
    in_batches(texts, threads, |batch, first, interrupt| {
        let (mut tasks, mut start, mut symbols) = (Vec::new(), 0, 0);
        for (end, text) in (1..).zip(batch) {
            symbols += text.len();
            if symbols >= TASK_SYMBOLS || end == batch.len() {
                push(&mut tasks, start..end)?;
                (start, symbols) = (end, 0);
            }
        }
        let (waiting, joined) = (Waiting::default(), Mutex::new((&mut samples, 0)));
        let sample = |sampler: &mut Sampler, task: Range<usize>| -> Result<()> {
            for_each(&batch[task.clone()], first + task.start, |text| {
                sampler.push(text, interrupt)
            })?;
            let part = sampler.finish()?;
            waiting
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(task.start, (task.end, part));
            // While another thread joins parts, this one goes on sampling.
            joined.try_lock().map_or(Ok(()), |mut joined| join(&mut joined, &waiting))
        };
        let workers = samplers.iter_mut().take(tasks.len());
        let outcome = threads::map_with(workers, tasks.into_iter(), |sampler, task| {
            Ok(sample(sampler, task).map_err(PyErr::from)?)
        });
        outcome.map_err(|error| error.downcast::<PyErr>().expect("all are"))?;
        join(&mut joined.into_inner().unwrap_or_else(PoisonError::into_inner), &waiting)
    })?;
    Ok(samples)
}

fn by_index(texts: &Bound<'_, PyAny>, tau: usize, method: Method) -> Result<Samples> {
    let mut samples = Samples::default();
    in_batches(texts, 1, |batch, first, interrupt| {
        for_each(batch, first, |text| {
            interrupt.check()?;
            for set in sync_sets(Bytes::new(&text.symbols()?), &[tau], method, Options::new())? {
                set.positions().try_for_each(|at| push(&mut samples.positions, at as i64))?;
            }
            samples.end_text()
        })
    })?;
    Ok(samples)
}

/// The positions of all `texts`, and for each text the number of positions up to its end.
#[pyfunction]
pub fn sample<'py>(
    texts: &Bound<'py, PyAny>,
    tau: usize,
    method: &str,
    is_canonical: bool,
) -> Result<(Array<'py>, Array<'py>)> {
    let Samples { positions, ends, .. } = match indexed_method(method) {
        Some(method) if !is_canonical => by_index(texts, tau, method)?,
        _ => in_one_pass(texts, Sampler::new(one_pass_rule(tau, method, is_canonical)?, None))?,
    };
    Ok((array(texts.py(), positions)?, array(texts.py(), ends)?))
}

/// The canonical positions of all `texts`, their keys and strands, and the ends as for [`sample`].
#[pyfunction]
pub fn seeds<'py>(
    texts: &Bound<'py, PyAny>,
    tau: usize,
    method: &str,
    skips_ambiguous: bool,
    fraction: f64,
    threads: usize,
) -> Result<(Array<'py>, Array<'py, u64>, Array<'py, i8>, Array<'py>)> {
    let (py, rule) = (texts.py(), one_pass_rule(tau, method, true)?);
    let sampler = || Sampler::new(rule, Some(Seeding::new(rule.choice, skips_ambiguous, fraction)));
    let Samples { positions, keys, strands, ends } = match threads {
        1 => in_one_pass(texts, sampler())?,
        _ => on_threads(texts, &mut collect((0..threads).map(|_| sampler()))?)?,
    };
    Ok((array(py, positions)?, array(py, keys)?, array(py, strands)?, array(py, ends)?))
}
