//! `tausync build`: sample a text.

mod args;
mod found;
mod index;
mod long_record;
mod reads;
mod sampler;
mod scan;
mod scan_plan;
mod sets;

use anyhow::Result;

pub use args::Args;
use args::{Method, Route};
use sets::Sets;

use crate::cli::io::format::Format;
use crate::cli::io::output::Output;
use crate::cli::io::plot::{self, Axis, Density, Unit};
use crate::cli::io::progress::Progress;
use crate::cli::io::report;
use crate::{Rule, bitscan};

pub fn run(args: &Args) -> Result<()> {
    args.check()?;
    let mut input = args.text.open()?;
    input.expect_bases(args.canonical, args.skip_ambiguous)?;
    let (mut outputs, mut picture) = args.outputs()?;
    let layout = args.layout(input.is_sequences(), outputs.len() < args.tau.len())?;
    if layout.format == Format::Bed {
        input.watch_names();
    }
    let progress = Progress::new(outputs.iter().any(Output::is_terminal));
    let (file, unit) = (plot::file_name(&args.text.path), Unit::of_text(layout.sequences));
    let axis = Axis::new(&file, unit, args.plot_region.as_ref());
    let mut density = picture.as_ref().map(|_| Density::new(axis, args.tau[0]));
    let mut sets = Sets::new(&args.tau, &mut outputs, layout, density.as_mut())?;
    match args.route() {
        Route::OnePass(choice) => scan::sample(args, choice, &mut input, &mut sets, &progress)?,
        Route::Index(method) => index::sample(args, method, &mut input, &mut sets, &progress)?,
    }
    let mut summary = sets.finish(&input.description(), args.range.is_some())?;
    let is_replaced = |&tau: &usize| bitscan::rule(tau) != Rule::Bitscan;
    if args.method == Method::Bitscan && args.tau.iter().any(is_replaced) {
        summary += "; below tau 32, bitscan gives the positions of --method scan";
    }
    if args.skip_ambiguous {
        summary += "; contexts with anything but A, C, G and T are left out";
    }
    if let Some(fraction) = args.fraction {
        summary += &format!("; a fraction {fraction} of the keys is kept");
    }
    if let (Some(density), Some(picture)) = (density, &mut picture) {
        density.write(args.plot_title.as_deref(), picture)?;
    }
    Output::commit_all(outputs.into_iter().chain(picture))?;
    drop(progress);
    report::note(summary);
    Ok(())
}
