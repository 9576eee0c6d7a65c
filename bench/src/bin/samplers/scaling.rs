//! How time and memory follow tau and the text's length.

use peak_alloc::PeakAlloc;
use tausync::{Bytes, Index, Method, Options, Workspace};
use tausync_bench::best_of;

use crate::corpus::Sample;
use crate::speed::index_and_sets;
use crate::{TAU, head, row};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

pub fn print(corpus: &[Sample]) {
    let columns = [
        "thin query, tau 256, Msym/s",
        "tau 4096, times faster",
        "tau 65536, times faster",
        "classic, 4096 over 256",
        "peak heap, bytes a symbol",
        "time for ten times the text",
        "`verify`, Msym/s",
    ];
    head("Queries, memory and scaling.", "text", &columns);
    for Sample { name, symbols, .. } in corpus {
        let (text, len) = (Bytes::new(symbols), symbols.len() as f64);
        let index = Index::new(text).expect("an index");
        let query = |tau, method| {
            best_of(7, || index.sync_set_with(tau, method).expect("a set").into_vec())
        };
        let thin = [256, 4096, 65_536].map(|tau| query(tau, Method::Thin));
        let classic = [256, 4096].map(|tau| query(tau, Method::Classic));
        let set = index.sync_set(TAU).expect("a set").into_vec();
        let verify = best_of(1, || {
            tausync::verify(text, TAU, &set, Workspace::heap()).expect("a valid set")
        });

        let build = |symbols| index_and_sets(Bytes::new(symbols), Options::new(), &[TAU]);
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        build(symbols);
        let peak = HEAP.peak_usage() - before;
        // All ten tenths are timed, since a text's parts differ in speed.
        let tenths =
            best_of(5, || symbols.chunks(symbols.len().div_ceil(10)).map(build).sum::<usize>());
        let whole = best_of(5, || build(symbols));

        let cells = [
            format!("{:.0}", len / thin[0] / 1e6),
            format!("{:.1}", thin[0] / thin[1]),
            format!("{:.0}", thin[0] / thin[2]),
            format!("{:.1}", classic[0] / classic[1]),
            format!("{:.2}", peak as f64 / len),
            format!("{:.1}", 10.0 * whole / tenths),
            format!("{:.0}", len / verify / 1e6),
        ];
        row(name, cells);
    }
}
