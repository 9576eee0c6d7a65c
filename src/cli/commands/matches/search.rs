//! Finding the matches of one batch of the query after another, and writing them.

use std::ops::ControlFlow;

use anyhow::{Result, ensure};

use super::args::Args;
use super::flood::Flood;
use super::row::Row;
use super::side::Side;
use super::table::{Format, Rows};
use super::unique::{OnceInQuery, Unique};
use crate::cli::io::output::Output;
use crate::cli::io::plot::Dots;
use crate::cli::io::progress::Progress;
use crate::matches::{self, Reference};

/// What is built of the reference.
enum Tables<'a, const BITS: u32> {
    All(Reference<'a, BITS>),
    Unique(matches::Unique<'a, BITS>),
}

pub struct Matcher<'a, const BITS: u32> {
    args: &'a Args,
    reference: &'a Side<'a, BITS>,
    /// Only a longest match needs none.
    tables: Option<Tables<'a, BITS>>,
    progress: &'a Progress,
    dots: Option<Dots>,
    count: u64,
    longest: usize,
    flood: Flood,
}

impl<'a, const BITS: u32> Matcher<'a, BITS> {
    pub fn new(args: &'a Args, reference: &'a Side<BITS>, progress: &'a Progress) -> Result<Self> {
        ensure!(
            args.format != Format::Mgaps || reference.records.len() <= 1,
            "mgaps has no column for the reference's record, and REF has {}; use --format mummer",
            reference.records.len()
        );
        progress.step(if args.longest { "searching" } else { "building the reference's tables" });
        let (min_len, threads) = (args.min_len(), args.threads.get());
        let tables = match args.unique {
            _ if args.longest => None,
            Some(_) => Some(Tables::Unique(matches::Unique::new(
                &reference.symbols.texts()?,
                min_len,
                threads,
            )?)),
            None => {
                Some(Tables::All(Reference::new(&reference.symbols.texts()?, min_len, threads)?))
            }
        };
        let mut flood = Flood::default();
        flood.symbols = if args.against_itself { 0 } else { reference.len() as u64 };
        Ok(Self { args, reference, tables, progress, dots: None, count: 0, longest: 0, flood })
    }

    /// Writes the matches of the records in `side`. For a plot or a longest match, that is all.
    pub fn run(&mut self, side: &Side<'_, BITS>, output: &mut Output) -> Result<()> {
        let Self { args, reference, progress, .. } = *self;
        let (query, threads) = (side.symbols.query()?, args.threads.get());
        let row_of = |found| {
            let located = query.locate(found, &reference.symbols).expect("a match of this query");
            Row::new(located, &reference.records, &side.records)
        };
        if args.plot.is_some() {
            let region = args.plot_region.as_ref();
            let across = reference.axis(&args.reference, region, "--plot-region")?;
            let region = args.plot_query_region.as_ref().or(region.filter(|_| args.against_itself));
            self.dots =
                Some(Dots::new(across, side.axis(args.query(), region, "--plot-query-region")?));
        }
        let mut rows = Rows::new(args.format, &side.records, args.both_strands, output);
        self.flood.symbols += side.len() as u64;
        let is_wanted = |row: &Row| !args.against_itself || row.is_repeat();
        let mut write = |row: &Row| {
            self.flood.check(rows.written());
            if !is_wanted(row) {
                self.flood.deferred += 1;
                return Ok(());
            }
            if let Some(dots) = &mut self.dots {
                let (x, y) = row.offsets();
                dots.add(x, y, row.len as u64, row.is_reverse);
            }
            (self.count, self.longest) = (self.count + 1, row.len.max(self.longest));
            Ok(rows.write(row)?)
        };

        if let Some(tables) = &self.tables {
            let mut filter = (args.unique == Some(Unique::Both)).then(OnceInQuery::default);
            let mut done = 0;
            let take = |found| {
                let row = row_of(found);
                let outcome = match &mut filter {
                    Some(filter) => filter.push(row, &mut write),
                    None => write(&row),
                };
                outcome.map_or_else(ControlFlow::Break, ControlFlow::Continue)
            };
            let symbols = side.len();
            let advance = |share: f64| {
                let now = (share * symbols as f64) as usize;
                progress.advance(now - std::mem::replace(&mut done, now));
            };
            progress.expect(symbols as u64);
            progress.make_way();
            let failure = match tables {
                Tables::Unique(tables) => tables.find(query.strands(), threads, take, advance)?,
                Tables::All(tables) => {
                    tables.maximal_with_progress(query.strands(), threads, take, advance)?
                }
            };
            failure.map_or(Ok(()), Err)?;
            filter.iter_mut().try_for_each(|filter| filter.end_strand(&mut write))?;
        } else {
            let is_wanted = |found| is_wanted(&row_of(found));
            let found = matches::longest_where(
                &reference.symbols.texts()?,
                query.strands(),
                threads,
                is_wanted,
            )?;
            progress.make_way();
            let found = found.filter(|found| found.len >= args.min_len());
            found.iter().try_for_each(|&found| write(&row_of(found)))?;
        }
        Ok(rows.finish()?)
    }

    /// Draws the plot, and gives a summary.
    pub fn finish(self, picture: Option<&mut Output>) -> Result<String> {
        let Self { args, count, longest, .. } = self;
        let (min_len, kind) = (args.min_len(), if args.unique.is_some() { "unique " } else { "" });
        let summary = match count {
            0 => format!("no {kind}match of length {min_len} or more"),
            _ if args.longest => format!("a longest match has length {longest}"),
            1 => format!("1 {kind}match of length {min_len} or more; it has {longest}"),
            _ => format!(
                "{count} {kind}matches of length {min_len} or more; the longest has {longest}"
            ),
        };
        if let Some((dots, picture)) = self.dots.zip(picture) {
            dots.write(args.plot_title.as_ref().unwrap_or(&summary), args.both_strands, picture)?;
        }
        Ok(summary)
    }
}
