//! The zipper's inverse.

use crate::succinct::sparse::{Encoded, Error, Source, Token, Writer};

/// Splits the zipped string in the first `bits` bits of `bytes` into its streams, appends each to
/// its writer and finishes them. It checks the bits as it goes, in constant time for each token and
/// stream. [`zip`](crate::sparse::zip) has an example.
///
/// # Errors
/// Those of [`Encoding::new`](crate::sparse::Encoding::new) and [`Writer::push`], and
/// [`Error::NotZipped`] for a literal that is not a column of `STREAMS` symbols.
pub fn unzip<'a, const STREAMS: usize, const WORD: u32>(
    bytes: &[u8],
    bits: u64,
    mut outs: [Writer<'a, WORD>; STREAMS],
) -> Result<[Encoded<'a, WORD>; STREAMS], Error> {
    const { assert!(STREAMS > 0, "a zipped string has at least one stream") };
    let source = Source::<WORD>::new(bytes, bits)?;
    let (mut bit, mut len, mut after_zeros) = (0, 0u64, false);
    while bit < bits {
        let literal = source.peek(bit) >> 63 == 1;
        let (column, count, end) = if literal {
            column::<STREAMS, WORD>(source, bit).map(|(column, end)| (column, 1, end))?
        } else {
            source.token(bit).map(|(run, end)| ([0; STREAMS], run.symbols(), end))?
        };
        if after_zeros && !literal {
            return Err(Error::NonCanonical { bit });
        }
        len = len.checked_add(count).ok_or(Error::TooManySymbols { bit })?;
        for (out, symbol) in outs.iter_mut().zip(column) {
            if symbol == 0 { out.zeros(count) } else { out.push(symbol) }?;
        }
        (bit, after_zeros) = (end, !literal);
    }
    outs.iter_mut().try_for_each(|out| out.close_zeros(0))?;
    Ok(outs.map(Writer::into_encoded))
}

/// The column in the literal at `bit`, and the offset of its end.
#[cfg_attr(not(small), inline(always))]
fn column<const STREAMS: usize, const WORD: u32>(
    source: Source<'_, WORD>,
    bit: u64,
) -> Result<([u64; STREAMS], u64), Error> {
    let mut marker = bit + 1;
    loop {
        let zeros = source.peek(marker).leading_zeros().min(Source::<WORD>::WINDOW);
        marker += u64::from(zeros);
        if zeros < Source::<WORD>::WINDOW || marker >= source.len {
            break;
        }
    }
    let end = marker.saturating_add(marker - bit);
    if end > source.len {
        return Err(Error::Truncated { bit });
    }

    let wrong = Error::NotZipped { bit, streams: STREAMS };
    let inner = Source::<WORD> { bytes: source.bytes, len: end };
    let (mut column, mut filled) = ([0; STREAMS], 0u64);
    let (mut at, mut after_zeros) = (marker + 1, false);
    while at < end {
        let (token, next) = inner.token(at).map_err(|_| wrong)?;
        match (token, column.get_mut(filled as usize)) {
            (Token::Literal(symbol), Some(slot)) => *slot = symbol,
            (Token::Zeros(count), Some(_)) if !after_zeros && count < STREAMS as u64 => {}
            _ => return Err(wrong),
        }
        (at, after_zeros, filled) = (next, !token.is_literal(), filled + token.symbols());
    }
    if filled == STREAMS as u64 { Ok((column, end)) } else { Err(wrong) }
}
