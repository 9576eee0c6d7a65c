//! Writing in any of the compressions that we read: one stream, at the default level of its program.

use std::io::{self, Write};

use zstd_safe::{CCtx, CParameter, InBuffer, OutBuffer};

use crate::cli::io::compression::Compression;

pub enum Compressor<W: Write> {
    Plain(W),
    Gzip(flate2::write::GzEncoder<W>),
    Xz(Box<lzma_rust2::XzWriter<W>>),
    Zstd(Zstd<W>),
    Bzip2(bzip2::write::BzEncoder<W>),
}

impl<W: Write> Compressor<W> {
    pub fn new(kind: Option<Compression>, out: W) -> io::Result<Self> {
        Ok(match kind {
            None => Self::Plain(out),
            Some(Compression::Gzip) => {
                Self::Gzip(flate2::write::GzEncoder::new(out, flate2::Compression::default()))
            }
            Some(Compression::Xz) => Self::Xz(Box::new(lzma_rust2::XzWriter::new(
                out,
                lzma_rust2::XzOptions::with_preset(6),
            )?)),
            Some(Compression::Zstd) => Self::Zstd(Zstd::new(out)?),
            Some(Compression::Bzip2) => {
                Self::Bzip2(bzip2::write::BzEncoder::new(out, bzip2::Compression::best()))
            }
        })
    }

    /// Ends the stream, and gives the writer back.
    pub fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(out) => Ok(out),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
        }
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(out) => out.write(bytes),
            Self::Gzip(encoder) => encoder.write(bytes),
            Self::Xz(encoder) => encoder.write(bytes),
            Self::Zstd(encoder) => encoder.write(bytes),
            Self::Bzip2(encoder) => encoder.write(bytes),
        }
    }

    /// Only [`finish`](Self::finish) sends all bytes. Flushing sooner would make the stream longer.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Zstd<W> {
    context: CCtx<'static>,
    buffer: Vec<u8>,
    out: W,
}

fn failure(code: zstd_safe::ErrorCode) -> io::Error {
    io::Error::other(format!("zstd: {}", zstd_safe::get_error_name(code)))
}

impl<W: Write> Zstd<W> {
    fn new(out: W) -> io::Result<Self> {
        let mut context = CCtx::try_create().ok_or(io::ErrorKind::OutOfMemory)?;
        context.set_parameter(CParameter::ChecksumFlag(true)).map_err(failure)?;
        Ok(Self { context, buffer: Vec::with_capacity(CCtx::out_size()), out })
    }

    /// Lets `work` fill the buffer, and sends that.
    fn step(
        &mut self,
        work: impl FnOnce(&mut CCtx<'static>, &mut OutBuffer<'_, Vec<u8>>) -> zstd_safe::SafeResult,
    ) -> io::Result<usize> {
        self.buffer.clear();
        let left =
            work(&mut self.context, &mut OutBuffer::around(&mut self.buffer)).map_err(failure)?;
        self.out.write_all(&self.buffer).map(|()| left)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut input = InBuffer::around(bytes);
        while input.pos() < bytes.len() {
            self.step(|context, output| context.compress_stream(output, &mut input))?;
        }
        Ok(bytes.len())
    }

    fn finish(mut self) -> io::Result<W> {
        while self.step(|context, output| context.end_stream(output))? > 0 {}
        Ok(self.out)
    }
}
