//! A compressed file: its streams one after the other, and what may follow the last.

use std::io::{self, BufRead, Read};

use super::decoder::{Decoder, Fault, WINDOW_LIMIT};
use super::lines::quoted;
use super::stream::Stream;
use crate::cli::io::bgzf;
use crate::cli::io::compression::Compression;
use crate::cli::io::report::warn;

/// Gives the data of all streams, and fails unless each is whole and sound.
pub struct Decompressed {
    source: Stream,
    kind: Compression,
    label: String,
    /// `None` between streams.
    decoder: Option<Decoder>,
    /// The bytes of `source` that are consumed.
    offset: u64,
    /// The latest stream is a block of bgzip, and not the one that ends a file.
    lacks_end: bool,
}

impl Decompressed {
    pub fn new(source: Stream, kind: Compression, label: String) -> Self {
        Self { source, kind, label, decoder: None, offset: 0, lacks_end: false }
    }

    /// The decoder of the next stream, or `None` at the end of the file.
    fn next_stream(&mut self) -> io::Result<Option<Decoder>> {
        let (kind, end) = (self.kind, self.offset);
        let zeros = self.skip_zeros()?;
        let head = self.source.peek(bgzf::END.len())?;
        let is_block = bgzf::is_block(head);
        if std::mem::replace(&mut self.lacks_end, is_block && !head.starts_with(bgzf::END))
            && !is_block
        {
            warn(format_args!(
                "{}: the end marker of bgzip is missing, so the file is probably truncated; copy \
                 or download it again",
                self.label
            ));
        }
        // Only xz has padding between streams. Elsewhere, zeros may stand for a lost stream.
        let may_go_on = zeros == 0 || kind == Compression::Xz && zeros.is_multiple_of(4);
        if head.is_empty() {
            Ok(None)
        } else if may_go_on && (Compression::of(head) == Some(kind) || kind.may_start_with(head)) {
            Decoder::new(kind).map(Some).map_err(|fault| self.explain(fault))
        } else {
            Err(io::Error::other(format!(
                "trailing bytes follow the {kind} data: {}{}; if they are not needed, keep only \
                 the first {end} bytes",
                if zeros > 0 { "zeros, and then " } else { "" },
                quoted(&head[..head.len().min(16)]),
            )))
        }
    }

    /// Passes over zeros, which tapes and block devices pad with, and gives their number.
    fn skip_zeros(&mut self) -> io::Result<u64> {
        let start = self.offset;
        loop {
            match self.source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(self.offset - start),
                zeros => self.consume(zeros),
            }
        }
    }

    fn consume(&mut self, count: usize) {
        self.source.consume(count);
        self.offset += count as u64;
    }

    fn explain(&self, fault: Fault) -> io::Error {
        let kind = self.kind;
        io::Error::other(match fault {
            Fault::Damaged(reason) => {
                format!("the {kind} data is damaged ({reason}); copy or download it again")
            }
            Fault::Unsupported(feature) => format!(
                "the {kind} data uses {feature} that this program lacks; pipe it through \
                 '{kind} -dc{}'",
                if kind == Compression::Zstd { " -D DICTIONARY" } else { "" }
            ),
            Fault::OverLimit => format!(
                "the {kind} data needs more memory than the decoder's limit of {} MiB; if you \
                 trust it, pipe it through '{kind} -dc{}'",
                WINDOW_LIMIT >> 20,
                if kind == Compression::Zstd { " --long=31" } else { "" }
            ),
            Fault::OutOfMemory => {
                format!("out of memory in the {kind} decoder; decompress the file first")
            }
        })
    }
}

impl Read for Decompressed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !out.is_empty() {
            if self.decoder.is_none() {
                self.decoder = self.next_stream()?;
            }
            let Some(decoder) = &mut self.decoder else { break };
            let step = decoder.step(self.source.fill_buf()?, out);
            let step = step.map_err(|fault| self.explain(fault))?;
            self.consume(step.read);
            if step.ended {
                self.decoder = None;
            } else if step.read == 0 && step.written == 0 {
                return Err(io::Error::other(format!(
                    "the {} data is truncated; copy or download it again",
                    self.kind
                )));
            }
            if step.written > 0 {
                return Ok(step.written);
            }
        }
        Ok(0)
    }
}
