//! Writing a file again, without its repeats or with marks for them.

use std::io::{self, Write};
use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::cuts;
use super::documents::{Chunk, Reader, WHOLE};
use super::host::commit;
use super::scratch::make_folder;
use super::spans::Spans;
use super::summary::Changes;
use crate::cli::io::corpus::{File, Kind};
use crate::cli::io::json::Quoted;
use crate::cli::io::jsonl::{AnyLine, Lines, Offsets, Places};
use crate::cli::io::output::{Caller, Compressor, Output};
use crate::cli::memory::push;
use crate::repeats::Repeat;

/// Writes the output for the file with this `number`, and replaces an old one only once that is whole.
pub fn rewrite(reader: Reader<'_>, number: usize, spans: Spans<'_>) -> Result<Changes> {
    let (file, path) =
        (&reader.work.files[number], &reader.work.outputs[number - reader.work.first]);
    path.parent().map(make_folder).transpose()?;
    let output = Output::create_raw(path, &[], Some(&file.path), Caller::Host)?;
    let mut out = Blocks { inner: Compressor::new(file.compression, output)?, held: Vec::new() };
    let mut writer =
        Writer { reader, number, spans, parts: Vec::new(), changes: Changes::default() };
    match file.kind {
        Kind::Jsonl => writer.lines(&mut out).with_context(|| file.label())?,
        Kind::Parquet => writer.rows(&mut out).with_context(|| file.label())?,
        _ => writer.raw(&mut out)?,
    }
    let check = || {
        ensure!(writer.spans.peek().is_none(), File::CHANGED);
        file.check_unchanged()
    };
    check().with_context(|| file.label())?;
    commit(out.finish()?, reader.host)?;
    Ok(Changes { repeated: writer.spans.repeated, ..writer.changes })
}

/// Feeds a compressor in blocks of one size, since what it writes may depend on that.
struct Blocks<W: Write> {
    inner: Compressor<W>,
    held: Vec<u8>,
}

impl<W: Write> Blocks<W> {
    const SIZE: usize = 1 << 16;

    fn finish(mut self) -> io::Result<W> {
        self.inner.write_all(&self.held).and_then(|()| self.inner.finish())
    }
}

impl<W: Write> Write for Blocks<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Compressor::Plain(out) = &mut self.inner {
            return out.write(bytes);
        } else if self.held.len() == Self::SIZE {
            self.inner.write_all(&self.held)?;
            self.held.clear();
        }
        let count = bytes.len().min(Self::SIZE - self.held.len());
        self.held.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Writer<'a, 's> {
    reader: Reader<'a>,
    number: usize,
    spans: Spans<'s>,
    /// The repeats in the chunk at hand.
    parts: Vec<Repeat>,
    changes: Changes,
}

