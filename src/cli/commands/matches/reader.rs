//! Reading sequences straight into their packed form.

use std::path::Path;

use anyhow::{Result, ensure};

use super::side::{Record, Side};
use crate::cli::io::input::{self, Input};
use crate::cli::io::report::warn;

/// The symbols that are held unpacked, few enough to stay in the processor's cache.
const WINDOW: usize = 1 << 17;

pub struct Reader<'a> {
    input: &'a mut Input,
    label: String,
    /// The symbols so far.
    symbols: u64,
    pub has_ended: bool,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a mut Input, path: &Path) -> Self {
        Self { input, label: input::label(path), symbols: 0, has_ended: false }
    }

    /// Replaces `side` by the next records, until they take `bytes` or more.
    pub fn read<const BITS: u32>(&mut self, side: &mut Side<'_, BITS>, bytes: usize) -> Result<()> {
        side.clear();
        while side.bytes() < bytes {
            if !self.input.advance()? {
                self.end(side.symbols.is_mostly_foreign());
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
                side.symbols.push(symbols)?;
                len += symbols.len();
                if symbols.len() < WINDOW {
                    break;
                }
            }
            side.end(Record { name, len, offset: self.symbols })?;
            self.symbols += len as u64;
        }
        Ok(())
    }

    fn end(&mut self, is_mostly_foreign: bool) {
        self.has_ended = true;
        if is_mostly_foreign {
            warn(format_args!(
                "{} does not look like DNA or RNA, and only A, C, G, T and U match; give \
                 --letters all to compare every letter",
                self.label
            ));
        }
    }
}
