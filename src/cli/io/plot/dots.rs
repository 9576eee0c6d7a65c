//! The dot plot: where the reference and the query match.
//!
//! A cell's *weight* is the length of the matches in it. So the many short matches of a repeat stay pale beside a diagonal.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::axis::Axis;
use super::svg::{Area, BLUE, Direction, ORANGE, Svg};

/// The cells on each side of the grid, a pixel each.
const SIDE: usize = 768;
const PANEL: Area = Area { left: 130.0, top: 84.0, width: SIDE as f64, height: SIDE as f64 };

/// The most bytes for the marks. The grid of a shade is made coarser until it fits.
const BUDGET: usize = 1_200_000;

/// How the cells are drawn that have at least a `share` of the heaviest one's weight.
struct Shade {
    share: f64,
    opacity: f64,
    /// How much wider than its cell a mark is, so that a lone one can be seen.
    spread: f64,
}

const SHADES: [Shade; 4] = [
    Shade { share: 1.0 / 3.0, opacity: 1.0, spread: 1.4 },
    Shade { share: 1.0 / 10.0, opacity: 0.55, spread: 0.8 },
    Shade { share: 1.0 / 30.0, opacity: 0.33, spread: 0.5 },
    Shade { share: 0.0, opacity: 0.18, spread: 0.2 },
];

pub struct Dots {
    reference: Axis,
    query: Axis,
    /// The symbols that a unit of weight stands for. One match through a whole cell has the greatest weight.
    grain: f64,
    /// For each strand, row by row from the query's start.
    weights: [Vec<u16>; 2],
}

impl Dots {
    pub fn new(reference: Axis, query: Axis) -> Self {
        let grain = reference.len().min(query.len()) as f64 / SIDE as f64 / f64::from(u16::MAX);
        Self { reference, query, grain, weights: [(); 2].map(|()| vec![0; SIDE * SIDE]) }
    }

    /// Marks a match of `len` symbols, from `x` in the reference and `y` in the query's forward
    /// strand.
    pub fn add(&mut self, x: u64, y: u64, len: u64, is_reverse: bool) {
        let turned =
            |[first, last]: [u64; 2]| if is_reverse { [last, first] } else { [first, last] };
        let (across, up) = (self.reference.overhang(x, len), turned(self.query.overhang(y, len)));
        let hidden = [across[0].max(up[0]), across[1].max(up[1])];
        let Some(len @ 1..) = len.checked_sub(hidden[0] + hidden[1]) else { return };
        let cells = |offset: u64, axis: &Axis| {
            let [start, end] =
                [offset, offset + len].map(|offset| axis.place_of(offset) * SIDE as u64);
            [start / axis.len(), end.div_ceil(axis.len()) - 1].map(|cell| cell as usize)
        };
        let [left, right] = cells(x + hidden[0], &self.reference);
        let [low, high] = cells(y + turned(hidden)[0], &self.query);
        let steps = (right - left).max(high - low);
        let weight = (len as f64 / (steps + 1) as f64 / self.grain).ceil() as u16;
        for step in 0..=steps {
            let along = |span: usize| (span * step + steps / 2).checked_div(steps).unwrap_or(0);
            let row = if is_reverse { high - along(high - low) } else { low + along(high - low) };
            let cell =
                &mut self.weights[usize::from(is_reverse)][row * SIDE + left + along(right - left)];
            *cell = cell.saturating_add(weight);
        }
    }

    pub fn write(
        &self,
        title: &str,
        both_strands: bool,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let width = PANEL.right() + 50.0 + self.query.margin(PANEL, Direction::Up);
        let headroom = self.reference.margin(PANEL, Direction::Across);
        let mut svg = Svg::new(width, PANEL.bottom() + 54.0, headroom, title);
        let full =
            f64::from(self.weights.iter().flatten().fold(0, |most, &weight| weight.max(most)));
        let strands = [(BLUE, "forward"), (ORANGE, "reverse complement")];
        self.legend(&mut svg, if both_strands { &strands } else { &[] }, full * self.grain);
        self.reference.draw(&mut svg, PANEL, Direction::Across, "the reference, ");
        self.query.draw(&mut svg, PANEL, Direction::Up, "the query, ");
        svg.frame(PANEL);

        // The darkest shade gets its bytes first, and is drawn last.
        let (mut layers, mut budget, mut ceiling) = (Vec::new(), BUDGET, u32::MAX);
        for Shade { share, opacity, spread } in SHADES {
            let floor = ((share * full) as u32).max(1);
            for (weights, (colour, _)) in self.weights.iter().zip(strands) {
                let is_shaded = |&weight: &u16| (floor..ceiling).contains(&weight.into());
                let mut paths = [1, 2, 4, 8, 16, 32, 64]
                    .into_iter()
                    .map(|size| (size as f64, path(weights, is_shaded, size)));
                let (size, path) = paths
                    .find(|(_, path)| path.len() <= budget / 2)
                    .expect("the coarsest has 144 squares");
                budget -= path.len();
                layers.extend((!path.is_empty()).then(|| format!(
                    "<path transform='matrix({size} 0 0 -{size} {} {})' fill='none' stroke='{colour}' \
                     stroke-width='{}' stroke-linecap='square' opacity='{opacity}' d='{path}'/>",
                    PANEL.left + size / 2.0,
                    PANEL.bottom() - size / 2.0,
                    1.0 + spread / size,
                )));
            }
            ceiling = floor;
        }
        layers.iter().rev().for_each(|layer| svg.add(format_args!("{layer}")));
        svg.write(output)
    }

    /// `full` is the symbols in the heaviest cell.
    fn legend(&self, svg: &mut Svg, strands: &[(&str, &str)], full: f64) {
        let mut left = svg.legend(PANEL.left, strands);
        // In a small region, each cell is whole or empty.
        if full < 30.0 {
            return;
        }
        left = svg.legend(left, &[("", "matched in a cell:")]);
        for Shade { share, opacity, .. } in SHADES {
            let (least, grey) = ((share * full).round(), (255.0 - 221.0 * opacity) as u8);
            let amount = self.reference.unit.show(least, least / 10.0);
            let meaning = if share > 0.0 { format!("≥ {amount}") } else { "less".into() };
            left = svg.legend(left, &[(&format!("#{grey:02x}{grey:02x}{grey:02x}"), &meaning)]);
        }
    }
}

/// Path data with a stroke along each row of those squares of `size` by `size` cells that have a shaded one.
fn path(cells: &[u16], is_shaded: impl Fn(&u16) -> bool, size: usize) -> String {
    let mut path = String::new();
    for (y, rows) in cells.chunks(size * SIDE).enumerate() {
        let is_marked =
            |x: usize| rows.chunks(SIDE).any(|row| row[x..x + size].iter().any(&is_shaded));
        let marks: Vec<_> = (0..SIDE).step_by(size).map(is_marked).collect();
        let mut x = 0;
        for stretch in marks.chunk_by(|a, b| a == b) {
            if stretch[0] {
                // Some renderers drop a stroke of no length, caps and all.
                let _ = write!(path, "M{x} {y}h{}.1", stretch.len() - 1);
            }
            x += stretch.len();
        }
    }
    path
}
