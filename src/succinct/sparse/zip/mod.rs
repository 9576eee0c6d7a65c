//! The zipper: several equally long strings as one.

mod unzip;

pub use unzip::unzip;

use super::table::steps;
use super::transducer::{Machine, Table, run};
use super::{Encoded, Encoding, Error, NATIVE_WORD, Plain, TableSize, Token, Writer};

/// Zips `inputs` into `out`, in time linear in their encodings.
///
/// The zipped symbol of a column of zeros is 0. That of any other column is the number whose
/// binary digits are a 1 and then the column's encoding. It may have more than 64 bits. There are
/// tables for 2, 3 and 4 streams; other counts go a token at a time.
///
/// ```
/// use tausync::sparse::{Fast, Writer, unzip, zip};
///
/// let [mut a, mut b, mut both, mut c, mut d] = [[0; 64]; 5];
/// let a = Writer::lend(&mut a).encode_symbols([0, 0, 7, u64::MAX])?;
/// let b = Writer::lend(&mut b).encode_symbols([0, 1, 0, 2])?;
/// let both = zip(Fast, [a.encoding(), b.encoding()], Writer::lend(&mut both))?;
/// let [c, d] = unzip(both.bytes(), both.bits(), [Writer::lend(&mut c), Writer::lend(&mut d)])?;
/// assert_eq!([c.encoding(), d.encoding()], [a.encoding(), b.encoding()]);
/// # Ok::<(), tausync::sparse::Error>(())
/// ```
///
/// # Errors
/// [`Error::UnequalLengths`], and those of [`Writer::push`].
pub fn zip<'a, S: TableSize, const STREAMS: usize, const WORD: u32>(
    _: S,
    inputs: [Encoding<'_, WORD>; STREAMS],
    out: Writer<'a, WORD>,
) -> Result<Zipped<'a, WORD>, Error> {
    let words = const {
        match (STREAMS, S::ZIP) {
            (2, [words, _, _]) | (3, [_, words, _]) | (4, [_, _, words]) => words,
            _ => &[],
        }
    };
    let zipped = if words.is_empty() {
        run::<Plain, STREAMS, WORD>(&Zipper, Table::NONE, inputs, out)
    } else {
        run::<S, STREAMS, WORD>(&Zipper, Table::new(words), inputs, out)
    };
    zipped.map(Zipped)
}

/// The sparse encoding of a zipped string, whose literals may have more than 64 bits.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Zipped<'a, const WORD: u32 = NATIVE_WORD>(Encoded<'a, WORD>);

impl<const WORD: u32> Zipped<'_, WORD> {
    /// The bytes that hold the bits.
    pub fn bytes(&self) -> &[u8] {
        self.0.encoding().bytes()
    }

    /// The size in bits.
    pub fn bits(&self) -> u64 {
        self.0.encoding().bits()
    }

    /// The zipped string as an ordinary encoding, after one pass over its tokens.
    ///
    /// # Errors
    /// [`Error::Overlong`] if a zipped symbol exceeds `u64::MAX`.
    pub fn encoding(&self) -> Result<Encoding<'_, WORD>, Error> {
        Encoding::parse(self.bytes(), self.bits())
    }
}

struct Zipper;

impl<const STREAMS: usize> Machine<STREAMS> for Zipper {
    const IDLE: bool = true;

    #[cfg_attr(not(small), inline(always))]
    fn feed<const WORD: u32>(
        &self,
        state: u32,
        column: [u64; STREAMS],
        out: &mut Writer<'_, WORD>,
    ) -> Result<u32, Error> {
        match steps::zipped(column) {
            Some(symbol) => out.push(symbol)?,
            None => push_wide(&{ column }, out)?,
        }
        Ok(state)
    }
}

/// Appends a zipped symbol of more than 64 bits.
#[cold]
fn push_wide<const WORD: u32>(column: &[u64], out: &mut Writer<'_, WORD>) -> Result<(), Error> {
    let tokens = || {
        let mut at = 0;
        core::iter::from_fn(move || {
            let (literal, number, end) =
                (at < column.len()).then(|| steps::column_token(column, at))?;
            at = end;
            Some(Token::new(literal, number))
        })
    };
    let len = out.len_after(1)?;
    let inner: u64 = tokens().map(|token| u64::from(token.bits())).sum();
    out.close_zeros(2 * inner + 2)?;
    let bytes = out.storage.bytes_mut();
    out.cursor.put(bytes, 1, 1);
    // The gamma code opens with one zero for each bit of the column's encoding.
    for half in tokens().flat_map(|token| [token.bits() / 2; 2]) {
        out.cursor.put(bytes, 0, half);
    }
    out.cursor.put(bytes, 1, 1);
    tokens().for_each(|token| out.cursor.put_token(bytes, token));
    out.len = len;
    Ok(())
}
