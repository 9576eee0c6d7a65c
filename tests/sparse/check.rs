//! Comparisons with the model under every table size and word width. The fuzz targets use them too.

use tausync::Workspace;
use tausync::sparse::{
    Accelerated, Encoded, Encoding, Error, Fast, Plain, TableSize, Tiny, Transducer, Writer,
    max_bytes, table_words, unzip, zip,
};

use super::model::{self, Symbols};

/// Longer strings are not expanded.
const EXPANDED: u64 = 1 << 14;

pub fn bits_of<const WORD: u32>(encoded: &Encoded<'_, WORD>) -> String {
    let encoding = encoded.encoding();
    let bits = model::unpack(encoding.bytes(), encoding.bits());
    assert_eq!(model::pack(&bits), encoding.bytes(), "spare bits must be 0");
    bits
}

/// The model's encoding of `string`.
pub struct Stream(Vec<u8>, u64);

impl Stream {
    pub fn new(string: &Symbols) -> Self {
        let bits = string.encode();
        Self(model::pack(&bits), bits.len() as u64)
    }

    pub fn encoding<const WORD: u32>(&self) -> Encoding<'_, WORD> {
        Encoding::parse(&self.0, self.1).unwrap()
    }
}

/// `write` must give `expected` on the heap and in dirty memory that just holds it, and fail in less.
fn writes<const WORD: u32>(expected: &str, write: impl Fn(Writer<WORD>) -> Result<String, Error>) {
    assert_eq!(write(Writer::heap().with_word()).as_deref(), Ok(expected));
    let mut bytes = vec![0xff; expected.len().div_ceil(8)];
    assert_eq!(write(Writer::lend(&mut bytes).with_word()).as_deref(), Ok(expected));
    if let Some(short) = bytes.get_mut(1..) {
        assert!(matches!(write(Writer::lend(short).with_word()), Err(Error::NoRoom(_))));
    }
}

/// Arbitrary bits are accepted or refused as by the model, and then decode alike.
pub fn bits(bytes: &[u8], bits: u64) {
    let expected = model::decode(&model::unpack(bytes, bits));
    reads::<16>(bytes, bits, &expected);
    reads::<32>(bytes, bits, &expected);
    reads::<64>(bytes, bits, &expected);
}

pub fn reads<const WORD: u32>(bytes: &[u8], bits: u64, expected: &Result<Symbols, Error>) {
    let encoding = Encoding::<WORD>::parse(bytes, bits);
    let read = encoding.map(|it| Symbols { pairs: it.pairs().collect(), len: it.len() });
    assert_eq!(&read, expected);
    if let (Ok(encoding), Ok(string)) = (encoding, expected) {
        assert_eq!(encoding.tokens().map(|token| u64::from(token.bits())).sum::<u64>(), bits);
        decodes(Plain, encoding, string);
        decodes(Tiny, encoding, string);
        decodes(Fast, encoding, string);
    }
}

fn expand(string: &Symbols) -> (Vec<u64>, Vec<u8>) {
    let mut symbols = vec![0; string.len as usize];
    let mut mask = vec![0; symbols.len().div_ceil(8)];
    for &(at, symbol) in &string.pairs {
        symbols[at as usize] = symbol;
        mask[at as usize / 8] |= 1 << (at % 8);
    }
    (symbols, mask)
}

fn decodes<const WORD: u32>(size: impl TableSize, encoding: Encoding<WORD>, string: &Symbols) {
    let positions: Vec<u64> = string.pairs.iter().map(|pair| pair.0).collect();
    let mut out = vec![7; positions.len()];
    assert_eq!(encoding.decode_positions(size, &mut out).unwrap(), positions);
    if let Some(short) = out.get_mut(1..) {
        let error = encoding.decode_positions(size, short);
        assert!(matches!(error, Err(Error::NoRoom(room)) if room.needed == 8 * positions.len()));
    }
    if string.len <= EXPANDED {
        let (symbols, mask) = expand(string);
        assert_eq!(encoding.decode_symbols(size, &mut vec![7; symbols.len()]).unwrap(), symbols);
        assert_eq!(encoding.decode_bitmask(size, &mut vec![7; mask.len()]).unwrap(), mask);
    }
}

/// A string encodes as in the model from every form, and decodes again.
pub fn string(string: &Symbols) {
    let expected = string.encode();
    encodes::<16>(string, &expected);
    encodes::<32>(string, &expected);
    encodes::<64>(string, &expected);
    bits(&model::pack(&expected), expected.len() as u64);
    let max = string.pairs.iter().map(|pair| pair.1).max().unwrap_or(0);
    assert!(expected.len().div_ceil(8) <= max_bytes(string.len, string.pairs.len() as u64, max));
}

pub fn encodes<const WORD: u32>(string: &Symbols, expected: &str) {
    let Symbols { pairs, len } = string;
    writes::<WORD>(expected, |out| Ok(bits_of(&out.encode_pairs(pairs.clone(), *len)?)));
    if *len <= EXPANDED {
        let (symbols, mask) = expand(string);
        writes::<WORD>(expected, |out| Ok(bits_of(&out.encode_symbols(symbols.clone())?)));
        let ones = Symbols { pairs: pairs.iter().map(|&(at, _)| (at, 1)).collect(), len: *len };
        writes::<WORD>(&ones.encode(), |out| Ok(bits_of(&out.encode_bitmask(&mask, *len)?)));
    }
}

