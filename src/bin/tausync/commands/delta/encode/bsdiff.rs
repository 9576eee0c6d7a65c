//! Writing BSDIFF40: a header, and a bzip2 stream each for the steps, the differences and the
//! inserted bytes.

use std::io::{self, Write};

use anyhow::Result;
use bzip2::Compression;
use bzip2::write::BzEncoder;

use super::Steps;
use super::steps::Limits;
use crate::commands::delta::apply::bsdiff::MAGIC;
use crate::memory::Growing;
use crate::threads;

/// `bspatch` reads a length into 32 bits with a sign.
const LIMITS: Limits = Limits { len: 1 << 30, seek: usize::MAX };

/// Eight bytes: the magnitude, lowest byte first, and the sign in the last bit.
fn number(value: i64) -> [u8; 8] {
    (value.unsigned_abs() | u64::from(value < 0) << 63).to_le_bytes()
}

fn compress(steps: Steps<'_>, stream: usize) -> io::Result<Vec<u8>> {
    let mut out = BzEncoder::new(Growing::default(), Compression::best());
    steps.iter(LIMITS).try_for_each(|step| match stream {
        0 => {
            let numbers = [step.added() as i64, step.inserted.len() as i64, step.seek];
            out.write_all(numbers.map(number).as_flattened())
        }
        1 => step.write_differences(&mut out),
        _ => out.write_all(step.inserted),
    })?;
    Ok(out.finish()?.0)
}

pub fn encode(steps: Steps<'_>, threads: usize) -> Result<Vec<u8>> {
    let mut streams: [Vec<u8>; 3] = Default::default();
    let work = |(number, stream): (usize, &mut Vec<u8>)| {
        Ok(compress(steps, number).map(|bytes| *stream = bytes)?)
    };
    threads::share(streams.iter_mut().enumerate().rev(), threads, work, || Ok(()))?;

    let mut patch = Growing(MAGIC.to_vec());
    let sizes = [streams[0].len(), streams[1].len(), steps.new.len()];
    patch.write_all(sizes.map(|size| number(size as i64)).as_flattened())?;
    streams.into_iter().try_for_each(|stream| patch.write_all(&stream))?;
    Ok(patch.0)
}
