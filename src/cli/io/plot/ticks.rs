//! The numbers along the edge of a panel.

use std::ops::Range;

use super::svg::{Area, Direction, Svg, width_of};

/// What an axis counts.
#[derive(Clone, Copy)]
pub enum Unit {
    None,
    Bases,
    Bytes,
}

impl Unit {
    /// That of a text's positions.
    pub fn of_text(is_sequences: bool) -> Self {
        if is_sequences { Self::Bases } else { Self::Bytes }
    }

    /// `value`, which is a multiple of `step`, with at most one decimal place.
    pub(super) fn show(self, value: f64, step: f64) -> String {
        let names = match self {
            Self::None => ["", " k", " M", " G", " T"],
            Self::Bases => [" bp", " kb", " Mb", " Gb", " Tb"],
            Self::Bytes => [" B", " kB", " MB", " GB", " TB"],
        };
        let power = (1..5).rfind(|&power| 1e3f64.powi(power) <= 10.0 * step).unwrap_or(0);
        let number = (value / 1e3f64.powi(power) * 10.0).round() / 10.0;
        if value == 0.0 { "0".into() } else { format!("{number}{}", names[power as usize]) }
    }
}

/// The left or the lower edge of a panel.
type Edge = (Area, Direction);

/// A round distance between ticks, of at least `least`, for a scale that shows `span` in so many `pixels`.
pub(super) fn step(span: f64, pixels: f64, least: f64) -> f64 {
    let wanted = (span / (pixels / 70.0).clamp(5.0, 10.0)).max(least);
    let decade = 10f64.powf(wanted.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= wanted).unwrap_or(10.0) * decade
}

/// Numbers an edge that shows these `values`, but leaves its last pixels `clear`. It gives the widest number's pixels.
pub(super) fn draw(
    svg: &mut Svg,
    (panel, direction): Edge,
    values: Range<f64>,
    step: f64,
    unit: Unit,
    clear: f64,
) -> f64 {
    let (first, mut widest) = ((values.start / step).ceil(), 0f64);
    for value in (0..).map(|tick| (first + f64::from(tick)) * step) {
        let at = panel.strip(direction, 0.0, (value - values.start) / (values.end - values.start));
        if value > values.end || at.along(direction) + clear > panel.along(direction) {
            break;
        }
        let (x, y, label) = (at.right(), at.top, unit.show(value, step));
        widest = widest.max(width_of(&label));
        match direction {
            Direction::Across => svg.add(format_args!(
                "<path d='M{x:.1} {}v5' stroke='#222'/><text x='{x:.1}' y='{}'>{label}</text>",
                at.bottom(),
                at.bottom() + 19.0
            )),
            Direction::Up => svg.add(format_args!(
                "<path d='M{} {y:.1}h-5' stroke='#222'/>\
                 <text x='{}' y='{:.1}' text-anchor='end'>{label}</text>",
                at.left,
                at.left - 8.0,
                y + 4.0
            )),
        }
    }
    widest
}

/// Names an edge, whose widest number takes so many pixels.
pub(super) fn name(svg: &mut Svg, (panel, direction): Edge, widest: f64, name: &str) {
    let length = panel.along(direction);
    let centre = match direction {
        Direction::Across => (panel.left + length / 2.0, panel.bottom() + 40.0),
        Direction::Up => (panel.left - 18.0 - widest.max(40.0), panel.top + length / 2.0),
    };
    svg.text(centre, direction, name, length);
}

/// Numbers an edge from 0 to `max`, in steps of at least `least`, and names it.
pub(super) fn scale(svg: &mut Svg, edge: Edge, max: f64, least: f64, unit: Unit, label: &str) {
    let widest = draw(svg, edge, 0.0..max, step(max, edge.0.along(edge.1), least), unit, 0.0);
    name(svg, edge, widest, label);
}
