//! The options of `build`, and which of them go together.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::cli::commands::options;
use crate::cli::io::format::{Format, Layout};
use crate::cli::io::output::Output;
use crate::cli::io::plot;
use crate::one_pass::OnePass;

/// In the name of the output, this stands for each value of tau.
const TAU_FIELD: &str = "{tau}";

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// From an index: about 1.7 n/tau positions, and always under 70 n/tau
    #[default]
    Thin,
    /// From an index, by the paper's rule: about ten times as many
    Classic,
    /// In one pass and constant memory: about 1.6 n/tau, alike in all texts
    Scan,
    /// The same by a faster rule, with other positions; below tau 32 it is scan
    Bitscan,
}

/// What a method runs.
#[derive(Clone, Copy)]
pub(super) enum Route {
    Index(crate::Method),
    OnePass(OnePass),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Cut {
    /// By a hash of each phrase, checked; the greedy cut takes over if a level is too large
    Hashed,
    /// The paper's cut: slower, and up to 17 bytes of memory a symbol
    Greedy,
}

#[derive(clap::Args)]
pub struct Args {
    /// Half the length of the context that decides a position; several values share one index
    #[arg(long, required = true, value_name = "T[,T...]", value_delimiter = ',')]
    #[arg(value_parser = options::length)]
    pub(super) tau: Vec<usize>,

    /// How to choose positions
    #[arg(long, value_enum, default_value_t)]
    pub(super) method: Method,

    /// How the index merges phrases [default: hashed]
    #[arg(long, value_enum)]
    pub(super) cut: Option<Cut>,

    /// With --method scan or bitscan: only positions from START to before END, in each record
    #[arg(long, value_name = "START..END", value_parser = options::range)]
    pub(super) range: Option<Range<u64>>,

    /// With --method scan or bitscan: sample both strands of DNA or RNA alike
    #[arg(long)]
    pub(super) canonical: bool,

    /// Leave out the contexts that hold anything but A, C, G and T
    #[arg(long)]
    pub(super) skip_ambiguous: bool,

    /// With --canonical: also write each seed's key and strand, in bed or list; for one tau
    #[arg(long, requires = "canonical")]
    pub(super) keys: bool,

    /// With --canonical: keep the seeds whose key is in this lowest share of all; gaps then have no bound
    #[arg(long, value_name = "F", requires = "canonical", conflicts_with = "plot", value_parser = fraction)]
    pub(super) fraction: Option<f64>,

    /// With --method classic and tsy: encode by the paper's transducer; the file is the same
    #[arg(long, conflicts_with = "plot")]
    pub(super) transducer: bool,

    #[command(flatten)]
    pub(super) text: options::Text,

    /// What to write [default: as the extension of -o says, else bed for sequences and list for raw]
    #[arg(long, value_enum)]
    pub(super) format: Option<Format>,

    /// Write to this file, which is replaced only on success; .gz compresses it, and {tau} in it gives a file for each tau
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,

    /// Also draw the density along the text, the runs and the gaps; for one tau
    #[arg(long, value_name = "FILE.svg", conflicts_with = "range")]
    pub(super) plot: Option<PathBuf>,

    /// The plot's title, which may be empty [default: a summary]
    #[arg(long, value_name = "TEXT", requires = "plot", value_parser = options::title)]
    pub(super) plot_title: Option<String>,

    /// Plot only this part: NAME, NAME:START..END, or START..END of the only record
    #[arg(long, value_name = "REGION", requires = "plot", value_parser = options::region)]
    pub(super) plot_region: Option<plot::Region>,

    #[command(flatten)]
    pub(super) threads: options::Threads,
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|&number| number > 0.0 && number <= 1.0);
    number.ok_or("expected a number over 0 and up to 1, such as 0.5")
}

