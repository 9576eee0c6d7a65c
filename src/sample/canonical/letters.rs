//! Letters as bases, on both strands.

use crate::base::bits::mask::low_bits;
use crate::base::text::Text;

/// The symbol that stands opposite on the other strand.
///
/// The codes 0 to 3 and the IUPAC letters have their usual complements, in their own case. That of
/// U is A, and that of A is T. Every other symbol is its own.
pub const fn complement(symbol: u8) -> u8 {
    let upper = match symbol.to_ascii_uppercase() {
        0..4 => return 3 - symbol,
        b'A' => b'T',
        b'T' | b'U' => b'A',
        b'C' => b'G',
        b'G' => b'C',
        b'R' => b'Y',
        b'Y' => b'R',
        b'K' => b'M',
        b'M' => b'K',
        b'B' => b'V',
        b'V' => b'B',
        b'D' => b'H',
        b'H' => b'D',
        _ => return symbol,
    };
    upper | symbol & 0x20
}

/// One spelling for each letter: a base's code, and else upper case.
pub(super) const fn spelled(symbol: u8) -> u8 {
    match symbol.to_ascii_uppercase() {
        b'A' => 0,
        b'C' => 1,
        b'G' => 2,
        b'T' | b'U' => 3,
        other => other,
    }
}

/// Whether a symbol is one base: A, C, G, T or U in either case, or a code.
#[inline(always)]
pub(crate) fn is_base(symbol: u8) -> bool {
    #[allow(clippy::indexing_slicing, reason = "it is evaluated while compiling")]
    static TABLE: [bool; 256] = {
        let (mut table, mut symbol) = ([false; 256], 0);
        while symbol < 256 {
            table[symbol] = spelled(symbol as u8) < 4;
            symbol += 1;
        }
        table
    };
    TABLE.get(usize::from(symbol)) == Some(&true)
}

/// Whether each of the `symbols` [`is_base`]. It compiles to vector code.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(super) fn are_bases(symbols: &[u8]) -> bool {
    // Each term is zero for its own bases. Comparisons would be turned into a table.
    let distance = |symbol: u8| {
        let upper = symbol & !0x20;
        (symbol & !3).min(upper & !2 ^ b'A').min(upper ^ b'G').min(upper & !1 ^ b'T')
    };
    symbols.iter().fold(0, |any, &symbol| any | distance(symbol)) == 0
}

/// The codes of four bases, which are letters or codes in a byte each.
#[inline(always)]
pub(crate) fn base_codes(bases: u32) -> u32 {
    let letters = (bases >> 6 & 0x0101_0101) * 3;
    let codes = (bases >> 1 ^ bases >> 2) & letters | bases & !letters & 0x0303_0303;
    codes.wrapping_mul(0x0104_1040) >> 24
}

/// The first base that a letter may stand for, which hashes take it as. Any other symbol is an A.
const fn code(symbol: u8) -> u8 {
    match spelled(symbol) {
        base @ 0..4 => base,
        b'B' | b'S' | b'Y' => 1,
        b'K' => 2,
        _ => 0,
    }
}

/// A symbol's [`code`] in bits 0 and 1, and its complement's in bits 2 and 3.
#[inline(always)]
pub(super) fn codes<const BITS: u32>(symbol: u8) -> u8 {
    #[allow(clippy::indexing_slicing, reason = "it is evaluated while compiling")]
    const TABLE: [u8; 128] = {
        let (mut table, mut symbol) = ([0; 128], 0);
        while symbol < 128 {
            table[symbol as usize] = code(symbol) | code(complement(symbol)) << 2;
            symbol += 1;
        }
        table
    };
    const { assert!(matches!(BITS, 2 | 8), "the canonical rule reads Dna or bytes") };
    if BITS == 2 { of_base(symbol) } else { TABLE.get(usize::from(symbol)).copied().unwrap_or(0) }
}

/// The [`codes`] of a base's code.
#[inline(always)]
pub(super) fn of_base(code: u8) -> u8 {
    (code | code << 2) ^ 0xc
}

/// The reverse complement of the first `len` bases of a `word`, which are 1 to 32.
#[inline(always)]
pub(super) fn opposite(word: u64, len: usize) -> u64 {
    let swap = |word: u64, bits: u32, lower: u64| (word & lower) << bits | word >> bits & lower;
    let reversed = swap(swap(!word.swap_bytes(), 4, u64::MAX / 17), 2, u64::MAX / 5);
    reversed.wrapping_shr(64 - 2 * len as u32)
}

/// From 1 to 32 symbols and their reverse complement, each with its first code in the lowest bits.
#[inline(always)]
pub(super) fn both_strands<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    len: usize,
) -> [u64; 2] {
    let unused = 64 - 2 * len as u32;
    if BITS == 2 && WORD == 64 {
        let word = text.word(start) & low_bits(2 * len);
        return [word, opposite(word, len)];
    }
    let [forward, backward] = (start..start + len).fold([0, 0], |[forward, backward], at| {
        let codes = u64::from(codes::<BITS>(text.byte(at)));
        [forward >> 2 | codes << 62, backward << 2 | codes >> 2]
    });
    [u64::wrapping_shr(forward, unused), backward]
}
