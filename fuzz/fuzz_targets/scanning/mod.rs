//! The scan and canonical rules on texts that are long enough for every way to apply them.

use tausync::scan::buffer_len;
use tausync::{Text, canonical, scan};

use crate::strand_model::{self, reverse_complement, spelled};
use crate::{Case, model, symbols};

/// Past a batch of the dense kernel.
const MAX_LEN: usize = 7000;

/// The positions of `$symbols` by a rule's `$module`, from its scanner and as a list.
macro_rules! both_calls {
    ($module:ident, $case:expr, $symbols:expr, $tau:expr) => {{
        let (mut packed, mut found, mut list) = (vec![0; MAX_LEN], Vec::new(), Vec::new());
        let scanner = $module::Scanner::new($tau, vec![0; buffer_len($tau, BITS)]).unwrap();
        let mut scanner = scanner.with_backend($case.backend()).unwrap();
        for chunk in $symbols.chunks(1 + usize::from($case.chunk).pow(2) / 8) {
            let chunk = Text::<BITS, WORD>::pack(chunk.iter().copied(), &mut packed).unwrap();
            scanner.push(chunk, |position| found.push(position as usize));
        }
        scanner.finish(|position| found.push(position as usize));
        let text = Text::<BITS, WORD>::pack($symbols.iter().copied(), &mut packed).unwrap();
        $module::append(text, $tau, &mut list).unwrap();
        assert!(list.into_iter().map(|at| at as usize).eq(found.iter().copied()));
        found
    }};
}

/// Checks one of the two rules on symbols of `bits` bits.
pub fn check<const BITS: u32, const WORD: u32>(case: &Case, bits: u32) {
    let mut symbols = symbols(case.pieces, bits, MAX_LEN);
    let tau = 1 + usize::from(case.tau) * if case.tables { 3 } else { 1 };
    if case.greedy || bits > 4 {
        return assert_eq!(both_calls!(scan, case, symbols, tau), model::scan(&symbols, tau));
    }
    if BITS == 8 {
        symbols.iter_mut().for_each(|at| *at = b"ACGTNRYKMBVDHSW-"[usize::from(*at)].into());
    }
    let found = both_calls!(canonical, case, symbols, tau);
    assert_eq!(found, strand_model::canonical(&symbols, tau));
    let other = reverse_complement(&spelled(&symbols));
    let mut mirrored: Vec<_> =
        canonical::positions(Text::<8, 64>::new(&other), tau).unwrap().collect();
    mirrored.iter_mut().for_each(|at| *at = symbols.len() - 2 * tau - *at);
    assert!(mirrored.iter().rev().eq(&found));
}