impl Args {
    pub(super) fn check(&self) -> Result<()> {
        for (at, tau) in self.tau.iter().enumerate() {
            ensure!(!self.tau[..at].contains(tau), "--tau has {tau} twice; give each value once");
        }
        ensure!(self.plot.is_none() || self.tau.len() == 1, "--plot draws one set; give one --tau");
        ensure!(!self.keys || self.tau.len() == 1, "--keys writes one set; give one --tau");
        self.plot.as_deref().map(plot::check_name).transpose()?;
        if let Route::OnePass(choice) = self.route() {
            let name = choice.method();
            ensure!(self.cut.is_none(), "--method {name} builds no index; leave out --cut");
        } else {
            ensure!(self.range.is_none(), "--range needs --method scan or bitscan");
            ensure!(!self.canonical, "--canonical needs --method scan or bitscan");
        }
        Ok(())
    }

    pub(super) fn route(&self) -> Route {
        match (self.method, self.canonical) {
            (Method::Thin, _) => Route::Index(crate::Method::Thin),
            (Method::Classic, _) => Route::Index(crate::Method::Classic),
            (Method::Scan, false) => Route::OnePass(OnePass::Scan),
            (Method::Scan, true) => Route::OnePass(OnePass::Canonical),
            (Method::Bitscan, false) => Route::OnePass(OnePass::Bitscan),
            (Method::Bitscan, true) => Route::OnePass(OnePass::BitscanCanonical),
        }
    }

    pub(super) fn layout(&self, sequences: bool, shared: bool) -> Result<Layout> {
        let format = Format::choose(self.format, self.output.as_deref(), sequences)?;
        let start = self.range.as_ref().map_or(0, |range| range.start);
        ensure!(
            !shared || format.is_text(),
            "bitmask, u40 and tsy hold one tau; for a file each, put {TAU_FIELD} in the name \
             after -o"
        );
        ensure!(
            self.range.is_none() || format != Format::Tsy,
            "tsy holds whole sets; with --range, choose another --format"
        );
        ensure!(
            !self.skip_ambiguous || format != Format::Tsy,
            "tsy holds whole sets; with --skip-ambiguous, choose another --format"
        );
        ensure!(
            self.fraction.is_none() || format != Format::Tsy,
            "tsy holds whole sets; with --fraction, choose another --format"
        );
        ensure!(!self.keys || format.is_text(), "--keys needs the format bed or list");
        ensure!(
            !self.transducer || (self.method, format) == (Method::Classic, Format::Tsy),
            "--transducer needs --method classic, and the format tsy"
        );
        ensure!(
            format != Format::Bitmask || start.is_multiple_of(8),
            "a bitmask starts at a whole byte; START in --range must be a multiple of 8"
        );
        Ok(Layout { format, sequences, shared, start })
    }

    /// One output for all values of tau, or one for each; and the plot's.
    pub(super) fn outputs(&self) -> Result<(Vec<Output>, Option<Output>)> {
        let path = self.output.as_deref();
        let paths = match path.and_then(Path::to_str).filter(|name| name.contains(TAU_FIELD)) {
            Some(name) => (self.tau.iter())
                .map(|tau| Some(name.replace(TAU_FIELD, &tau.to_string()).into()))
                .collect(),
            None => vec![self.output.clone()],
        };
        let paths = paths.iter().map(Option::as_deref).chain(self.plot.as_deref().map(Some));
        let mut outputs = Output::create_all(paths, &[&self.text.path])?;
        let picture = outputs.pop_if(|_| self.plot.is_some());
        Ok((outputs, picture))
    }

    /// What would let this run do with less memory.
    pub fn memory_advice(&self) -> &'static str {
        match (self.route(), Format::choose(self.format, self.output.as_deref(), false)) {
            (Route::OnePass(_), Ok(Format::Tsy)) => {
                "tsy holds a record's whole set, so try another --format, or fewer --threads"
            }
            (Route::OnePass(_), _) => "try fewer --threads, or a smaller --tau",
            (Route::Index(_), _) => {
                "a record and its index must fit, while --method scan needs little"
            }
        }
    }
}
