//! Writing BSDIFF40: a header, and a bzip2 stream each for the steps, the differences and the
//! inserted bytes.

use alloc::vec::Vec;
use core::iter::repeat_n;
use std::io::Write;

use bzip2::Compression;
use bzip2::write::BzEncoder;

use super::Steps;
use super::steps::Limits;
use crate::base::bits::threads::try_share;
use crate::base::bits::workers::workers;
use crate::base::progress::Crew;
use crate::update::patch::error::check_heap;
use crate::update::patch::event::Counting;
use crate::update::patch::format::BSDIFF_MAGIC;
use crate::update::patch::options::ENCODER;
use crate::update::patch::spool::{Kept, Spool};
use crate::update::patch::{Error, Options};

/// `bspatch` reads a length into 32 bits with a sign.
const LIMITS: Limits = Limits { len: 1 << 30, seek: usize::MAX };

/// Eight bytes: the magnitude, lowest byte first, and the sign in the last bit.
fn number(value: i64) -> [u8; 8] {
    (value.unsigned_abs() | u64::from(value < 0) << 63).to_le_bytes()
}

#[derive(Clone, Copy)]
enum Stream {
    Steps,
    Differences,
    Insertions,
}

fn compress(
    steps: Steps<'_>,
    stream: Stream,
    mut out: BzEncoder<Spool>,
    crew: Crew<'_>,
) -> Result<Kept, Error> {
    for step in steps.iter(LIMITS) {
        match stream {
            Stream::Steps => {
                let numbers = [step.added() as i64, step.inserted.len() as i64, step.seek];
                out.write_all(numbers.map(number).as_flattened())?;
                crew.check()?;
            }
            Stream::Differences => step.write_differences(&mut Counting(crew, &mut out))?,
            Stream::Insertions => Counting(crew, &mut out).write_all(step.inserted)?,
        }
    }
    Ok(out.finish()?.finish()?)
}

pub(in crate::update::patch) fn encode(
    steps: Steps<'_>,
    options: Options,
    crew: Crew<'_>,
    patch: &mut impl Write,
) -> Result<(), Error> {
    let streams = [Stream::Steps, Stream::Differences, Stream::Insertions];
    let mut compressed = streams.map(|_| Kept::Held(Vec::new()));
    let threads = workers(options.threads.min(options.work_memory() / ENCODER), streams.len());
    // The shortest stream comes last, so that the threads end together.
    let tasks = streams.into_iter().zip(&mut compressed).rev().map(|(stream, bytes)| {
        // Threads take their tasks one at a time, so no other encoder uses up the room meanwhile.
        let new_encoder = |()| BzEncoder::new(options.spool(), Compression::best());
        (stream, check_heap(ENCODER).map(new_encoder), bytes)
    });
    try_share(
        repeat_n((), threads),
        tasks,
        |(), (stream, out, bytes)| compress(steps, stream, out?, crew).map(|kept| *bytes = kept),
        || Ok(()),
    )?;

    let [of_steps, of_differences, _] = compressed.each_ref().map(|stream| stream.len());
    let sizes = [of_steps, of_differences, steps.new.len()];
    patch.write_all(BSDIFF_MAGIC)?;
    patch.write_all(sizes.map(|size| number(size as i64)).as_flattened())?;
    Ok(compressed.into_iter().try_for_each(|stream| patch.write_all(&stream))?)
}
