//! An axis along the records of a file. They lie end to end, and each has coordinates of its own.

use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::svg::{Area, Direction, Svg, width_of};
use super::ticks::{self, Unit};
use crate::cli::io::input::quoted;

/// A record gets borders if it takes at least one such share of the axis: about three pixels.
const SHARES: u64 = 256;

/// The pixels that a record must take to show its name, and its coordinates.
const NAMED: f64 = 13.0;
const NUMBERED: f64 = 40.0;

/// A name runs along its record if it fits in this share of the usual type.
const SMALLEST_TYPE: f64 = 0.8;

/// A longer name is set in smaller type.
const LONGEST_NAME: f64 = 360.0;

/// The part of a file that a plot shows.
#[derive(Clone)]
pub struct Region {
    /// `None` is the only record.
    pub record: Option<Vec<u8>>,
    pub range: Range<u64>,
}

struct Record {
    name: String,
    /// Where it lies on the axis, and the position in it that is shown first.
    place: Range<u64>,
    origin: u64,
}

pub struct Axis {
    file: String,
    pub(super) unit: Unit,
    region: Option<Region>,
    /// The records so far, and the length of the region's record once that has come.
    count: u64,
    found: Option<u64>,
    /// The symbols of the file before those that are shown, and the number of those.
    start: u64,
    len: u64,
    /// Those that are too short to show may be missing.
    records: Vec<Record>,
}

impl Axis {
    pub fn new(file: &str, unit: Unit, region: Option<&Region>) -> Self {
        let (file, region, records) = (file.into(), region.cloned(), Vec::new());
        Self { file, unit, region, count: 0, found: None, start: 0, len: 0, records }
    }

    /// The positions that are shown of the next record, if it has this `name`.
    pub(super) fn part_of(&self, name: &[u8]) -> Range<u64> {
        match &self.region {
            None => 0..u64::MAX,
            Some(Region { record, range })
                if self.found.is_none() && record.as_ref().is_none_or(|own| own == name) =>
            {
                range.clone()
            }
            Some(_) => u64::MAX..u64::MAX,
        }
    }

    /// Appends a record.
    pub fn push(&mut self, name: &[u8], len: u64) {
        let part = self.part_of(name);
        let (origin, end) = (part.start.min(len), part.end.min(len));
        self.count += 1;
        self.start += if self.found.is_none() { origin } else { 0 };
        self.found = self.found.or((!part.is_empty()).then_some(len));
        let place = self.len..self.len + (end - origin);
        self.len = place.end;
        if is_shown(&place, self.len) {
            self.records.retain(|record| is_shown(&record.place, self.len));
            self.records.push(Record { name: String::from_utf8_lossy(name).into(), place, origin });
        }
    }

    /// After the last record, refuses a region that shows nothing. The user has given it after this `flag`.
    pub fn check_region(&self, flag: &str) -> Result<()> {
        let (Some(Region { record, range }), file) = (&self.region, &self.file) else {
            return Ok(());
        };
        ensure!(
            record.is_some() || self.count == 1,
            "{flag}: {file} has {} records; name one, as in NAME:START..END",
            self.count
        );
        match self.found {
            None => bail!(
                "{flag}: {file} has no record named {}; expected NAME or NAME:START..END",
                quoted(record.as_deref().unwrap_or_default())
            ),
            Some(len) if self.len == 0 => {
                bail!("{flag} starts at {}, and its record has {len} symbols", range.start)
            }
            Some(_) => Ok(()),
        }
    }

    /// The symbols that are shown.
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// Of the `len` symbols from this `offset` in the file, how many lie before those that are shown, and how many after.
    pub(super) fn overhang(&self, offset: u64, len: u64) -> [u64; 2] {
        [self.start.saturating_sub(offset), (offset + len).saturating_sub(self.start + self.len)]
    }

    /// Where a shown `offset` in the file lies on the axis.
    pub(super) fn place_of(&self, offset: u64) -> u64 {
        offset - self.start
    }

