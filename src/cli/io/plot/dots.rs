//! The dot plot: where the reference and the query match.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::axis::Axis;
use super::svg::{Area, BLUE, Direction, ORANGE, Svg};

/// The cells on each side of the grid, a pixel each.
const SIDE: usize = 768;
const PANEL: Area = Area { left: 80.0, top: 84.0, width: SIDE as f64, height: SIDE as f64 };

/// The most bytes for the marks. The grid is made coarser until they fit.
const BUDGET: usize = 1_400_000;

pub struct Dots {
    reference: Axis,
    query: Axis,
    /// For each strand, the cells that a match touches, row by row from the query's start.
    cells: [Vec<bool>; 2],
    /// The last match in cells, which those of a repeat often share.
    last: Option<([usize; 4], bool)>,
}

impl Dots {
    pub fn new(reference: Axis, query: Axis) -> Self {
        Self { reference, query, cells: [(); 2].map(|()| vec![false; SIDE * SIDE]), last: None }
    }

    /// Marks a match of `len` symbols, from `x` in the reference and `y` in the query's forward
    /// strand.
    pub fn add(&mut self, x: u64, y: u64, len: u64, is_reverse: bool) {
        let cells = |start: u64, axis: &Axis| {
            let scaled = |position: u64| position * SIDE as u64;
            [scaled(start) / axis.len(), scaled(start + len).div_ceil(axis.len()) - 1]
                .map(|cell| cell as usize)
        };
        let ([left, right], [low, high]) = (cells(x, &self.reference), cells(y, &self.query));
        let line = Some(([left, right, low, high], is_reverse));
        if std::mem::replace(&mut self.last, line) == line {
            return;
        }
        let steps = (right - left).max(high - low).max(1);
        for step in 0..=steps {
            let along = |span: usize| (span * step + steps / 2) / steps;
            let row = if is_reverse { high - along(high - low) } else { low + along(high - low) };
            self.cells[usize::from(is_reverse)][row * SIDE + left + along(right - left)] = true;
        }
    }

    pub fn write(
        &self,
        title: &str,
        both_strands: bool,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let mut svg = Svg::new(PANEL.right() as u32 + 36, PANEL.bottom() as u32 + 54, title);
        let strands = [(BLUE, "forward"), (ORANGE, "reverse complement")];
        svg.legend((PANEL.left, 52.0), if both_strands { &strands } else { &[] });
        self.reference.draw(&mut svg, PANEL, Direction::Across, "the reference, ");
        self.query.draw(&mut svg, PANEL, Direction::Up, "the query, ");
        svg.frame(PANEL);

        let mut size = 1;
        let paths = loop {
            let paths = self.cells.each_ref().map(|cells| path(cells, size));
            if paths.iter().map(String::len).sum::<usize>() <= BUDGET {
                break paths;
            }
            size *= 2;
        };
        // Marks are a little wider than their cells, so that a lone one can be seen, and let the
        // other strand show through.
        let (width, bottom) = (1.0 + 0.8 / size as f64, PANEL.bottom() - size as f64 / 2.0);
        for (path, (colour, _)) in paths.iter().zip(strands).filter(|(path, _)| !path.is_empty()) {
            svg.add(format_args!(
                "<path transform='matrix({size} 0 0 -{size} {} {bottom})' fill='none' \
                 stroke='{colour}' stroke-width='{width}' stroke-linecap='square' opacity='.8' \
                 d='{path}'/>",
                PANEL.left + size as f64 / 2.0
            ));
        }
        svg.write(output)
    }
}

/// Path data with a stroke along each row of marked squares of `size` by `size` cells.
fn path(cells: &[bool], size: usize) -> String {
    let mut path = String::new();
    for (y, rows) in cells.chunks(size * SIDE).enumerate() {
        let is_marked = |x: usize| rows.chunks(SIDE).any(|row| row[x..x + size].contains(&true));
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
