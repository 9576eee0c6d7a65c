//! The sets of one run, one for each tau: where they go, and their summary.

use std::fmt::Write;

use anyhow::Result;

use crate::Rule;
use crate::canonical::Key;
use crate::cli::io::format::{Ending, Format, Layout, Writer};
use crate::cli::io::output::Output;
use crate::cli::io::plot::Density;
use crate::cli::io::report::{counted, density};
use crate::sparse::Encoding;

struct Tally {
    tau: u64,
    positions: u64,
    /// Each rule that ran on a record.
    rules: Vec<Rule>,
    /// The records with fewer than `2 * tau` symbols.
    short: u64,
}

/// Sets are numbered as the values of tau are.
pub struct Sets<'a> {
    layout: Layout,
    /// One for all sets, or one for each.
    writers: Vec<Writer<'a>>,
    tallies: Vec<Tally>,
    /// The plot of the only set.
    plot: Option<&'a mut Density>,
    records: u64,
    symbols: u64,
}

impl<'a> Sets<'a> {
    pub fn new(
        taus: &[usize],
        outputs: &'a mut [Output],
        layout: Layout,
        plot: Option<&'a mut Density>,
    ) -> Result<Self> {
        let taus = taus.iter().map(|&tau| tau as u64);
        let writers = (outputs.iter_mut().zip(taus.clone()))
            .map(|(output, tau)| Writer::new(output, layout, tau))
            .collect::<Result<_>>()?;
        let tallies = taus.map(|tau| Tally { tau, positions: 0, rules: Vec::new(), short: 0 });
        Ok(Self { layout, writers, tallies: tallies.collect(), plot, records: 0, symbols: 0 })
    }

    pub fn format(&self) -> Format {
        self.layout.format
    }

    /// The layout, if positions may come as [lines](Self::push_lines).
    pub fn layout_of_lines(&self) -> Option<Layout> {
        (self.format().is_text() && self.plot.is_none()).then_some(self.layout)
    }

    /// Starts a record in every set.
    pub fn begin(&mut self, name: &[u8]) -> Result<()> {
        if self.records > 0 {
            self.format().allow_several_records()?;
        }
        self.records += 1;
        self.plot.iter_mut().for_each(|plot| plot.begin(name));
        self.writers.iter_mut().for_each(|writer| writer.begin(name));
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, set: usize, position: u64) -> Result<()> {
        self.push_seed(set, position, None)
    }

    /// Only a text format takes a `key`.
    #[inline]
    pub fn push_seed(&mut self, set: usize, position: u64, key: Option<Key>) -> Result<()> {
        self.tallies[set].positions += 1;
        self.plot.iter_mut().for_each(|plot| plot.push(position));
        let tau = self.tallies[set].tau;
        self.writer(set).push(tau, position, key)
    }

    /// Counts `count` positions of a set, and writes `lines` to its output.
    pub fn push_lines(&mut self, set: usize, count: u64, lines: &[u8]) -> Result<()> {
        self.tallies[set].positions += count;
        Ok(self.writer(set).push_lines(lines)?)
    }

    /// Passes on all positions so far. None below `decided` is to come.
    pub fn flush(&mut self, decided: u64) -> Result<()> {
        Ok(self.writers.iter_mut().try_for_each(|writer| writer.flush(decided))?)
    }

    /// Ends the record in one set.
    pub fn end(&mut self, set: usize, ending: Ending) -> Result<()> {
        self.count_record(set, ending);
        self.writer(set).end(ending)
    }

    /// Ends the record in one stored set, all of whose positions are in `mask`.
    pub fn end_encoded(&mut self, set: usize, mask: Encoding<'_>, ending: Ending) -> Result<()> {
        self.count_record(set, ending);
        self.tallies[set].positions += self.writer(set).end_encoded(mask, ending)?;
        Ok(())
    }

    fn count_record(&mut self, set: usize, ending: Ending) {
        if set == 0 {
            self.symbols += ending.len - self.layout.start;
        }
        self.plot.iter_mut().for_each(|plot| plot.end(ending.len));
        let tally = &mut self.tallies[set];
        tally.short += u64::from(ending.len / 2 < tally.tau);
        if !tally.rules.contains(&ending.rule) {
            tally.rules.push(ending.rule);
        }
    }

    /// Ends the record in every set, each of which has one of the `rules`.
    pub fn end_all(&mut self, len: u64, digest: u64, rules: &[Rule]) -> Result<()> {
        (0..).zip(rules).try_for_each(|(set, &rule)| self.end(set, Ending { len, digest, rule }))
    }

    #[inline]
    fn writer(&mut self, set: usize) -> &mut Writer<'a> {
        &mut self.writers[if self.layout.shared { 0 } else { set }]
    }

    /// Ends all sets, and gives the summary line for an input that was read as `kind`.
    pub fn finish(self, kind: &str, ranged: bool) -> Result<String> {
        self.writers.into_iter().try_for_each(Writer::finish)?;
        let mut line = counted(self.symbols, "symbol");
        if ranged {
            line += " of the range";
        }
        if self.layout.sequences {
            write!(line, " in {}", counted(self.records, "record"))?;
        }
        write!(line, " ({kind})")?;
        for Tally { tau, positions, rules, short } in self.tallies {
            let density = density(positions, tau, self.symbols);
            write!(line, "; tau {tau}: {}, {density:.2} n/tau", counted(positions, "position"))?;
            for (at, rule) in rules.iter().enumerate() {
                write!(line, "{} {rule}", if at == 0 { ", rule" } else { " and" })?;
            }
            match short {
                _ if ranged => {}
                0 => {}
                _ if self.records == 1 => line += " (the text is shorter than 2 tau)",
                _ => write!(line, " ({} shorter than 2 tau)", counted(short, "record"))?,
            }
        }
        Ok(line)
    }
}