    /// The records that are shown, each with its strip of the `panel`.
    fn strips(&self, panel: Area, direction: Direction) -> impl Iterator<Item = (&Record, Area)> {
        let (len, records) = (self.len.max(1) as f64, self.records.iter());
        records.filter(|record| is_shown(&record.place, self.len)).map(move |record| {
            (
                record,
                panel.strip(
                    direction,
                    record.place.start as f64 / len,
                    record.place.end as f64 / len,
                ),
            )
        })
    }

    /// The names that are written, each with its strip, and whether it is too long to run along that.
    fn names(&self, panel: Area, direction: Direction) -> impl Iterator<Item = (&str, Area, bool)> {
        let strips = self.strips(panel, direction);
        let named = strips.filter(move |(record, strip)| {
            strip.along(direction) >= NAMED && record.name != self.file
        });
        named.map(move |(record, strip)| {
            (&*record.name, strip, SMALLEST_TYPE * width_of(&record.name) > strip.along(direction))
        })
    }

    /// The pixels that the names take beyond the far edge of `panel`, over those of one line.
    pub(super) fn margin(&self, panel: Area, direction: Direction) -> f64 {
        let turned = self.names(panel, direction).filter(|&(.., is_turned)| is_turned);
        turned.map(|(name, ..)| width_of(name).min(LONGEST_NAME)).fold(0.0, f64::max)
    }

    /// Draws the scales, the records' borders, and their names on the far edge of `panel`.
    pub(super) fn draw(&self, svg: &mut Svg, panel: Area, direction: Direction, role: &str) {
        let (len, mut label) = (self.len.max(1) as f64, format!("position in {role}{}", self.file));
        // Far into a record, the numbers are long.
        let is_far = self.records.iter().any(|record| record.origin / 100 > self.len);
        let step = ticks::step(len, panel.along(direction) / if is_far { 1.6 } else { 1.0 }, 1.0);
        let (mut widest, mut is_numbered) = (0f64, false);
        for (record, strip) in self.strips(panel, direction) {
            svg.rect(
                strip,
                format_args!("fill-opacity='0' stroke='#aaa' stroke-width='.7'"),
                &record.name,
            );
            if strip.along(direction) >= NUMBERED {
                let values = record.origin as f64
                    ..(record.origin + record.place.end - record.place.start) as f64;
                // The next record's zero needs room.
                let clear = if record.place.end < self.len { NUMBERED - 1.0 } else { 0.0 };
                widest = widest.max(ticks::draw(
                    svg,
                    (strip, direction),
                    values,
                    step,
                    self.unit,
                    clear,
                ));
                is_numbered = true;
            }
        }
        if !is_numbered {
            widest = ticks::draw(svg, (panel, direction), 0.0..len, step, self.unit, 0.0);
            label += if self.count > 1 { ", with its records end to end" } else { "" };
        }
        ticks::name(svg, (panel, direction), widest, &label);
        for (name, strip, is_turned) in self.names(panel, direction) {
            let (x, y) = (strip.left + strip.width / 2.0, strip.top + strip.height / 2.0);
            match (direction, is_turned) {
                (Direction::Across, false) => {
                    svg.text((x, strip.top - 7.0), direction, name, strip.width - 4.0)
                }
                (Direction::Up, false) => {
                    svg.text((strip.right() + 16.0, y), direction, name, strip.height - 4.0)
                }
                (Direction::Across, true) => {
                    svg.text_from((x + 4.0, strip.top - 6.0), Direction::Up, name, LONGEST_NAME)
                }
                (Direction::Up, true) => svg.text_from(
                    (strip.right() + 6.0, y + 4.0),
                    Direction::Across,
                    name,
                    LONGEST_NAME,
                ),
            }
        }
    }
}

fn is_shown(place: &Range<u64>, len: u64) -> bool {
    place.end - place.start >= len.div_ceil(SHARES).max(1)
}
