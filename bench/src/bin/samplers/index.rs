//! The index: building it, its memory, and its queries by tau.

use std::path::Path;

use peak_alloc::PeakAlloc;
use tausync::encoded::Encoder;
use tausync::sparse::Fast;
use tausync::{Bytes, Dna, Index, LeanIndex, Method, Options, Text, Workspace, scan, sync_sets};
use tausync_bench::{best_of, corpus, head, measured_by, row, run, table, tausync};

use crate::TAU;
use crate::corpus::{Sample, find};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const ROUNDS: usize = 6;
const TEN: [usize; 10] = [64, 128, 256, 512, 1024, 2048, 4096, 8192, 16_384, 32_768];

/// Indexes `text`, and counts its thin sets.
pub fn index_and_sets<const BITS: u32>(
    text: Text<BITS>,
    options: Options,
    taus: &[usize],
) -> usize {
    let index = Index::build(text, options, Workspace::heap()).expect("an index");
    taus.iter().map(|&tau| index.sync_set(tau).expect("a set").into_vec().len()).sum()
}

fn scans<const BITS: u32>(text: Text<BITS>, taus: &[usize], list: &mut Vec<u32>) {
    for &tau in taus {
        list.clear();
        scan::append(text, tau, list).expect("a set");
    }
}

/// The heap's peak during `work`, in bytes.
fn peak<T>(work: impl FnOnce() -> T) -> f64 {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    work();
    (HEAP.peak_usage() - before) as f64
}

/// The speeds of the ways to build, and then the peaks of three, in bytes a symbol.
fn building<const BITS: u32>(text: Text<BITS>) -> Vec<f64> {
    let (options, mut list) = (Options::new(), Vec::new());
    let full = |options| index_and_sets(text, options, &[TAU]);
    let lean = || LeanIndex::build(text, options, Workspace::heap()).expect("an index");
    let one_pass = |options| sync_sets(text, &[TAU], Method::Thin, options).expect("a set");
    let mut peaks = [0.0; 3];
    let seconds = [
        best_of(1, || peaks[0] = peak(|| full(options))),
        best_of(1, || full(options.threads(2))),
        best_of(1, || peaks[1] = peak(lean)),
        best_of(2, || peaks[2] = peak(|| one_pass(options))),
        best_of(2, || one_pass(options.threads(2))),
        best_of(1, || index_and_sets(text, options, &TEN)),
        best_of(1, || scans(text, &TEN, &mut list)),
    ];
    let len = text.len() as f64;
    seconds.map(|seconds| len / seconds).into_iter().chain(peaks.map(|peak| peak / len)).collect()
}

pub fn print_building(corpus: &[Sample]) {
    let letters = find(corpus, "chrX.acgt");
    let (mut packed, mut y) = (vec![0; Dna::packed_len(letters.len())], 0.0);
    let dna = Dna::from_letters(letters, &mut packed).expect("bases");
    // The first row is for the packed text.
    let rows: Vec<_> = [None].into_iter().chain(corpus.iter().map(Some)).collect();
    let rows = table(ROUNDS, &rows, |sample| match sample {
        Some(sample) => building(Bytes::new(&sample.symbols)),
        None => {
            y = measured_by("YARDSTICK", &TAU.to_string()).max(y);
            building(dna)
        }
    });
    let rows: Vec<_> = rows.collect();
    let columns = [
        "`Index` and a set, Y | bytes | two threads | and ten sets, over ten scans",
        "`LeanIndex`, Y | bytes | `sync_sets`, Y | bytes | two threads",
    ];
    let columns: Vec<_> = columns.iter().flat_map(|some| some.split(" | ")).collect();
    head(&format!("Building, with tau = {TAU}. Y = {:.0} Msym/s.", y / 1e6), "text", &columns);
    for (sample, best) in rows {
        let [full, two, lean, pass, two_passes, ten, ten_scans, ref peaks @ ..] = best[..] else {
            return;
        };
        let cells = [
            [full / y, peaks[0], two / full, ten / ten_scans].as_slice(),
            &[lean / y, peaks[1], pass / y, peaks[2], two_passes / pass],
        ]
        .concat();
        let name = sample.map_or("chrX.acgt, packed", |sample| sample.name);
        row(name, cells.iter().map(|cell| format!("{cell:.2}")));
    }
}

pub fn print_queries(corpus: &[Sample]) {
    let (taus, scanned) = ([&TEN[..], &[65_536]].concat(), [512, 1024, 2048]);
    let columns = taus.iter().map(usize::to_string).chain(scanned.map(|tau| format!("scan {tau}")));
    let title =
        "A further thin set: microseconds for a million symbols, and a scan's time over it.";
    head(title, "text", &columns.collect::<Vec<_>>());
    let rows = table(ROUNDS, corpus, |sample| {
        let (text, mut list) = (Bytes::new(&sample.symbols), Vec::new());
        let index = Index::new(text).expect("an index");
        let query = |&tau: &usize| best_of(2, || index.sync_set(tau).expect("a set").into_vec());
        let mut seconds: Vec<_> = taus.iter().map(query).collect();
        seconds.extend(scanned.map(|tau| best_of(2, || scans(text, &[tau], &mut list))));
        seconds.iter().map(|seconds| text.len() as f64 / seconds).collect()
    });
    for (Sample { name, .. }, speeds) in rows {
        let (queries, scans) = speeds.split_at(taus.len());
        let times =
            queries.iter().map(|speed| format!("{:.1$}", 1e12 / speed, usize::from(*speed > 1e11)));
        let ratios =
            queries[3..].iter().zip(scans).map(|(query, scan)| format!("{:.1}", query / scan));
        row(name, times.chain(ratios));
    }
}

/// The whole command's peak beside the text, in MB.
fn command_memory(folder: &Path, name: &str, len: usize) -> f64 {
    let path = corpus().join(name);
    let arguments = format!("build {} --tau {TAU} --threads 1", path.display());
    run(folder, tausync(), &arguments).megabytes - len as f64 / 1e6
}

pub fn print_rest(corpus: &[Sample]) {
    const PREPARED: [usize; 3] = [4, 16, 512];
    let columns = PREPARED.map(|tau| format!("transducer, tau {tau}"));
    let columns = [&columns[..], &["`verify`, Msym/s".into(), "command, MB".into()]].concat();
    head("Preparing a transducer over building the index, and more.", "text", &columns);
    let folder = tempfile::tempdir().expect("a temporary folder");
    let rows = table(3, corpus, |sample| {
        let text = Bytes::new(&sample.symbols);
        let (index, build) = (Index::new(text).expect("an index"), best_of(2, || Index::new(text)));
        let prepare =
            |tau| best_of(1, || Encoder::for_taus(Fast, &index, &[tau], &mut Workspace::heap()));
        let set = index.sync_set(TAU).expect("a set").into_vec();
        let verify =
            best_of(1, || tausync::verify(text, TAU, &set, Workspace::heap()).expect("a set"));
        let seconds = [build, verify].into_iter().chain(PREPARED.map(prepare));
        seconds.map(|seconds| text.len() as f64 / seconds).collect()
    });
    for (Sample { name, symbols }, speeds) in rows {
        let cells = speeds[2..].iter().map(|speed| format!("{:.1}", speeds[0] / speed));
        let more = [speeds[1] / 1e6, command_memory(folder.path(), name, symbols.len())];
        row(name, cells.chain(more.map(|cell| format!("{cell:.0}"))));
    }
}
