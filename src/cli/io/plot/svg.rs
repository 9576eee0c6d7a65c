//! The drawing: text, shapes, and panels with numbered axes.

use std::fmt::{Arguments, Write as _};
use std::io::{self, Write};

/// These two stay apart for readers with any common colour blindness.
pub const BLUE: &str = "#0072b2";
pub const ORANGE: &str = "#d55e00";

/// A generous width for one character, in pixels.
const CHARACTER: f64 = 7.5;

/// A rectangle, in pixels from the top left.
#[derive(Clone, Copy)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    /// The strip between two shares of the way along `direction`.
    pub fn strip(self, direction: Direction, from: f64, to: f64) -> Self {
        let Self { left, width, height, .. } = self;
        match direction {
            Direction::Across => {
                Self { left: left + from * width, width: (to - from) * width, ..self }
            }
            Direction::Up => {
                Self { top: self.bottom() - to * height, height: (to - from) * height, ..self }
            }
        }
    }
}

#[derive(Clone, Copy)]
pub enum Direction {
    Across,
    Up,
}

pub struct Svg(String);

impl Svg {
    pub fn new(width: u32, height: u32, title: &str) -> Self {
        let mut svg = Self(String::new());
        svg.add(format_args!(
            "<?xml version='1.0' encoding='UTF-8'?>\n<svg xmlns='http://www.w3.org/2000/svg' \
             width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='sans-serif' font-size='12' fill='#222' text-anchor='middle'>\n\
             <rect width='100%' height='100%' fill='#fff'/>"
        ));
        let title = fitted(title, f64::from(width) * 0.8);
        svg.add(format_args!("<text x='50%' y='26' font-size='15'>{title}</text>"));
        svg
    }

    /// Adds a line of markup. Text from outside must have passed through [`fitted`].
    pub fn add(&mut self, markup: Arguments) {
        // A string takes whatever is written to it.
        let _ = writeln!(self.0, "{markup}");
    }

    /// Draws `area`, with further `attributes` and a tooltip, which may be empty.
    pub fn rect(&mut self, area: Area, attributes: Arguments, tooltip: &str) {
        let Area { left, top, width, height } = area;
        let end = match tooltip {
            "" => "/>".into(),
            _ => format!("><title>{}</title></rect>", fitted(tooltip, 100.0 * CHARACTER)),
        };
        self.add(format_args!(
            "<rect x='{left:.2}' y='{top:.2}' width='{width:.2}' height='{height:.2}' {attributes}{end}"
        ));
    }

    /// Writes `text` around a point on its baseline, in at most `room` pixels.
    pub fn text(&mut self, (x, y): (f64, f64), direction: Direction, text: &str, room: f64) {
        let turn = match direction {
            Direction::Across => String::new(),
            Direction::Up => format!(" transform='rotate(-90 {x:.1} {y:.1})'"),
        };
        self.add(format_args!("<text x='{x:.1}' y='{y:.1}'{turn}>{}</text>", fitted(text, room)));
    }

    /// A row of colours and their meanings, from a point on its baseline.
    pub fn legend(&mut self, (mut x, y): (f64, f64), entries: &[(&str, &str)]) {
        for (colour, meaning) in entries {
            let swatch = Area { left: x, top: y - 10.0, width: 11.0, height: 11.0 };
            self.rect(swatch, format_args!("fill='{colour}'"), "");
            x += 16.0;
            self.add(format_args!("<text x='{x}' y='{y}' text-anchor='start'>{meaning}</text>"));
            x += CHARACTER * meaning.chars().count() as f64 + 12.0;
        }
    }

    /// Numbers one edge of `panel` from 0 to `max`, in steps of at least `least`, and names it.
    pub fn scale(&mut self, panel: Area, direction: Direction, max: f64, least: f64, name: &str) {
        let length = if let Direction::Across = direction { panel.width } else { panel.height };
        let wanted = (max / (length / 70.0).clamp(5.0, 10.0)).max(least);
        let decade = 10f64.powf(wanted.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= wanted);
        let step = step.unwrap_or(10.0) * decade;
        for value in (0..).map(|tick| f64::from(tick) * step).take_while(|&value| value <= max) {
            let (at, label) = (panel.strip(direction, 0.0, value / max), short(value, max));
            let (x, y) = (at.right(), at.top);
            match direction {
                Direction::Across => self.add(format_args!(
                    "<path d='M{x:.1} {}v5' stroke='#222'/><text x='{x:.1}' y='{}'>{label}</text>",
                    at.bottom(),
                    at.bottom() + 19.0
                )),
                Direction::Up => self.add(format_args!(
                    "<path d='M{} {y:.1}h-5' stroke='#222'/>\
                     <text x='{}' y='{:.1}' text-anchor='end'>{label}</text>",
                    at.left,
                    at.left - 8.0,
                    y + 4.0
                )),
            }
        }
        let centre = match direction {
            Direction::Across => (panel.left + length / 2.0, panel.bottom() + 40.0),
            Direction::Up => (panel.left - 58.0, panel.top + length / 2.0),
        };
        self.text(centre, direction, name, length);
    }

    pub fn frame(&mut self, panel: Area) {
        self.rect(panel, format_args!("fill='none' stroke='#222'"), "");
    }

    pub fn write(self, output: &mut impl Write) -> io::Result<()> {
        writeln!(output, "{}</svg>", self.0)
    }
}

/// `value` in the unit that suits an axis up to `max`.
fn short(value: f64, max: f64) -> String {
    let units = [(1e12, " T"), (1e9, " G"), (1e6, " M"), (1e3, " k")];
    let unit = units.into_iter().find(|(size, _)| max >= 2.0 * size && value > 0.0);
    let (size, unit) = unit.unwrap_or((1.0, ""));
    format!("{}{unit}", (value / size * 1000.0).round() / 1000.0)
}

/// `text` as XML character data, cut to `room` pixels.
fn fitted(text: &str, room: f64) -> String {
    let most = (room / CHARACTER) as usize;
    let is_cut = text.chars().nth(most).is_some();
    let mut fitted = String::new();
    for character in text.chars().take(most.saturating_sub(is_cut.into())) {
        match character {
            '<' => fitted.push_str("&lt;"),
            '>' => fitted.push_str("&gt;"),
            '&' => fitted.push_str("&amp;"),
            // XML has no way to hold these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => fitted.push(char::REPLACEMENT_CHARACTER),
            _ => fitted.push(character),
        }
    }
    fitted.extend(is_cut.then_some('…'));
    fitted
}
