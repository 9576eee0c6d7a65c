//! The plot of a synchronizing set: its density along the text, its runs, and its gaps.
//!
//! It needs no text. A set misses `tau` positions in a row exactly where a run is, and the samples
//! on either side mark that run's ends.

use std::io::Write;
use std::ops::Range;

use anyhow::Result;

use super::axis::Axis;
use super::svg::{Area, BLUE, Direction, ORANGE, Svg};
use super::ticks::{self, Unit};

const ALONG: Area = Area { left: 80.0, top: 84.0, width: 864.0, height: 220.0 };
const GAPS: Area = Area { left: 80.0, top: 380.0, width: 780.0, height: 200.0 };

/// The bar of the gaps over tau.
const LONG_GAPS: Area = Area { left: 904.0, width: 28.0, ..GAPS };

/// The most bins along the text, and the most bars of the histogram.
const BINS: u64 = 1024;
const BARS: u64 = 64;

/// How many marked positions each bin of a text holds. The bins widen as the text grows.
#[derive(Default)]
struct Bins {
    /// A bin has `1 << shift` positions.
    shift: u32,
    counts: Vec<u64>,
}

impl Bins {
    fn widen(&mut self) {
        self.counts = self.counts.chunks(2).map(|pair| pair.iter().sum()).collect();
        self.shift += 1;
    }

    /// Makes the bins reach up to `end`.
    fn reach(&mut self, end: u64) {
        while end > BINS << self.shift {
            self.widen();
        }
        self.counts.resize(self.counts.len().max(end.div_ceil(1 << self.shift) as usize), 0);
    }

    fn mark(&mut self, positions: Range<u64>) {
        if positions.is_empty() {
            return;
        }
        self.reach(positions.end);
        for bin in positions.start >> self.shift..positions.end.div_ceil(1 << self.shift) {
            let (start, end) = (bin << self.shift, (bin + 1) << self.shift);
            self.counts[bin as usize] += end.min(positions.end) - start.max(positions.start);
        }
    }

    /// Each bin's strip of the panel, and the share of its positions that are marked, in a text of
    /// `len` symbols. The last bin takes in what is left, so none is under `least` positions.
    fn shares(mut self, len: u64, least: u64) -> Vec<(Area, f64)> {
        self.reach(len);
        while 1 << self.shift < least.min(len) {
            self.widen();
        }
        if let [.., last, rest] = &mut self.counts[..]
            && !len.is_multiple_of(1 << self.shift)
        {
            *last += *rest;
            self.counts.pop();
        }
        let bins = self.counts.len();
        let edge = |bin: usize| if bin == bins { len } else { (bin as u64) << self.shift } as f64;
        let share = |(bin, &count): (usize, &u64)| {
            let (start, end) = (edge(bin), edge(bin + 1));
            let strip = ALONG.strip(Direction::Across, start / len as f64, end / len as f64);
            (strip, count as f64 / (end - start))
        };
        self.counts.iter().enumerate().map(share).collect()
    }
}

pub struct Density {
    tau: u64,
    axis: Axis,
    samples: Bins,
    runs: Bins,
    /// The current record's name, and the positions of it that are shown.
    name: Vec<u8>,
    shown: Range<u64>,
    /// The position after the current record's last sample, or 0.
    next: u64,
    /// The bars for gaps up to tau, and the number of longer gaps.
    gaps: Vec<u64>,
    long_gaps: u64,
}

impl Density {
    /// An empty plot along an empty `axis`.
    pub fn new(axis: Axis, tau: usize) -> Self {
        let tau = tau as u64;
        let gaps = vec![0; tau.div_ceil(tau.div_ceil(BARS)) as usize];
        Self {
            tau,
            axis,
            samples: Bins::default(),
            runs: Bins::default(),
            name: Vec::new(),
            shown: 0..0,
            next: 0,
            gaps,
            long_gaps: 0,
        }
    }

    /// Starts a record.
    pub fn begin(&mut self, name: &[u8]) {
        name.clone_into(&mut self.name);
        (self.next, self.shown) = (0, self.axis.part_of(name));
    }

    /// Takes the current record's next sample.
    pub fn push(&mut self, position: u64) {
        self.samples.mark(self.on_axis(position..position + 1));
        self.mark_run(position);
        match position - self.next {
            _ if self.next == 0 || !self.shown.contains(&position) => {}
            missed if missed >= self.tau => self.long_gaps += 1,
            missed => self.gaps[(missed / self.tau.div_ceil(BARS)) as usize] += 1,
        }
        self.next = position + 1;
    }

    /// Ends the record, which has `len` symbols.
    pub fn end(&mut self, len: u64) {
        self.mark_run((len + 1).saturating_sub(self.tau.saturating_mul(2)));
        self.axis.push(&self.name, len);
    }

