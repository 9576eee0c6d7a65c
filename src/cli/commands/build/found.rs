//! What one thread has found, and its lines of output, which that thread prints too.

use anyhow::Result;

use super::sets::Sets;
use crate::canonical::{Key, Seeds};
use crate::cli::io::format::{Format, KEY_COLUMNS, Layout, key_columns};

/// With a longer name, lines would take too much memory.
const MAX_NAME: usize = 128;

/// Two numbers and three separators.
const MAX_NUMBERS: usize = 43;

/// How the lines of a text format are made.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub layout: Layout,
    pub taus: &'a [usize],
}

impl Printer<'_> {
    pub fn takes(&self, name: &[u8]) -> bool {
        name.len() <= MAX_NAME
    }
}

#[derive(Default)]
pub struct Found {
    /// Offsets, each with the number of its set, unless they have been printed.
    pub offsets: Vec<(usize, usize)>,
    /// One for each offset, if keys are written.
    pub keys: Vec<Key>,
    /// Spare memory for finding those.
    pub seeds: Seeds,
    pub packed: Vec<u8>,
    /// The lines for each output, and their number for each set.
    lines: Vec<Vec<u8>>,
    counts: Vec<u64>,
}

/// Takes each offset, with its set and any key.
fn drain<'a>(
    offsets: &'a mut Vec<(usize, usize)>,
    keys: &'a mut Vec<Key>,
) -> impl Iterator<Item = (usize, usize, Option<Key>)> {
    let mut keys = keys.drain(..);
    offsets.drain(..).map(move |(offset, set)| (offset, set, keys.next()))
}

impl Found {
    /// Takes each offset that is not printed, with its set and any key.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, usize, Option<Key>)> {
        drain(&mut self.offsets, &mut self.keys)
    }

    /// Turns the offsets, which count from `start` in the record `name`, into lines.
    pub fn print(&mut self, printer: &Printer<'_>, name: &[u8], start: u64) -> Result<()> {
        let Printer { layout, taus } = *printer;
        self.lines.resize_with(if layout.shared { 1 } else { taus.len() }, Vec::new);
        self.counts.resize(taus.len(), 0);
        let name = if name.is_empty() { crate::cli::io::input::UNNAMED } else { name };
        for (offset, set, key) in drain(&mut self.offsets, &mut self.keys) {
            let (position, tau) = (start + offset as u64, taus[set] as u64);
            let lines = &mut self.lines[if layout.shared { 0 } else { set }];
            lines.try_reserve(name.len() + MAX_NUMBERS + KEY_COLUMNS)?;
            if layout.format == Format::Bed {
                lines.extend_from_slice(name);
                lines.push(b'\t');
                number(lines, position, b'\t');
                number(lines, position + 2 * tau, b'\n');
            } else {
                if layout.shared {
                    number(lines, tau, b'\t');
                }
                number(lines, position, b'\n');
            }
            if let Some(key) = key {
                lines.pop();
                lines.extend_from_slice(&key_columns(key, layout.format));
            }
            self.counts[set] += 1;
        }
        Ok(())
    }

    /// Passes the lines on, and leaves none.
    pub fn write_lines(&mut self, sets: &mut Sets) -> Result<()> {
        for (set, count) in self.counts.drain(..).enumerate() {
            let lines = self.lines.get(set).map_or(&[][..], Vec::as_slice);
            sets.push_lines(set, count, lines)?;
        }
        self.lines.iter_mut().for_each(Vec::clear);
        Ok(())
    }
}

#[inline(always)]
fn number(lines: &mut Vec<u8>, number: u64, after: u8) {
    lines.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    lines.push(after);
}
