//! One table of speeds, in units of the yardstick.

use std::env;
use std::process::{Command, Stdio};

use tausync::scan::{Scanner, buffer_len};
use tausync::{Backend, Bytes, Dna, Index, Options, Text, Workspace};
use tausync_bench::{best_of, measured_by};

use crate::corpus::{Sample, find};
use crate::{TAU, head, row};

/// Each figure is the best of this many rounds over the whole table, so that a slow minute of
/// the machine hits all figures alike.
const ROUNDS: usize = 5;

/// Indexes `text`, and counts its thin sets.
pub fn index_and_sets<const BITS: u32>(
    text: Text<BITS>,
    options: Options,
    taus: &[usize],
) -> usize {
    let index = Index::build(text, options, Workspace::heap()).expect("an index");
    taus.iter().map(|&tau| index.sync_set(tau).expect("a set").into_vec().len()).sum()
}

fn scan<const BITS: u32>(text: Text<BITS>, tau: usize, backend: Backend) -> usize {
    let scanner = Scanner::new(tau, vec![0; buffer_len(tau, BITS)]).expect("a scanner");
    let (mut scanner, mut found) = (scanner.with_backend(backend).expect("a back end"), Vec::new());
    scanner.push(text, |position| found.push(position));
    scanner.finish(|position| found.push(position));
    found.len()
}

#[derive(Clone, Copy)]
enum Work {
    Index(Backend),
    TenSets,
    TwoThreads,
    Scan(Backend),
    Command(&'static str),
    FastCdc,
    Memcpy,
}

impl Work {
    fn name(self) -> String {
        match self {
            Self::Index(backend) => format!("index + thin set, {backend:?}"),
            Self::TenSets => "index + ten sets".into(),
            Self::TwoThreads => "index + thin set, two threads".into(),
            Self::Scan(backend) => format!("scan, {backend:?}"),
            Self::Command(method) => format!("whole command, {method}"),
            Self::FastCdc => "`fastcdc`".into(),
            Self::Memcpy => "`memcpy`".into(),
        }
    }

    /// The seconds for `text`, which is the raw `file` if there is one.
    fn time<const BITS: u32>(self, text: Text<BITS>, file: Option<&str>) -> Option<f64> {
        let (bytes, options) = (text.as_packed(), Options::new());
        let repeats = if bytes.len() < 10_000_000 { 3 } else { 1 };
        let ten: Vec<_> = (6..16).map(|power| 1 << power).collect();
        Some(match self {
            Self::Index(backend) => {
                best_of(repeats, || index_and_sets(text, options.backend(backend), &[TAU]))
            }
            Self::TenSets => best_of(repeats, || index_and_sets(text, options, &ten)),
            Self::TwoThreads => {
                best_of(repeats, || index_and_sets(text, options.threads(2), &[TAU]))
            }
            Self::Scan(backend) => best_of(repeats, || scan(text, TAU, backend)),
            Self::Command(method) => {
                let mut command = Command::new(env::var_os("TAUSYNC")?);
                command.arg("build").arg(tausync_bench::corpus().join(file?));
                command.args(["--input", "raw", "--threads", "1", "--method", method]);
                command
                    .args(["--tau", &TAU.to_string()])
                    .stdout(Stdio::null())
                    .stderr(Stdio::null());
                best_of(repeats, || assert!(command.status().expect("the command").success()))
            }
            Self::FastCdc if BITS == 8 => {
                best_of(repeats, || fastcdc::v2020::FastCDC::new(bytes, 64, 256, 1024).count())
            }
            Self::FastCdc => return None,
            Self::Memcpy => {
                let mut copy = vec![1; bytes.len()];
                best_of(3, || std::hint::black_box(&mut copy).copy_from_slice(bytes))
            }
        })
    }
}

pub fn print(corpus: &[Sample]) {
    let letters = find(corpus, "chrX.acgt");
    let mut packed = vec![0; Dna::packed_len(letters.len())];
    let dna = Dna::from_letters(letters, &mut packed).expect("only A, C, G and T");

    let mut works: Vec<_> = Backend::available().map(Work::Index).collect();
    works.extend([Work::TenSets, Work::TwoThreads, Work::Command("thin")]);
    works.extend(Backend::available().map(Work::Scan));
    works.extend([Work::Command("scan"), Work::FastCdc, Work::Memcpy]);

    let (mut y, mut best) = (0.0, vec![vec![0.0; corpus.len() + 1]; works.len()]);
    for _ in 0..ROUNDS {
        y = measured_by("YARDSTICK", &TAU.to_string()).max(y);
        for (work, best) in works.iter().zip(&mut best) {
            let speeds = corpus.iter().map(|Sample { name, symbols, is_raw }| {
                Some(
                    symbols.len() as f64
                        / work.time(Bytes::new(symbols), is_raw.then_some(name))?,
                )
            });
            let packed = work.time(dna, None).map(|seconds| dna.len() as f64 / seconds);
            for (best, speed) in best.iter_mut().zip([packed].into_iter().chain(speeds)) {
                *best = speed.unwrap_or(0.0).max(*best);
            }
        }
    }

    let names = corpus.iter().map(|sample| sample.name);
    let names: Vec<_> = ["chrX.acgt, packed"].into_iter().chain(names).collect();
    let title =
        format!("Speed at tau = {TAU}, in Y. `simd-minimizers`: Y = {:.0} Msym/s.", y / 1e6);
    head(&title, "work", &names);
    for (work, best) in works.iter().zip(best) {
        let cell =
            |speed: f64| if speed > 0.0 { format!("{:.2}", speed / y) } else { String::new() };
        row(&work.name(), best.into_iter().map(cell));
    }
}