    /// Marks the run before `sample`, if there is one.
    fn mark_run(&mut self, sample: u64) {
        if sample.saturating_sub(self.next) >= self.tau {
            self.runs.mark(self.on_axis(self.next..sample + 2 * self.tau - 1));
        }
    }

    /// Where those of some `positions` in the current record lie that are shown.
    fn on_axis(&self, positions: Range<u64>) -> Range<u64> {
        let Range { start, end } = self.shown;
        let place = |position: u64| self.axis.len() + (position.clamp(start, end) - start);
        place(positions.start)..place(positions.end)
    }

    /// Without a `title`, it gets a summary.
    pub fn write(self, title: Option<&str>, output: &mut impl Write) -> Result<()> {
        self.axis.check_region("--plot-region")?;
        let (tau, len, count) =
            (self.tau, self.axis.len(), self.samples.counts.iter().sum::<u64>());
        let mean = count as f64 * tau as f64 / len.max(1) as f64;
        let summary = format!("{count} samples in {len} symbols at τ = {tau}: {mean:.2} n/τ");
        let (headroom, title) =
            (self.axis.margin(ALONG, Direction::Across), title.unwrap_or(&summary));
        let mut svg = Svg::new(ALONG.right() + 50.0, GAPS.bottom() + 54.0, headroom, title);
        let runs = "runs: 3τ − 1 symbols or more, with a period up to τ/3";
        svg.legend(ALONG.left, &[(BLUE, "samples"), (ORANGE, runs)]);
        self.histogram(&mut svg);

        for (strip, share) in self.runs.shares(len, 1).into_iter().filter(|bin| bin.1 > 0.0) {
            let opacity = 0.1 + 0.5 * share.min(1.0);
            let attributes = format_args!("opacity='{opacity:.2}' shape-rendering='crispEdges'");
            svg.rect(strip, format_args!("fill='{ORANGE}' {attributes}"), "");
        }
        let bins = self.samples.shares(len, tau.saturating_mul(4));
        let top = 1.1 * bins.iter().map(|(_, share)| share * tau as f64).fold(2.0, f64::max);
        let corners = bins.iter().map(|(strip, share)| {
            let y = ALONG.bottom() - share * tau as f64 / top * ALONG.height;
            format!("{:.1},{y:.1} {:.1},{y:.1} ", strip.left, strip.right())
        });
        let points: String = corners.collect();
        svg.add(format_args!("<polyline fill='none' stroke='{BLUE}' points='{points}'/>"));
        self.axis.draw(&mut svg, ALONG, Direction::Across, "");
        ticks::scale(
            &mut svg,
            (ALONG, Direction::Up),
            top,
            0.5,
            Unit::None,
            "samples per τ symbols",
        );
        svg.frame(ALONG);
        Ok(svg.write(output)?)
    }

    fn histogram(&self, svg: &mut Svg) {
        let top = 1.1 * self.gaps.iter().fold(self.long_gaps.max(1), |a, &b| a.max(b)) as f64;
        let mut bar = |strip: Area, count: u64, colour: &str, lengths: String| {
            let bar = strip.strip(Direction::Up, 0.0, count as f64 / top);
            svg.rect(bar, format_args!("fill='{colour}'"), &format!("{lengths}: {count}"));
        };
        // A bar is centred on the lengths that it counts.
        let (width, max) = (self.tau.div_ceil(BARS), self.tau as f64 + 0.5);
        for (number, &count) in (0u64..).zip(&self.gaps) {
            let (first, last) =
                (number * width + 1, self.tau.min((number + 1).saturating_mul(width)));
            let (from, to) = (first as f64 - 0.5, last as f64 + 0.5 - 0.1 * width as f64);
            let strip = GAPS.strip(Direction::Across, from / max, to.max(from) / max);
            bar(strip, count, BLUE, format!("{first} to {last}"));
        }
        bar(LONG_GAPS, self.long_gaps, ORANGE, format!("over {}", self.tau));

        let (centre, height) =
            (LONG_GAPS.left + LONG_GAPS.width / 2.0, self.long_gaps as f64 / top);
        let above = GAPS.bottom() - height * GAPS.height - 5.0;
        svg.text((centre, above), Direction::Across, &self.long_gaps.to_string(), 100.0);
        svg.text((centre, GAPS.bottom() + 19.0), Direction::Across, "over τ", 100.0);
        ticks::scale(
            svg,
            (GAPS, Direction::Across),
            max,
            1.0,
            self.axis.unit,
            "distance from one sample to the next",
        );
        ticks::scale(svg, (GAPS, Direction::Up), top, 1.0, Unit::None, "gaps");
        svg.frame(Area { width: ALONG.width, ..GAPS });
    }
}