impl Writer<'_, '_> {
    /// What is cut from `chunk`.
    fn cuts<'c>(
        &'c mut self,
        chunk: Chunk<'c>,
        is_utf8: bool,
    ) -> Result<impl Iterator<Item = Range<usize>> + 'c> {
        self.spans.take_within(chunk, &mut self.parts)?;
        let cut_bytes = &mut self.changes.cut_bytes;
        Ok(cuts::of(chunk.bytes, &self.parts, is_utf8)
            .inspect(|cut| *cut_bytes += cut.len() as u64))
    }

    /// Whether a `document` of `len` bytes, whose turn it is, loses them all. If so, it is counted.
    fn is_emptied(&mut self, document: u64, len: u64) -> bool {
        let next = self.spans.peek().map(|span| (span.document, span.start, span.end));
        let is_emptied = next == Some((document, 0, len)) && self.reader.work.query.mark.is_none();
        self.changes.emptied += u64::from(is_emptied);
        is_emptied
    }

    fn raw(&mut self, out: &mut dyn Write) -> Result<()> {
        let tally = self.reader.read(self.number, WHOLE, &mut |chunk| {
            let cuts = self.cuts(chunk, false)?;
            Ok(cuts::left(chunk.bytes, cuts).try_for_each(|part| out.write_all(part))?)
        })?;
        self.changes.emptied = u64::from(tally.bytes > 0 && self.changes.cut_bytes == tally.bytes);
        Ok(())
    }

    fn rows(&mut self, out: &mut dyn Write) -> Result<()> {
        let mut table = self.reader.table(self.number)?;
        let (is_utf8, mut document) = (table.is_utf8()?, 0);
        for group in 0..table.sizes()?.len() {
            let (first, mut cuts) = (document, Vec::new());
            table.read(group, &mut |bytes| {
                self.is_emptied(document, bytes.len() as u64);
                for Range { start, end } in
                    self.cuts(Chunk { document, offset: 0, bytes }, is_utf8)?
                {
                    push(&mut cuts, Repeat { document: (document - first) as usize, start, end })?;
                }
                document += 1;
                self.reader.host.advance(bytes.len())
            })?;
            table.write(group, &cuts, out)?;
        }
        table.finish(out)
    }

    fn lines(&mut self, out: &mut dyn Write) -> Result<()> {
        let Reader { work, host, longest_line } = self.reader;
        let (fields, scratch) = (work.fields(self.number), || work.scratch.file());
        let mut bytes = work.files[self.number].read_from(0)?;
        let (mut lines, mut documents) = (Lines::new(&mut bytes, longest_line, &scratch), 0);
        while let Some(mut line) = lines.next_line()? {
            host.advance(line.size() as usize)?;
            let (document, is_blank) = (documents, line.is_blank()?);
            documents += u64::from(!is_blank);
            let has_repeats = self.spans.peek().is_some_and(|span| span.document == document);
            let changes = !is_blank && (has_repeats || fields.added.is_some());
            let parsed = changes.then(|| line.parse(fields)).transpose()?;
            match (parsed.and_then(Result::ok), fields.added) {
                (None, _) => line.copy(0..line.size(), out)?,
                (Some(places), Some(field)) => {
                    self.mark(&mut line, document, &places, field, out)?
                }
                (Some(places), None) if self.is_emptied(document, places.len) => {
                    self.changes.cut_bytes += places.len;
                    self.spans.take()?;
                }
                (Some(places), None) => self.cut(&mut line, document, &places, out)?,
            }
        }
        Ok(())
    }

    fn cut(
        &mut self,
        line: &mut AnyLine<'_>,
        document: u64,
        places: &Places,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut offset = 0;
        line.copy(0..places.raw.start, out)?;
        line.each_part(places, &mut |raw, bytes| {
            let (cuts, mut offsets) =
                (self.cuts(Chunk { document, offset, bytes }, true)?, Offsets::new(raw));
            let cuts = cuts.map(|cut| offsets.in_raw(cut.start)..offsets.in_raw(cut.end));
            offset += bytes.len() as u64;
            Ok(cuts::left(raw, cuts).try_for_each(|part| out.write_all(part))?)
        })?;
        line.copy(places.raw.end..line.size(), out)
    }

    fn mark(
        &mut self,
        line: &mut AnyLine<'_>,
        document: u64,
        places: &Places,
        field: &str,
        out: &mut dyn Write,
    ) -> Result<()> {
        // The end of the last range is not written yet, since it may go on in the next part.
        let (mut offset, mut last_end) = (0, None);
        line.copy(0..places.end, out)?;
        write!(out, ",{}:[", Quoted(field))?;
        line.each_part(places, &mut |_, bytes| {
            for cut in self.cuts(Chunk { document, offset, bytes }, true)? {
                let start = offset + cut.start as u64;
                match last_end.replace(offset + cut.end as u64) {
                    None => write!(out, "[{start},")?,
                    Some(end) if end < start => write!(out, "{end}],[{start},")?,
                    Some(_) => {}
                }
            }
            offset += bytes.len() as u64;
            Ok(())
        })?;
        last_end.map(|end| write!(out, "{end}]")).transpose()?;
        out.write_all(b"]")?;
        line.copy(places.end..line.size(), out)
    }
}
