//! The letters of a sequence as symbols, the way that the command reads FASTA and FASTQ.
//!
//! Positions depend on the values of the symbols. So to get the command's positions for a sequence,
//! sample its symbols and not its letters. A, C, G and T become 0 to 3, as in [`Dna`].
//! Every other letter becomes its upper case, and `*`, `-` and `.` stay as they are.
//!
//! ```
//! let mut symbols = Vec::new();
//! tausync::sequence::translate(b"ACgt\nnu", false, &mut symbols)?;
//! assert_eq!(symbols, [0, 1, 2, 3, b'N', b'U']);
//! # Ok::<(), tausync::Error>(())
//! ```

pub(crate) mod bases;

use alloc::vec::Vec;

use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::error::Error;
use crate::base::text::Dna;

/// What [`code`] gives for a byte that is no base.
pub const NO_BASE: u8 = 0x80;

const BLANK: u8 = 0x80;
const INVALID: u8 = 0x81;

/// The symbol of each byte, with U as itself and as T. Symbols are ASCII, and the two marks are not.
static SYMBOLS: [[u8; 256]; 2] = [symbols(b'U'), symbols(code(b'T'))];

#[allow(clippy::indexing_slicing, reason = "it is evaluated while compiling")]
const fn symbols(of_u: u8) -> [u8; 256] {
    let (mut symbols, mut byte) = ([INVALID; 256], 0u8);
    while byte.is_ascii() {
        symbols[byte as usize] = match byte.to_ascii_uppercase() {
            b'A' | b'C' | b'G' | b'T' => code(byte),
            b'U' => of_u,
            letter @ (b'A'..=b'Z' | b'*' | b'-' | b'.') => letter,
            b' ' | b'\t' | b'\n' | b'\r' => BLANK,
            _ => INVALID,
        };
        byte += 1;
    }
    symbols
}

/// The symbol of A, C, G or T in either case, and else [`NO_BASE`]. A loop of these calls compiles
/// to vector code.
#[inline(always)]
pub const fn code(letter: u8) -> u8 {
    // Comparisons alone make the best vector code.
    const fn term(letter: u8, base: u8, code: u8) -> u8 {
        if letter & !0x20 == base { NO_BASE | code } else { 0 }
    }
    NO_BASE
        ^ term(letter, b'A', 0)
        ^ term(letter, b'C', 1)
        ^ term(letter, b'G', 2)
        ^ term(letter, b'T', 3)
}

/// Appends the symbols of `letters`, in linear time. Spaces, tabs and line ends are left out.
///
/// The command sets `u_is_t` for `--canonical` and for `match`, where U must pair with A.
///
/// # Errors
///
/// [`Error::BadSymbol`] for any other byte, with its place in `letters`; [`Error::NoRoom`] if the
/// heap is exhausted. `symbols` is then as it was.
#[inline]
pub fn translate(letters: &[u8], u_is_t: bool, symbols: &mut Vec<u8>) -> Result<(), Error> {
    /// The letters that are tried as plain bases together.
    const BLOCK: usize = 1 << 10;
    /// The letters that a step of vector code takes.
    const STEP: usize = 32;
    Workspace::reserve(symbols, letters.len())?;
    let [plain, with_u_as_t] = &SYMBOLS;
    let table = if u_is_t { with_u_as_t } else { plain };
    let symbol = |&letter: &u8| table.get(usize::from(letter)).copied().or_bug();
    let len = symbols.len();
    for block in letters.chunks(BLOCK) {
        // For single letters `code` compiles to branches, which mispredict on DNA.
        let (steps, rest) = block.split_at(block.len() - block.len() % STEP);
        let bases = steps.iter().map(|&letter| code(letter)).chain(rest.iter().map(symbol));
        if extend_if_ascii(symbols, bases)
            || extend_if_ascii(symbols, block.iter().map(symbol))
            || extend_if_ascii(symbols, block.iter().map(symbol).filter(|&symbol| symbol != BLANK))
        {
            continue;
        }
        symbols.truncate(len);
        let bad = letters.iter().enumerate().find(|(_, letter)| symbol(letter) == INVALID);
        let (position, symbol) = bad.map(|(at, &letter)| (at, letter.into())).or_bug();
        return Err(Error::BadSymbol { position, symbol });
    }
    Ok(())
}

/// The `symbols` four to a byte in `buffer`, or `None` unless all are bases. Packed bases have the
/// same positions and keys, and give them faster.
///
/// # Errors
///
/// [`NoRoom`] if the heap is exhausted.
#[inline]
pub fn pack<'a>(symbols: &[u8], buffer: &'a mut Vec<u8>) -> Result<Option<Dna<'a>>, NoRoom> {
    if symbols.iter().fold(0, |all, one| all | one) > 3 {
        return Ok(None);
    }
    buffer.clear();
    Workspace::reserve(buffer, Dna::packed_len(symbols.len()))?;
    bases::append_packed(symbols, 0, buffer);
    Ok(Some(Dna::of(buffer, symbols.len())))
}

/// Appends `more` unless one of them is a mark, and says whether it did.
#[inline(always)]
fn extend_if_ascii(symbols: &mut Vec<u8>, more: impl Iterator<Item = u8>) -> bool {
    let len = symbols.len();
    symbols.extend(more);
    let is_ascii = symbols.get(len..).or_bug().is_ascii();
    if !is_ascii {
        symbols.truncate(len);
    }
    is_ascii
}
