//! An axis along the records of a file, laid end to end.

use std::ops::Range;

use super::svg::{Area, Direction, Svg};

/// A record gets borders if it takes at least one such share of the axis: about three pixels.
const SHARES: u64 = 256;

/// The pixels that a record must take to show its name.
const NAMED: f64 = 24.0;

pub struct Axis {
    file: String,
    len: u64,
    /// The names and places of the records, of which those too short to show may be missing.
    records: Vec<(String, Range<u64>)>,
}

impl Axis {
    pub fn new(file: &str) -> Self {
        Self { file: file.into(), len: 0, records: Vec::new() }
    }

    /// Appends a record.
    pub fn push(&mut self, name: &[u8], len: u64) {
        let place = self.len..self.len + len;
        self.len = place.end;
        if is_shown(&place, self.len) {
            self.records.retain(|(_, place)| is_shown(place, self.len));
            self.records.push((String::from_utf8_lossy(name).into(), place));
        }
    }

    /// The symbols in all records.
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// Draws the scale, the records' borders, and their names on the far edge of `panel`.
    pub(super) fn draw(&self, svg: &mut Svg, panel: Area, direction: Direction, role: &str) {
        let len = self.len.max(1) as f64;
        svg.scale(panel, direction, len, 1.0, &format!("position in {role}{}", self.file));
        for (name, place) in self.records.iter().filter(|(_, place)| is_shown(place, self.len)) {
            let strip = panel.strip(direction, place.start as f64 / len, place.end as f64 / len);
            svg.rect(strip, format_args!("fill-opacity='0' stroke='#aaa' stroke-width='.7'"), name);
            let (centre, room) = match direction {
                Direction::Across => {
                    ((strip.left + strip.width / 2.0, strip.top - 7.0), strip.width)
                }
                Direction::Up => {
                    ((strip.right() + 16.0, strip.top + strip.height / 2.0), strip.height)
                }
            };
            if room >= NAMED && *name != self.file {
                svg.text(centre, direction, name, room);
            }
        }
    }
}

fn is_shown(place: &Range<u64>, len: u64) -> bool {
    place.end - place.start >= len.div_ceil(SHARES).max(1)
}
