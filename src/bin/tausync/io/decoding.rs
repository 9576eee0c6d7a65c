//! The outcome of one call to a decoder, and that call for bzip2, which inputs and patches share.
//!
//! The `patch` fuzzer includes this file, so it uses no other of the command's.

pub enum Fault {
    /// With the decoder's own words.
    Damaged(String),
    /// The stream may be sound, but has this feature, which the decoder lacks.
    Unsupported(&'static str),
    /// The stream asks for more history than a decoder may keep.
    OverLimit,
    OutOfMemory,
}

pub fn damaged(reason: impl ToString) -> Fault {
    Fault::Damaged(reason.to_string())
}

/// What one call has done.
pub struct Step {
    pub read: usize,
    pub written: usize,
    /// The stream is over, its checks have passed, and all of it is written.
    pub ended: bool,
}

impl Step {
    /// From a decoder's totals of bytes read and written, `before` and `after` the call.
    pub fn between(before: (u64, u64), after: (u64, u64), ended: bool) -> Self {
        Self { read: (after.0 - before.0) as usize, written: (after.1 - before.1) as usize, ended }
    }
}

/// Decodes from `input` to `out`. The crate's own reader would take a lack of memory for damage.
pub fn step_bzip2(
    bzip2: &mut bzip2::Decompress,
    input: &[u8],
    out: &mut [u8],
) -> Result<Step, Fault> {
    let before = (bzip2.total_in(), bzip2.total_out());
    let ended = match bzip2.decompress(input, out).map_err(damaged)? {
        bzip2::Status::MemNeeded => return Err(Fault::OutOfMemory),
        status => status == bzip2::Status::StreamEnd,
    };
    Ok(Step::between(before, (bzip2.total_in(), bzip2.total_out()), ended))
}
