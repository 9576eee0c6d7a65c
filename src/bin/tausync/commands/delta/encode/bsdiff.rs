//! Writing BSDIFF40: a header, and a bzip2 stream each for the steps, the differences and the
//! inserted bytes.

use std::io::{self, Write};

use anyhow::Result;
use bzip2::Compression;
use bzip2::write::BzEncoder;

use super::Steps;
use super::steps::Limits;
use crate::commands::delta::apply::bsdiff::MAGIC;
use crate::commands::delta::budget::Budget;
use crate::io::progress::Progress;
use crate::io::spool::{Kept, Spool};
use crate::threads;

/// `bspatch` reads a length into 32 bits with a sign.
const LIMITS: Limits = Limits { len: 1 << 30, seek: usize::MAX };

/// Eight bytes: the magnitude, lowest byte first, and the sign in the last bit.
fn number(value: i64) -> [u8; 8] {
    (value.unsigned_abs() | u64::from(value < 0) << 63).to_le_bytes()
}

fn compress(
    steps: Steps<'_>,
    stream: usize,
    spool: Spool,
    progress: &Progress,
) -> io::Result<Kept> {
    let mut out = BzEncoder::new(spool, Compression::best());
    if stream == 0 {
        steps.iter(LIMITS).try_for_each(|step| {
            let numbers = [step.added() as i64, step.inserted.len() as i64, step.seek];
            out.write_all(numbers.map(number).as_flattened())
        })?;
    } else {
        let mut out = progress.counting(&mut out);
        steps.iter(LIMITS).try_for_each(|step| match stream {
            1 => step.write_differences(&mut out),
            _ => out.write_all(step.inserted),
        })?;
    }
    out.finish()?.finish()
}

pub fn encode(
    steps: Steps<'_>,
    (budget, threads): (Budget, usize),
    progress: &Progress,
    patch: &mut impl Write,
) -> Result<()> {
    let mut streams = [(); 3].map(|()| Kept::Held(Vec::new()));
    let work = |(number, stream): (usize, &mut Kept)| {
        Ok(compress(steps, number, budget.spool(), progress).map(|bytes| *stream = bytes)?)
    };
    let threads = threads.min(budget.encoders());
    threads::share(streams.iter_mut().enumerate().rev(), threads, work, || Ok(()))?;

    let sizes = [streams[0].len(), streams[1].len(), steps.new.len()];
    patch.write_all(MAGIC)?;
    patch.write_all(sizes.map(|size| number(size as i64)).as_flattened())?;
    Ok(streams.into_iter().try_for_each(|stream| patch.write_all(&stream))?)
}
