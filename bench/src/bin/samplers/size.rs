//! The sizes of the sets.

use tausync::{Bytes, Index, Method, scan};

use crate::corpus::Sample;
use crate::{head, row};

const TAUS: [usize; 3] = [64, 512, 4096];

pub fn print(corpus: &[Sample]) {
    let columns = ["thin", "scan", "classic"].map(|rule| TAUS.map(|tau| format!("{rule} {tau}")));
    head(
        "Size in n/tau, by rule and tau. A star marks a fallback.",
        "text",
        columns.as_flattened(),
    );
    for Sample { name, symbols } in corpus {
        let text = Bytes::new(symbols);
        let index = Index::new(text).expect("an index");
        let size =
            |count: usize, tau: usize| format!("{:.2}", (count * tau) as f64 / text.len() as f64);
        let indexed = |method| {
            TAUS.map(|tau| {
                let set = index.sync_set_with(tau, method).expect("a set");
                size(set.positions().count(), tau)
                    + if set.rule().is_content_defined() { "" } else { "*" }
            })
        };
        let scanned = TAUS.map(|tau| size(scan::positions(text, tau).expect("a set").count(), tau));
        row(name, [indexed(Method::Thin), scanned, indexed(Method::Classic)].concat());
    }
}
