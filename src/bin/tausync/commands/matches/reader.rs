//! Reading sequences straight into their packed form.

use std::path::Path;

use anyhow::{Result, ensure};

use super::side::{Letters, Record, Side};
use crate::io::input::{self, Input};
use crate::io::report::warn;

/// The symbols that are held unpacked, few enough to stay in the processor's cache.
const WINDOW: usize = 1 << 17;

pub struct Reader<'a> {
    input: &'a mut Input,
    label: String,
    min_len: usize,
    /// The symbols so far, and those among them that are neither a base nor N.
    symbols: u64,
    foreign: u64,
    pub has_ended: bool,
}

impl<'a> Reader<'a> {
    /// For the stretches of at least `min_len` letters that can match.
    pub fn new(input: &'a mut Input, path: &Path, min_len: usize) -> Self {
        Self { input, label: input::label(path), min_len, symbols: 0, foreign: 0, has_ended: false }
    }

    /// Replaces `side` by the next records, until they take `bytes` or more.
    pub fn read<'s, const BITS: u32>(
        &mut self,
        side: &mut Side<'s, BITS>,
        bytes: usize,
    ) -> Result<()>
    where
        Side<'s, BITS>: Letters<BITS>,
    {
        side.clear();
        while side.bytes() < bytes {
            if !self.input.advance()? {
                self.end(BITS == 2);
                break;
            }
            if !self.input.is_sequences() {
                ensure!(
                    self.input.window(0, 1)?.len() == 0,
                    "{} is no sequence file, but the other input is; give two of a kind, or \
                     --input raw to compare their bytes",
                    self.label
                );
                continue;
            }
            let (name, mut len) = (self.input.name().to_vec(), 0);
            loop {
                let (window, mut unused) = (self.input.window(len as u64, WINDOW)?, Vec::new());
                let symbols = window.get(0..window.len(), &mut unused)?;
                side.take(symbols, len, self.min_len)?;
                self.foreign += input::count_where(symbols, is_foreign);
                len += symbols.len();
                if symbols.len() < WINDOW {
                    break;
                }
            }
            side.end(Record { name, len, offset: self.symbols }, self.min_len)?;
            self.symbols += len as u64;
        }
        Ok(())
    }

    fn end(&mut self, only_bases_match: bool) {
        self.has_ended = true;
        if only_bases_match && self.foreign > self.symbols / 2 {
            warn(format_args!(
                "{} does not look like DNA or RNA, and only A, C, G, T and U match; give \
                 --letters all to compare every letter",
                self.label
            ));
        }
    }
}

fn is_foreign(symbol: u8) -> bool {
    input::is_ambiguous(symbol) & (symbol != b'N')
}
