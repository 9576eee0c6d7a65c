//! `sample` and `seeds`, for any number of texts.

use pyo3::prelude::*;
use pyo3::types::PyList;
use tausync::cli::push;
use tausync::one_pass::OnePass;
use tausync::{Bytes, Method, Options, sync_sets};

use super::arrays::{Array, array};
use super::callback;
use super::failure::{Failure, Result};
use super::interrupt::{self, Interrupt};
use super::one_pass::{Rule, Sampler, Samples};
use super::raw::Raw;
use super::source::{Source, Sources};

/// Texts are taken from Python until there are so many, or they have so many symbols.
const BATCH_TEXTS: usize = 1 << 15;
const BATCH_SYMBOLS: usize = 1 << 23;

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

/// Calls `work` with each of `texts`, without the lock.
fn for_each(
    texts: &Bound<'_, PyAny>,
    mut work: impl FnMut(&Source, &Interrupt) -> Result<()> + Send,
) -> Result<()> {
    // A generator may fill one buffer again and again, so each must be read before it goes on.
    let may_reuse_buffers = !texts.is_instance_of::<PyList>();
    let (py, mut texts) = (texts.py(), callback::iterate(texts)?);
    let (mut sources, mut batch, mut done) = (Sources::default(), Vec::new(), 0);
    loop {
        let mut symbols = 0;
        for text in texts.by_ref().take(BATCH_TEXTS) {
            let text = sources.take(&text?)?;
            let is_buffer = matches!(text, Source::Raw(Raw::Buffer(_)));
            symbols += text.len();
            push(&mut batch, text)?;
            if symbols >= BATCH_SYMBOLS || is_buffer && may_reuse_buffers {
                break;
            }
        }
        if batch.is_empty() {
            return Ok(());
        }
        interrupt::run(py, 1, |interrupt| {
            batch.iter().zip(done..).try_for_each(|(text, number)| {
                work(text, interrupt).map_err(|failure| failure.in_text(number))
            })
        })?;
        done += batch.len();
        batch.clear();
        py.check_signals()?;
    }
}

fn in_one_pass(texts: &Bound<'_, PyAny>, rule: Rule, wants_keys: bool) -> Result<Samples> {
    let mut sampler = Sampler::new(rule, wants_keys);
    for_each(texts, |text, interrupt| sampler.push(text, interrupt))?;
    texts.py().detach(|| sampler.finish())
}

fn by_index(texts: &Bound<'_, PyAny>, tau: usize, method: Method) -> Result<Samples> {
    let mut samples = Samples::default();
    for_each(texts, |text, interrupt| {
        interrupt.check()?;
        for set in sync_sets(Bytes::new(&text.symbols()?), &[tau], method, Options::new())? {
            set.positions().try_for_each(|at| push(&mut samples.positions, at as i64))?;
        }
        samples.end_text()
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
        _ => in_one_pass(texts, one_pass_rule(tau, method, is_canonical)?, false)?,
    };
    Ok((array(texts.py(), positions)?, array(texts.py(), ends)?))
}

/// The canonical positions of all `texts`, their keys and strands, and the ends as for [`sample`].
#[pyfunction]
pub fn seeds<'py>(
    texts: &Bound<'py, PyAny>,
    tau: usize,
    method: &str,
) -> Result<(Array<'py>, Array<'py, u64>, Array<'py, i8>, Array<'py>)> {
    let (py, rule) = (texts.py(), one_pass_rule(tau, method, true)?);
    let Samples { positions, keys, strands, ends } = in_one_pass(texts, rule, true)?;
    Ok((array(py, positions)?, array(py, keys)?, array(py, strands)?, array(py, ends)?))
}
