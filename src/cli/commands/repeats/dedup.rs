//! `tausync dedup`: each file again, without its repeats.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use anyhow::{Context, Result, ensure};
use clap::ValueHint;

use super::search::{self, InFile};
use super::summary::Summary;
use super::{cuts, names};
use crate::cli::io::corpus::{Kind, Reading};
use crate::cli::io::input::{Contents, label};
use crate::cli::io::json::{Quoted, list};
use crate::cli::io::jsonl::{Batches, Fields, Offsets, PADDING};
use crate::cli::io::output::{Caller, Compressor, Output};
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{counted, note, warn};
use crate::cli::threads;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    search: search::Args,

    /// Write each file into this folder, under its own name and compression
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: PathBuf,

    /// For JSONL: cut nothing, and add the ranges to each line as this field
    #[arg(long, value_name = "FIELD")]
    mark: Option<String>,

    /// Also print the summary as JSON, on standard output
    #[arg(long)]
    json: bool,
}

/// The work on all files, and what it has come to.
struct Writer<'a> {
    fields: Fields<'a>,
    progress: &'a Progress,
    /// The bytes that are cut or marked.
    cut: AtomicU64,
    /// The documents that have lost all their text.
    emptied: AtomicU64,
}

pub fn run(args: &Args) -> Result<()> {
    let fields = Fields { text: &args.search.field, added: args.mark.as_deref() };
    ensure!(
        fields.added != Some(fields.text),
        "--mark names the field of the text; give it a new one"
    );
    ensure!(args.output.as_os_str() != "-", "-o names a folder, and cannot be standard output");
    let inputs = args.search.inputs()?;
    let paths = names::choose(&inputs.files, &args.output, &inputs.paths())?;
    make_folder(&args.output)?;
    let refusal = |kind| match kind {
        Kind::Fasta | Kind::Fastq => {
            Some("dedup cuts no sequences; list them with repeats, or give --input raw")
        }
        Kind::Raw if args.mark.is_some() => Some("--mark is for JSONL"),
        _ => None,
    };
    let progress = Progress::new(false);
    args.search.search(
        &inputs,
        Reading { fields, refusal: &refusal, ..args.search.reading() },
        &progress,
        |found| {
            progress.step_through("writing", found.documents.iter().map(|text| text.len()).sum());
            let writer = Writer { fields, progress: &progress, cut: 0.into(), emptied: 0.into() };
            let (files, threads) = (found.by_file(), args.search.threads.get());
            threads::share(
                files.iter().zip(&paths),
                threads,
                |(file, path)| writer.write(file, path),
                || Ok(()),
            )?;
            progress.finish();

            let (summary, cut, emptied) =
                (Summary::of(&found), writer.cut.into_inner(), writer.emptied.into_inner());
            note(match args.mark {
                Some(_) => format!("{}; {} marked", summary.words(), counted(cut, "byte")),
                None => format!(
                    "{}; {} cut, and all the text of {}",
                    summary.words(),
                    counted(cut, "byte"),
                    counted(emptied, "document")
                ),
            });
            let mut out = Output::stdout();
            if args.json {
                writeln!(
                    out,
                    "{}",
                    summary
                        .json(args.search.min_len)
                        .set("cut_bytes", cut)
                        .set("emptied_documents", emptied)
                )?;
            }
            out.commit()
        },
    )
}

fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot make the folder {}", path.display()))
}

impl Writer<'_> {
    fn write(&self, file: &InFile<'_>, path: &Path) -> Result<()> {
        path.parent().map(make_folder).transpose()?;
        let output = Output::create_raw(path, &[], Some(&file.file.path), Caller::Command)?;
        let mut out =
            BufWriter::with_capacity(1 << 16, Compressor::new(file.loaded.compression, output)?);
        if file.loaded.kind == Kind::Jsonl {
            self.write_lines(file, &mut out).with_context(|| label(&file.file.path))?;
        } else {
            let text = file.documents[0];
            let cuts = cuts::of(text, file.repeats, false);
            self.count(text, cuts.clone().map(|cut| cut.len()).sum());
            cuts::left(text, cuts).try_for_each(|part| out.write_all(part))?;
        }
        let (output, mut warnings) =
            (out.into_inner().map_err(|error| error.into_error())?.finish()?, Vec::new());
        // Other files may follow, so a request to end the run must keep its effect.
        let outcome = Output::commit_for(Caller::Host, [output], &mut warnings);
        warnings.into_iter().for_each(warn);
        outcome
    }

    /// Notes that `cut` bytes of `text` go, and gives whether that is all of it.
    fn count(&self, text: &[u8], cut: usize) -> bool {
        self.progress.advance(text.len());
        let is_emptied = cut == text.len() && cut > 0 && self.fields.added.is_none();
        if cut > 0 {
            self.cut.fetch_add(cut as u64, Relaxed);
            self.emptied.fetch_add(is_emptied.into(), Relaxed);
        }
        is_emptied
    }

    /// Reads the file again, since only its documents are in memory.
    fn write_lines(&self, file: &InFile<'_>, out: &mut impl Write) -> Result<()> {
        const CHANGED: &str = "it has changed since it was read; run again once it is complete";
        let mut contents = Contents::open(&file.file.path)?.decompress()?;
        let (mut documents, mut repeats, mut decoded) =
            ((file.first..).zip(file.documents), file.repeats, Vec::new());
        for batch in Batches::new(contents.reader()) {
            let batch = batch?;
            decoded.try_reserve((batch.size() + PADDING).saturating_sub(decoded.len()))?;
            decoded.resize(decoded.len().max(batch.size() + PADDING), 0);
            for line in batch.lines() {
                let bytes = line.bytes();
                if line.is_blank() {
                    out.write_all(bytes)?;
                    continue;
                }
                let ((index, &text), object) = (
                    documents.next().context(CHANGED)?,
                    line.parse(self.fields, &mut decoded).ok(),
                );
                ensure!(
                    decoded[..object.as_ref().map_or(0, |object| object.len)] == *text,
                    CHANGED
                );
                let cuts = cuts::of(text, cuts::take(&mut repeats, index), true);
                let is_emptied = self.count(text, cuts.clone().map(|cut| cut.len()).sum());
                match (object, self.fields.added) {
                    (None, _) => out.write_all(bytes)?,
                    (Some(object), Some(field)) => {
                        let ranges = list(cuts.map(|cut| list([cut.start, cut.end])));
                        out.write_all(&bytes[..object.end])?;
                        write!(out, ",{}:{ranges}", Quoted(field))?;
                        out.write_all(&bytes[object.end..])?;
                    }
                    (Some(_), None) if is_emptied => {}
                    (Some(object), None) => {
                        let mut offsets = Offsets::new(&bytes[object.raw.clone()]);
                        let mut in_line = |offset| object.raw.start + offsets.in_raw(offset);
                        let cuts = cuts.map(|cut| in_line(cut.start)..in_line(cut.end));
                        cuts::left(bytes, cuts).try_for_each(|part| out.write_all(part))?;
                    }
                }
            }
        }
        ensure!(documents.next().is_none(), CHANGED);
        Ok(())
    }
}
