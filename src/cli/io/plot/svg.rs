//! The drawing: text, shapes and legends.

use std::fmt::{Arguments, Write as _};
use std::io::{self, Write};

/// These two stay apart for readers with any common colour blindness.
pub const BLUE: &str = "#0072b2";
pub const ORANGE: &str = "#d55e00";

/// The size of all type but the title's.
const TYPE: f64 = 12.0;

/// The most characters of a label or a title, and of a tooltip. They bound the size of the file.
pub const LONGEST_LABEL: usize = 500;
const LONGEST_TOOLTIP: usize = 100;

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

    pub fn along(self, direction: Direction) -> f64 {
        if let Direction::Across = direction { self.width } else { self.height }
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

pub struct Svg {
    markup: String,
    /// The baseline of the legend.
    legend: f64,
}

impl Svg {
    /// A picture with its title and legend. They are raised by `headroom`, above the pixel 0.
    pub fn new(width: f64, bottom: f64, headroom: f64, title: &str) -> Self {
        const LARGER: f64 = 1.25;
        const LINE: f64 = 19.0;
        let (width, room) = (width.ceil(), (width - 40.0) / LARGER);
        let lines = wrapped(title, room);
        let top = 0.0 - (headroom + LINE * (lines.len() as f64 - 1.0)).ceil();
        let (mut svg, height) =
            (Self { markup: String::new(), legend: 52.0 - headroom.ceil() }, bottom - top);
        svg.add(format_args!(
            "<?xml version='1.0' encoding='UTF-8'?>\n<svg xmlns='http://www.w3.org/2000/svg' \
             width='{width}' height='{height}' viewBox='0 {top} {width} {height}' \
             font-family='sans-serif' font-size='{TYPE}' fill='#222' text-anchor='middle'>\n\
             <rect y='{top}' width='100%' height='100%' fill='#fff'/>"
        ));
        for (number, line) in lines.iter().enumerate() {
            let (y, size) = (top + 26.0 + LINE * number as f64, LARGER * size_for(line, room));
            let line = escaped(line, LONGEST_LABEL);
            svg.add(format_args!("<text x='50%' y='{y}' font-size='{size:.1}'>{line}</text>"));
        }
        svg
    }

    /// Adds a line of markup. Text from outside must have passed through [`escaped`].
    pub fn add(&mut self, markup: Arguments) {
        // A string takes whatever is written to it.
        let _ = writeln!(self.markup, "{markup}");
    }

    /// Draws `area`, with further `attributes` and a tooltip, which may be empty.
    pub fn rect(&mut self, area: Area, attributes: Arguments, tooltip: &str) {
        let Area { left, top, width, height } = area;
        let end = match tooltip {
            "" => "/>".into(),
            _ => format!("><title>{}</title></rect>", escaped(tooltip, LONGEST_TOOLTIP)),
        };
        self.add(format_args!(
            "<rect x='{left:.2}' y='{top:.2}' width='{width:.2}' height='{height:.2}' {attributes}{end}"
        ));
    }

    /// Writes `text` around a point on its baseline, in type that is small enough for `room` pixels.
    pub fn text(&mut self, point: (f64, f64), direction: Direction, text: &str, room: f64) {
        self.anchored(point, direction, text, room, String::new());
    }

    /// The same from that point on.
    pub fn text_from(&mut self, point: (f64, f64), direction: Direction, text: &str, room: f64) {
        self.anchored(point, direction, text, room, " text-anchor='start'".into());
    }

    fn anchored(
        &mut self,
        (x, y): (f64, f64),
        direction: Direction,
        text: &str,
        room: f64,
        mut attributes: String,
    ) {
        if let Direction::Up = direction {
            attributes += &format!(" transform='rotate(-90 {x:.1} {y:.1})'");
        }
        if let size @ ..TYPE = size_for(text, room) {
            attributes += &format!(" font-size='{size:.2}'");
        }
        let text = escaped(text, LONGEST_LABEL);
        self.add(format_args!("<text x='{x:.1}' y='{y:.1}'{attributes}>{text}</text>"));
    }

    /// Adds colours and their meanings to the legend, from `x` on. A colour may be empty. It gives where they end.
    pub fn legend(&mut self, mut x: f64, entries: &[(&str, &str)]) -> f64 {
        for (colour, meaning) in entries {
            if !colour.is_empty() {
                let swatch = Area { left: x, top: self.legend - 10.0, width: 11.0, height: 11.0 };
                self.rect(swatch, format_args!("fill='{colour}'"), "");
                x += 16.0;
            }
            self.text_from((x, self.legend), Direction::Across, meaning, f64::INFINITY);
            x += width_of(meaning) + 12.0;
        }
        x
    }

    pub fn frame(&mut self, panel: Area) {
        self.rect(panel, format_args!("fill='none' stroke='#222'"), "");
    }

    pub fn write(self, output: &mut impl Write) -> io::Result<()> {
        writeln!(output, "{}</svg>", self.markup)
    }
}

/// About the pixels that `text` takes in a wide sans-serif type.
pub fn width_of(text: &str) -> f64 {
    let width = |character| match character {
        'M' | 'W' | 'm' | 'w' | '@' | '%' | '\u{1100}'.. => 12.0,
        'A'..='Z' | '&' | '#' | '+' | '<'..='>' | '~' | '\u{c0}'.. => 9.0,
        ' ' | '.' | ',' | ':' | '|' | 'i' | 'j' | 'l' => 4.2,
        _ => 7.6,
    };
    text.chars().take(LONGEST_LABEL).map(width).sum()
}

/// The size of the type in which `text` takes at most `room` pixels.
fn size_for(text: &str, room: f64) -> f64 {
    TYPE * (room / width_of(text)).min(1.0)
}

/// The words of `text`, in lines of up to `room` pixels.
fn wrapped(text: &str, room: f64) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width_of(line) + width_of(" ") + width_of(word) <= room => {
                line.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// Up to `most` characters of `text`, as XML character data.
fn escaped(text: &str, most: usize) -> String {
    let is_cut = text.chars().nth(most).is_some();
    let mut escaped = String::new();
    for character in text.chars().take(most.saturating_sub(is_cut.into())) {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            // XML has no way to hold these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped.extend(is_cut.then_some('…'));
    escaped
}
