//! The rules with no index, on texts that are long enough for every way to apply them.

use tausync::bitscan::{self, canonical as bitscan_canonical};
use tausync::scan::buffer_len;
use tausync::{Text, canonical, scan};

use crate::strand_model::{self, reverse_complement, spelled};
use crate::{Case, level_model, model, symbols};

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

/// Checks one of the four rules on symbols of `bits` bits.
pub fn check<const BITS: u32, const WORD: u32>(case: &Case, bits: u32) {
    let mut symbols = symbols(case.pieces, bits, MAX_LEN);
    let is_bitscan = !case.change.is_multiple_of(4);
    // A window of the largest can have more marks than a list holds.
    let step = if is_bitscan && case.change % 64 == 1 { 12 } else { 3 };
    let tau = 1 + usize::from(case.tau) * if case.tables { step } else { 1 };
    if case.greedy || bits > 4 {
        return match is_bitscan {
            false => assert_eq!(both_calls!(scan, case, symbols, tau), model::scan(&symbols, tau)),
            true => assert_eq!(
                both_calls!(bitscan, case, symbols, tau),
                level_model::bitscan(&symbols, tau)
            ),
        };
    }
    if BITS == 8 {
        // A pattern needs sixteen bases in a row.
        let letters = if is_bitscan { b"ACGTACGTACGTACGN" } else { b"ACGTNRYKMBVDHSW-" };
        symbols.iter_mut().for_each(|at| *at = letters[usize::from(*at)].into());
    }
    let other = reverse_complement(&spelled(&symbols));
    let other = Text::<8, 64>::new(&other);
    let (found, expected, mirrored): (_, _, Vec<_>) = match is_bitscan {
        false => (
            both_calls!(canonical, case, symbols, tau),
            strand_model::canonical(&symbols, tau),
            canonical::positions(other, tau).unwrap().collect(),
        ),
        true => (
            both_calls!(bitscan_canonical, case, symbols, tau),
            level_model::canonical(&symbols, tau),
            bitscan_canonical::positions(other, tau).unwrap().collect(),
        ),
    };
    assert_eq!(found, expected);
    assert!(mirrored.iter().rev().map(|at| symbols.len() - 2 * tau - at).eq(found));
}
