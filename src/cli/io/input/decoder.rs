//! One face for the decoders of a single gzip member, xz or bzip2 stream, or zstd frame.

use std::io;

use lzma_rust2::XzStream;
use zstd_safe::zstd_sys::ZSTD_ErrorCode;
use zstd_safe::{DCtx, DParameter, InBuffer, OutBuffer};

use crate::cli::io::compression::Compression;

/// The most history that a decoder may keep. The formats of gzip and bzip2 stay far below it.
pub const WINDOW_LIMIT: u32 = 256 << 20;

pub enum Fault {
    /// With the decoder's own words.
    Damaged(String),
    /// The stream may be sound, but has this feature, which the decoder lacks.
    Unsupported(&'static str),
    /// The stream asks for more history than a decoder may keep.
    OverLimit,
    OutOfMemory,
}

fn damaged(reason: impl ToString) -> Fault {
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
    fn between(before: (u64, u64), after: (u64, u64), ended: bool) -> Self {
        Self { read: (after.0 - before.0) as usize, written: (after.1 - before.1) as usize, ended }
    }
}

pub enum Decoder {
    Gzip(flate2::Decompress),
    Xz(Box<XzStream>),
    Zstd(DCtx<'static>),
    Bzip2(bzip2::Decompress),
}

impl Decoder {
    pub fn new(kind: Compression) -> Result<Self, Fault> {
        Ok(match kind {
            Compression::Gzip => Self::Gzip(flate2::Decompress::new_gzip(15)),
            Compression::Xz => {
                // This limit is in KiB, and covers the decoder's tables too.
                Self::Xz(Box::new(XzStream::new_mem_limit(false, (WINDOW_LIMIT >> 10) + 1024)))
            }
            Compression::Zstd => {
                let mut context = DCtx::try_create().ok_or(Fault::OutOfMemory)?;
                let limit = DParameter::WindowLogMax(WINDOW_LIMIT.ilog2());
                context.set_parameter(limit).map_err(zstd_fault)?;
                Self::Zstd(context)
            }
            Compression::Bzip2 => Self::Bzip2(bzip2::Decompress::new(false)),
        })
    }

    /// Decodes from `input` to `out`. It does nothing only if it needs more input.
    pub fn step(&mut self, input: &[u8], out: &mut [u8]) -> Result<Step, Fault> {
        match self {
            Self::Gzip(gzip) => {
                let before = (gzip.total_in(), gzip.total_out());
                let status = gzip.decompress(input, out, flate2::FlushDecompress::None);
                let ended = status.map_err(damaged)? == flate2::Status::StreamEnd;
                Ok(Step::between(before, (gzip.total_in(), gzip.total_out()), ended))
            }
            Self::Xz(xz) => match xz.process(input, out, lzma_rust2::Action::Run) {
                Ok(done) => Ok(Step {
                    read: done.bytes_consumed,
                    written: done.bytes_produced,
                    ended: done.status == lzma_rust2::Status::StreamEnd,
                }),
                Err(_) if xz.memory_usage() > Some(xz.mem_limit()) => Err(Fault::OverLimit),
                Err(error) if crate::cli::memory::is_exhausted(&error) => Err(Fault::OutOfMemory),
                Err(error) => Err(xz_fault(&error)),
            },
            Self::Zstd(zstd) => {
                let (mut input, mut out) = (InBuffer::around(input), OutBuffer::around(out));
                let wanted = zstd.decompress_stream(&mut out, &mut input).map_err(zstd_fault)?;
                Ok(Step { read: input.pos(), written: out.pos(), ended: wanted == 0 })
            }
            Self::Bzip2(bzip2) => step_bzip2(bzip2, input, out),
        }
    }
}

/// The crate calls most features that it lacks invalid data, so only its words tell them apart. It
/// meets them in headers whose checksums it has tested.
fn xz_fault(error: &io::Error) -> Fault {
    let words = error.to_string().to_lowercase();
    if words.contains("multiple non-lzma2 filters") {
        Fault::Unsupported("a chain of filters")
    } else if words.contains("unsupported filter") {
        Fault::Unsupported("a filter")
    } else if words.contains("unsupported xz check") {
        Fault::Unsupported("a kind of checksum")
    } else if error.kind() == io::ErrorKind::Unsupported {
        Fault::Unsupported("a newer feature")
    } else {
        damaged(error)
    }
}

fn zstd_fault(code: zstd_safe::ErrorCode) -> Fault {
    let is = |known: ZSTD_ErrorCode| code.wrapping_neg() == known as usize;
    if is(ZSTD_ErrorCode::ZSTD_error_frameParameter_windowTooLarge) {
        Fault::OverLimit
    } else if is(ZSTD_ErrorCode::ZSTD_error_memory_allocation) {
        Fault::OutOfMemory
    } else if is(ZSTD_ErrorCode::ZSTD_error_dictionary_wrong) {
        Fault::Unsupported("a dictionary")
    } else {
        damaged(zstd_safe::get_error_name(code))
    }
}

/// Decodes from `input` to `out`. The crate's own reader would take a lack of memory for damage.
fn step_bzip2(bzip2: &mut bzip2::Decompress, input: &[u8], out: &mut [u8]) -> Result<Step, Fault> {
    let before = (bzip2.total_in(), bzip2.total_out());
    let ended = match bzip2.decompress(input, out).map_err(damaged)? {
        bzip2::Status::MemNeeded => return Err(Fault::OutOfMemory),
        status => status == bzip2::Status::StreamEnd,
    };
    Ok(Step::between(before, (bzip2.total_in(), bzip2.total_out()), ended))
}
