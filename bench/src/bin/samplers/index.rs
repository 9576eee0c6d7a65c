//! The index: building it, its memory, and its queries by tau.

use std::path::Path;

use peak_alloc::PeakAlloc;
use tausync::encoded::Encoder;
use tausync::sparse::Fast;
use tausync::{Bytes, Dna, Index, LeanIndex, Method, Options, Text, Workspace, scan, sync_sets};
use tausync_bench::{best_of, corpus, greatest, head, measured_by, row, run, tausync};

use crate::TAU;
use crate::corpus::{Sample, find};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const ROUNDS: usize = 3;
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

fn building<const BITS: u32>(name: &str, text: Text<BITS>, y: f64) {
    let (options, mut list) = (Options::new(), Vec::new());
    let lean = || LeanIndex::build(text, options, Workspace::heap()).expect("an index");
    let one_pass = |options| sync_sets(text, &[TAU], Method::Thin, options).expect("a set");
    let speeds = greatest(ROUNDS, || {
        let seconds = [
            best_of(1, || index_and_sets(text, options, &[TAU])),
            best_of(1, || index_and_sets(text, options.threads(2), &[TAU])),
            best_of(1, lean),
            best_of(2, || one_pass(options)),
            best_of(2, || one_pass(options.threads(2))),
            best_of(1, || index_and_sets(text, options, &TEN)),
            best_of(1, || scans(text, &TEN, &mut list)),
        ];
        seconds.map(|seconds| text.len() as f64 / seconds).into()
    });
    let [full, two, lean_speed, pass, two_passes, ten, ten_scans] = speeds[..] else { return };
    let peaks =
        [peak(|| index_and_sets(text, options, &[TAU])), peak(lean), peak(|| one_pass(options))];
    let [full_peak, lean_peak, pass_peak] = peaks.map(|bytes| bytes / text.len() as f64);
    let cells = [
        full / y,
        full_peak,
        two / full,
        ten / ten_scans,
        lean_speed / y,
        lean_peak,
        pass / y,
        pass_peak,
        two_passes / pass,
    ];
    row(name, cells.map(|cell| format!("{cell:.2}")));
}

pub fn print_building(corpus: &[Sample]) {
    let y = greatest(ROUNDS, || vec![measured_by("YARDSTICK", &TAU.to_string())])[0];
    let columns = [
        "`Index` and a set, Y | bytes | two threads | and ten sets, over ten scans",
        "`LeanIndex`, Y | bytes | `sync_sets`, Y | bytes | two threads",
    ];
    let columns: Vec<_> = columns.iter().flat_map(|some| some.split(" | ")).collect();
    head(&format!("Building, with tau = {TAU}. Y = {:.0} Msym/s.", y / 1e6), "text", &columns);
    let letters = find(corpus, "chrX.acgt");
    let mut packed = vec![0; Dna::packed_len(letters.len())];
    building("chrX.acgt, packed", Dna::from_letters(letters, &mut packed).expect("bases"), y);
    corpus.iter().for_each(|sample| building(sample.name, Bytes::new(&sample.symbols), y));
}

pub fn print_queries(corpus: &[Sample]) {
    let (taus, scanned) = ([&TEN[..], &[65_536]].concat(), [512, 1024, 2048]);
    let columns = taus.iter().map(usize::to_string).chain(scanned.map(|tau| format!("scan {tau}")));
    let title =
        "A further thin set: microseconds for a million symbols, and a scan's time over it.";
    head(title, "text", &columns.collect::<Vec<_>>());
    for Sample { name, symbols } in corpus {
        let (text, mut list) = (Bytes::new(symbols), Vec::new());
        let index = Index::new(text).expect("an index");
        let speeds = greatest(ROUNDS, || {
            let query =
                |&tau: &usize| best_of(2, || index.sync_set(tau).expect("a set").into_vec());
            let mut seconds: Vec<_> = taus.iter().map(query).collect();
            seconds.extend(scanned.map(|tau| best_of(2, || scans(text, &[tau], &mut list))));
            seconds.iter().map(|seconds| text.len() as f64 / seconds).collect()
        });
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
    for Sample { name, symbols } in corpus {
        let text = Bytes::new(symbols);
        let (index, build) = (Index::new(text).expect("an index"), best_of(2, || Index::new(text)));
        let prepare =
            |tau| best_of(1, || Encoder::for_taus(Fast, &index, &[tau], &mut Workspace::heap()));
        let set = index.sync_set(TAU).expect("a set").into_vec();
        let verify =
            best_of(1, || tausync::verify(text, TAU, &set, Workspace::heap()).expect("a set"));
        let cells = PREPARED.map(|tau| format!("{:.1}", prepare(tau) / build));
        let more =
            [text.len() as f64 / verify / 1e6, command_memory(folder.path(), name, text.len())];
        row(name, cells.into_iter().chain(more.map(|cell| format!("{cell:.0}"))));
    }
}
