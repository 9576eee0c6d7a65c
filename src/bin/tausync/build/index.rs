//! The thin and classic methods: one index for each record, asked for every tau.

use anyhow::{Context, Result};
use tausync::set::Digest;
use tausync::{Bytes, Index, Options, Workspace};

use super::{Args, Cut, Method, Progress, Sets};
use crate::format::{Ending, Format};
use crate::input::{self, Input};

pub fn sample(args: &Args, input: &mut Input, sets: &mut Sets, progress: &Progress) -> Result<()> {
    let method = match args.method {
        Method::Classic => tausync::Method::Classic,
        _ => tausync::Method::Thin,
    };
    let cut = match args.cut {
        Some(Cut::Greedy) => tausync::Cut::Greedy,
        _ => tausync::Cut::Hashed,
    };
    let advance = |symbols| progress.advance(symbols);
    let options = Options::new().cut(cut).threads(args.threads.get()).progress(&advance);

    while let Some(record) = input.next_record()? {
        if !record.is_last && args.text.record.is_none() {
            sets.format().allow_several_records()?;
        }
        sets.begin(record.name)?;
        let len = record.text.len() as u64;
        progress.expect(len);
        let index = Index::build(Bytes::new(record.text), options, Workspace::heap())
            .with_context(|| {
                format!(
                    "cannot index {} (--method scan needs no index)",
                    input::label(&args.text.path)
                )
            })?;
        let digest = if sets.format() == Format::Tsy { Digest::of(record.text) } else { 0 };
        progress.make_way();
        for (number, &tau) in args.tau.iter().enumerate() {
            let set = index.sync_set_with(tau, method)?;
            set.positions().try_for_each(|position| sets.push(number, position as u64))?;
            sets.end(number, Ending { len, digest, rule: set.rule() })?;
        }
        progress.expect_unknown(len);
    }
    Ok(())
}
