//! The definitions, on strings of the characters `0` and `1`. The fuzz targets use them too.

use std::collections::{BTreeMap, HashMap};

use tausync::sparse::Error;

/// A string of `len` symbols, given by its non-zero ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symbols {
    pub pairs: Vec<(u64, u64)>,
    pub len: u64,
}

impl Symbols {
    pub fn of(symbols: &[u64]) -> Self {
        Self::from_gaps(symbols.iter().map(|&symbol| (0, symbol)))
    }

    /// Each item is some zeros and a symbol. The string is cut at `u64::MAX` symbols.
    pub fn from_gaps(items: impl IntoIterator<Item = (u64, u64)>) -> Self {
        let mut string = Self::default();
        for (zeros, symbol) in items {
            string.len = string.len.saturating_add(zeros);
            if symbol > 0 && string.len < u64::MAX {
                string.pairs.push((string.len, symbol));
            }
            string.len = string.len.saturating_add(1);
        }
        string
    }

    pub fn encode(&self) -> String {
        tokens(self.pairs.iter().map(|&(at, symbol)| (at, format!("{symbol:b}"))), self.len)
    }
}

/// Pads the strings with zeros to one length.
pub fn equalize<const N: usize>(streams: [Symbols; N]) -> [Symbols; N] {
    let len = streams.iter().map(|stream| stream.len).max().unwrap();
    streams.map(|stream| Symbols { len, ..stream })
}

/// The encoding of a string whose non-zero symbols are given in binary.
fn tokens(literals: impl Iterator<Item = (u64, String)>, len: u64) -> String {
    let (mut bits, mut next) = (String::new(), 0);
    let mut token = |flag, binary: &str| {
        bits.push(flag);
        bits.extend(std::iter::repeat_n('0', binary.len() - 1));
        bits.push_str(binary);
    };
    for (at, binary) in literals {
        if at > next {
            token('0', &format!("{:b}", at - next));
        }
        token('1', &binary);
        next = at + 1;
    }
    if len > next {
        token('0', &format!("{:b}", len - next));
    }
    bits
}

pub fn decode(bits: &str) -> Result<Symbols, Error> {
    let (mut string, mut at, mut after_zeros) = (Symbols::default(), 0, false);
    while at < bits.len() {
        let (bit, literal, gamma) = (at as u64, &bits[at..=at] == "1", &bits[at + 1..]);
        let zeros = gamma.find('1').unwrap_or(gamma.len());
        if zeros >= 64 {
            return Err(Error::Overlong { bit });
        }
        let binary = gamma.get(zeros..=2 * zeros).ok_or(Error::Truncated { bit })?;
        let number = u64::from_str_radix(binary, 2).unwrap();
        if literal {
            string.pairs.push((string.len, number));
        } else if after_zeros {
            return Err(Error::NonCanonical { bit });
        }
        let symbols = if literal { 1 } else { number };
        string.len = string.len.checked_add(symbols).ok_or(Error::TooManySymbols { bit })?;
        (at, after_zeros) = (at + 2 * zeros + 2, !literal);
    }
    Ok(string)
}

pub fn pack(bits: &str) -> Vec<u8> {
    let byte = |bits: &[u8]| bits.iter().zip(0..).map(|(bit, at)| (bit - b'0') << (7 - at)).sum();
    bits.as_bytes().chunks(8).map(byte).collect()
}

pub fn unpack(bytes: &[u8], bits: u64) -> String {
    let bit = |at: u64| if bytes[at as usize / 8] << (at % 8) >= 128 { '1' } else { '0' };
    (0..bits).map(bit).collect()
}

/// The columns that are not all zero, by position.
fn columns<const N: usize>(streams: &[Symbols; N]) -> BTreeMap<u64, [u64; N]> {
    let mut columns = BTreeMap::new();
    for (index, stream) in streams.iter().enumerate() {
        for &(at, symbol) in &stream.pairs {
            columns.entry(at).or_insert([0; N])[index] = symbol;
        }
    }
    columns
}

/// The encoding of the zipped string.
pub fn zip<const N: usize>(streams: &[Symbols; N]) -> String {
    let literal =
        |(at, column): (u64, [u64; N])| (at, format!("1{}", Symbols::of(&column).encode()));
    tokens(columns(streams).into_iter().map(literal), streams[0].len)
}

/// A transducer's output, or `None` if more than `most` of its symbols are not 0.
pub fn transduce<const N: usize>(
    step: impl Fn(u32, [u64; N]) -> (u32, u64),
    streams: &[Symbols; N],
    most: usize,
) -> Option<Symbols> {
    let (columns, len) = (columns(streams), streams[0].len);
    let (mut pairs, mut state, mut at) = (vec![], 0, 0);
    // Where each state was last met, since the last symbol in or out that was not 0.
    let mut seen = HashMap::new();
    while at < len {
        let column = columns.get(&at);
        let output;
        (state, output) = step(state, column.copied().unwrap_or([0; N]));
        pairs.extend((output > 0).then_some((at, output)));
        at += 1;
        if pairs.len() > most {
            return None;
        }
        if column.is_some() || output > 0 {
            seen.clear();
        } else if let Some(earlier) = seen.insert(state, at) {
            let next = columns.range(at..).next().map_or(len, |(&next, _)| next);
            at = next - (next - at) % (at - earlier);
            seen.clear();
        }
    }
    Some(Symbols { pairs, len })
}