/// Equally long strings zip as in the model, and unzip again.
pub fn zipper<const N: usize>(strings: &[Symbols; N]) {
    let (streams, expected) = (strings.each_ref().map(Stream::new), model::zip(strings));
    zips::<N, 16>(Plain, &streams, &expected);
    zips::<N, 32>(Tiny, &streams, &expected);
    zips::<N, 64>(Fast, &streams, &expected);
    let (bytes, bits) = (model::pack(&expected), expected.len() as u64);
    let encodings = Ok(strings.each_ref().map(Symbols::encode));
    assert_eq!(unzipped::<N, 16>(&bytes, bits), encodings);
    assert_eq!(unzipped::<N, 32>(&bytes, bits), encodings);
    assert_eq!(unzipped::<N, 64>(&bytes, bits), encodings);
}

pub fn zips<const N: usize, const WORD: u32>(
    size: impl TableSize,
    streams: &[Stream; N],
    bits: &str,
) {
    writes::<WORD>(bits, |out| {
        let zipped = zip(size, streams.each_ref().map(Stream::encoding), out)?;
        Ok(model::unpack(zipped.bytes(), zipped.bits()))
    });
}

pub fn unzipped<const N: usize, const WORD: u32>(
    bytes: &[u8],
    bits: u64,
) -> Result<[String; N], Error> {
    // A literal of two bits or more adds at most one zero-run and one literal to a stream.
    let mut memory = [(); N].map(|()| vec![0xff; 4 * bytes.len() + 32]);
    let outs = memory.each_mut().map(|bytes| Writer::lend(bytes).with_word::<WORD>());
    Ok(unzip(bytes, bits, outs)?.each_ref().map(bits_of))
}

/// Arbitrary bits unzip only if they are what the result zips to.
pub fn unzipper<const N: usize>(bytes: &[u8], bits: u64) {
    let streams = unzipped::<N, 64>(bytes, bits);
    assert_eq!(unzipped::<N, 16>(bytes, bits), streams);
    if let Ok(streams) = streams {
        let strings = streams.map(|stream| model::decode(&stream).unwrap());
        assert_eq!(model::zip(&strings), model::unpack(bytes, bits));
    }
}

/// A transducer given by its rules. A column's class is 0 if it is all zero and otherwise a hash.
#[derive(Clone, Debug)]
pub struct Rules(pub Vec<[Rule; 4]>);

/// The next state, modulo their number, and the output; `None` echoes the column's sum.
pub type Rule = (u32, Option<u64>);

impl<const N: usize> Transducer<N> for &Rules {
    fn states(&self) -> u32 {
        self.0.len() as u32
    }

    fn step(&self, state: u32, input: [u64; N]) -> (u32, u64) {
        let sum = input.iter().fold(0u64, |sum, &symbol| sum.wrapping_mul(2).wrapping_add(symbol));
        let class = if input == [0; N] { 0 } else { 1 + sum % 3 };
        let (next, output) = self.0[state as usize][class as usize];
        (next % self.0.len() as u32, output.unwrap_or(sum))
    }
}

/// The plain runner, and the one with a table of `size`, give the model's output.
pub fn transducer<const N: usize>(size: impl TableSize, rules: &Rules, strings: &[Symbols; N]) {
    const MOST: usize = 4000;
    let streams = strings.each_ref().map(Stream::new);
    let output = model::transduce(|state, input| rules.step(state, input), strings, MOST);
    let expected = output.as_ref().map(Symbols::encode);
    let expected = expected.as_deref().ok_or(MOST / 4);
    accelerates::<N, 32>(size, rules, &streams, expected);
    accelerates::<N, 64>(size, rules, &streams, expected);
    // The plain runner may walk every zero.
    if let (Ok(expected), true) = (expected, strings[0].len <= EXPANDED) {
        let inputs = streams.each_ref().map(Stream::encoding);
        writes::<16>(expected, |out| Ok(bits_of(&rules.run(inputs, out)?)));
    }
}

/// `expected` is the output, or a number of bytes that it does not fit in.
fn accelerates<const N: usize, const WORD: u32>(
    size: impl TableSize,
    rules: &Rules,
    streams: &[Stream; N],
    expected: Result<&str, usize>,
) {
    let mut words = vec![u64::MAX; table_words(size, N, rules.0.len() as u32)];
    let runner = Accelerated::new(size, rules, &mut Workspace::lend(&mut words)).unwrap();
    let inputs = streams.each_ref().map(Stream::encoding::<WORD>);
    let run = |out: Writer<WORD>| Ok(bits_of(&runner.run(inputs, out)?));
    match expected {
        Ok(expected) => writes(expected, run),
        Err(bytes) => {
            let result = run(Writer::lend(&mut vec![0; bytes]).with_word());
            assert!(matches!(result, Err(Error::NoRoom(_))));
        }
    }
}
