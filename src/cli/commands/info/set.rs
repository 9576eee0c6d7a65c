//! The parameters and sizes of a stored set.

use std::fmt::Display;
use std::io::Write;

use anyhow::Result;

use crate::cli::io::json::{Object, Quoted, list, or_null, real};
use crate::cli::io::output::Output;
use crate::cli::io::report::density;
use crate::set::{File, Input, Record};

/// The records that the plain form lists.
const LISTED: usize = 100;

/// Sums over all records. They saturate, since a forged file may state any length.
#[derive(Default)]
struct Totals {
    symbols: u64,
    positions: u64,
    encoding_bits: u64,
    support_bits: u64,
    rules: Vec<String>,
}

impl Totals {
    fn of(file: &File<'_>) -> Self {
        let (mut totals, mut rules) = (Self::default(), Vec::new());
        for Record { text_len, rule, set, .. } in file.records() {
            totals.symbols = totals.symbols.saturating_add(text_len);
            totals.positions += set.len();
            totals.encoding_bits += set.encoding().bits();
            totals.support_bits += set.support_bits();
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
        Self { rules: rules.iter().map(ToString::to_string).collect(), ..totals }
    }

    fn per_position(&self, bits: u64) -> Option<f64> {
        (self.positions > 0).then(|| bits as f64 / self.positions as f64)
    }
}

/// With `json`, it writes an object that starts with those fields.
pub fn write(file: &File<'_>, json: Option<Object>, out: &mut Output) -> Result<()> {
    let totals = Totals::of(file);
    match json {
        Some(json) => write_json(file, &totals, &json, out),
        None => write_plain(file, &totals, out),
    }
}

fn input_name(file: &File<'_>) -> &'static str {
    if file.input() == Input::Raw { "raw" } else { "sequences" }
}

fn write_plain(file: &File<'_>, totals: &Totals, out: &mut Output) -> Result<()> {
    writeln!(out, "format:     version {}, codec {}", file.version(), file.codec())?;
    writeln!(out, "input:      {}", input_name(file))?;
    writeln!(out, "tau:        {}", file.tau())?;
    writeln!(out, "rule:       {}", totals.rules.join(", "))?;
    writeln!(out, "records:    {}", file.records().len())?;
    writeln!(out, "symbols:    {}", totals.symbols)?;
    writeln!(out, "positions:  {}", totals.positions)?;
    writeln!(
        out,
        "density:    {:.2} n/tau",
        density(totals.positions, file.tau(), totals.symbols)
    )?;
    let bits = [totals.encoding_bits, totals.support_bits].map(|bits| totals.per_position(bits));
    if let [Some(encoding), Some(support)] = bits {
        let all = encoding + support;
        writeln!(
            out,
            "size:       {all:.2} bits a position (encoding {encoding:.2}, support {support:.2})"
        )?;
    }
    if file.input() != Input::Raw {
        writeln!(out, "\nrecord\tsymbols\tpositions\trule")?;
        for Record { name, text_len, rule, set, .. } in file.records().take(LISTED) {
            let name = String::from_utf8_lossy(name).replace(char::is_control, "\u{fffd}");
            writeln!(out, "{name}\t{text_len}\t{}\t{rule}", set.len())?;
        }
        if let more @ 1.. = file.records().len().saturating_sub(LISTED) {
            writeln!(out, "and {more} more; --json lists all")?;
        }
    }
    Ok(())
}

fn write_json(file: &File<'_>, totals: &Totals, first: &Object, out: &mut Output) -> Result<()> {
    let fields: [(_, &dyn Display); _] = [
        ("version", &file.version()),
        ("codec", &file.codec()),
        ("input", &Quoted(input_name(file))),
        ("tau", &file.tau()),
        ("rules", &list(totals.rules.iter().map(Quoted))),
        ("text_len", &totals.symbols),
        ("count", &totals.positions),
        ("n_over_tau", &real(totals.symbols as f64 / file.tau() as f64)),
        ("density", &real(density(totals.positions, file.tau(), totals.symbols))),
        ("encoding_bits", &totals.encoding_bits),
        ("support_bits", &totals.support_bits),
        (
            "bits_per_position",
            &or_null(totals.per_position(totals.encoding_bits + totals.support_bits).map(real)),
        ),
    ];
    // Records are written one at a time, since there may be millions.
    writeln!(out, "{{")?;
    first.lines().try_for_each(|line| writeln!(out, "{line},"))?;
    fields.iter().try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))?;
    write!(out, "  \"records\": [")?;
    for (at, Record { name, text_len, digest, rule, set, .. }) in file.records().enumerate() {
        let (name, count) = (Quoted(String::from_utf8_lossy(name)), set.len());
        write!(out, "{}\n    ", if at == 0 { "" } else { "," })?;
        write!(out, r#"{{"count":{count},"digest":"{digest:016x}","name":{name},"#)?;
        write!(out, r#""rule":"{rule}","text_len":{text_len}}}"#)?;
    }
    Ok(write!(out, "\n  ]\n}}")?)
}
