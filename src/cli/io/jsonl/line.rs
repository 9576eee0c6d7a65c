//! One line: its syntax, and where its document is.

use std::fmt;
use std::ops::Range;

use anyhow::{Result, bail};
use hifijson::str::Lex as _;
use hifijson::token::Lex as _;
use hifijson::{Error, Expect, Read as _, SliceLexer};

use super::string;
use crate::cli::io::input::{BOM, quoted};

/// The parser recurses for each level of arrays and objects.
const DEEPEST: usize = 500;

/// The names of the fields that matter.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub text: &'a str,
    /// One that is to be added, and so must be absent.
    pub added: Option<&'a str>,
}

/// Why a line has no document.
pub enum Fault {
    NotUtf8,
    NotObject,
    /// With the byte at which the parser has stopped.
    Syntax(Error, usize),
    /// With the first few fields that the line has.
    Missing(String, Vec<String>),
    NotString(String),
    Taken(String),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |name: &str| quoted(name.as_bytes());
        match self {
            Self::NotUtf8 => f.write_str("it is not UTF-8, as JSON must be"),
            Self::NotObject => {
                f.write_str("it is no JSON object; JSONL has a whole one on each line")
            }
            Self::Syntax(Error::Depth, _) => write!(f, "it is nested over {DEEPEST} deep"),
            Self::Syntax(error, at) => write!(
                f,
                "it is broken JSON at its byte {}: {}",
                at + 1,
                error.to_string().escape_debug()
            ),
            Self::Missing(field, others) if others.is_empty() => {
                write!(f, "it has no field {}", name(field))
            }
            Self::Missing(field, others) => write!(
                f,
                "it has no field {}, but {}; name one with --field",
                name(field),
                others.join(", ")
            ),
            Self::NotString(field) => write!(f, "its field {} is no string", name(field)),
            Self::Taken(field) => {
                write!(f, "it already has a field {}; give --mark another name", name(field))
            }
        }
    }
}

impl Fault {
    /// An error for this fault in the line with this `number`, unless it may be passed over.
    pub fn check(&self, skips_bad: bool, number: impl FnOnce() -> Result<u64>) -> Result<()> {
        match self {
            // No option lets a line pass that has the field which is to be added.
            Self::Taken(_) => bail!("line {}: {self}", number()?),
            _ if skips_bad => Ok(()),
            _ => bail!("line {}: {self} (--skip-bad passes over such lines)", number()?),
        }
    }
}

/// The places in a line that has a document.
pub struct Object {
    /// The document's string, without its quotes.
    pub raw: Range<usize>,
    /// The length of the decoded document.
    pub len: usize,
    /// The closing brace.
    pub end: usize,
}

/// A line of a batch, with its line feed.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// It goes on to the end of the batch's padding.
    padded: &'a [u8],
    len: usize,
}

impl<'a> Line<'a> {
    pub(super) fn new(padded: &'a [u8], len: usize) -> Self {
        Self { padded, len }
    }

    pub fn bytes(self) -> &'a [u8] {
        &self.padded[..self.len]
    }

    /// Files that were joined may have a byte-order mark on any line.
    fn content(self) -> &'a [u8] {
        self.bytes().strip_prefix(BOM).unwrap_or(self.bytes())
    }

    pub fn is_blank(self) -> bool {
        self.content().trim_ascii_start().is_empty()
    }

    /// Decodes the line's document into `out`, which has room for the line and [`PADDING`](super::PADDING). Of two
    /// fields with one name, the last counts.
    pub fn parse(self, fields: Fields<'_>, out: &mut [u8]) -> Result<Object, Fault> {
        simdutf8::basic::from_utf8(self.bytes()).or(Err(Fault::NotUtf8))?;
        let mut lexer = SliceLexer::new(self.content());
        lexer.expect(SliceLexer::ws_peek, b'{').ok_or(Fault::NotObject)?;
        let (mut found, mut is_taken) = (None, false);
        let place = |lexer: &SliceLexer<'_>| self.len - lexer.as_slice().len();
        let outcome = members(&mut lexer, |key, next, lexer| {
            is_taken |= fields.added.is_some_and(|added| string::spells(key, added.as_bytes()));
            if !string::spells(key, fields.text.as_bytes()) {
                return skip(next, lexer, 1);
            } else if next != b'"' {
                found = Some(None);
                return skip(next, lexer, 1);
            }
            let start = place(lexer) + 1;
            let [raw_len, len] = string::decode(&self.padded[start..], out)?;
            *lexer = SliceLexer::new(&self.bytes()[start + raw_len + 1..]);
            found = Some(Some((start..start + raw_len, len)));
            Ok(())
        });
        let end = place(&lexer) - 1;
        let outcome =
            outcome.and_then(|()| lexer.ws_peek().map_or(Ok(()), |_| Err(Expect::Eof.into())));
        outcome.map_err(|error| Fault::Syntax(error, place(&lexer)))?;
        match found {
            None => Err(Fault::Missing(fields.text.into(), self.keys())),
            Some(None) => Err(Fault::NotString(fields.text.into())),
            Some(_) if is_taken => Err(Fault::Taken(fields.added.unwrap_or_default().into())),
            Some(Some((raw, len))) => Ok(Object { raw, len, end }),
        }
    }

    /// The first few keys of a sound line, in quotes.
    fn keys(self) -> Vec<String> {
        const SHOWN: usize = 8;
        let (mut lexer, mut keys) =
            (SliceLexer::new(self.content().trim_ascii_start()), Vec::new());
        let outcome = members(lexer.discarded(), |key, next, lexer| {
            keys.extend((keys.len() < SHOWN).then(|| quoted(key)));
            skip(next, lexer, 1)
        });
        debug_assert!(outcome.is_ok());
        keys
    }
}

/// Whether `line` is one JSON object, or `None` if it is the sound start of one.
pub fn is_object(line: &[u8]) -> Option<bool> {
    let mut lexer = SliceLexer::new(line);
    if lexer.ws_peek() != Some(b'{') {
        return Some(false);
    }
    match (skip(b'{', &mut lexer, 0), lexer.ws_peek()) {
        (Err(_), None) => None,
        (outcome, next) => Some(outcome.is_ok() && next.is_none()),
    }
}

/// After an opening brace, gives `value` each key as it is written and the first byte of its value.
fn members<'a>(
    lexer: &mut SliceLexer<'a>,
    mut value: impl FnMut(&'a [u8], u8, &mut SliceLexer<'a>) -> Result<(), Error>,
) -> Result<(), Error> {
    lexer.seq(b'}', SliceLexer::ws_peek, |_, lexer| {
        lexer.expect(SliceLexer::peek_next, b'"').ok_or(Expect::String)?;
        let rest = lexer.as_slice();
        lexer.str_ignore()?;
        let key = &rest[..rest.len() - lexer.as_slice().len() - 1];
        lexer.expect(SliceLexer::ws_peek, b':').ok_or(Expect::Colon)?;
        value(key, lexer.ws_peek().ok_or(Expect::Value)?, lexer)
    })
}

/// Passes over the value that starts with `next`, at this `depth`.
fn skip(next: u8, lexer: &mut SliceLexer<'_>, depth: usize) -> Result<(), Error> {
    match next {
        b'[' | b'{' if depth == DEEPEST => Err(Error::Depth),
        b'[' => lexer
            .discarded()
            .seq(b']', SliceLexer::ws_peek, |next, lexer| skip(next, lexer, depth + 1)),
        b'{' => members(lexer.discarded(), |_, next, lexer| skip(next, lexer, depth + 1)),
        // Python writes these, although JSON has no such numbers.
        b'N' | b'I' | b'-'
            if [&b"NaN"[..], b"Infinity", b"-Infinity"]
                .iter()
                .any(|word| lexer.strip_prefix(word)) =>
        {
            Ok(())
        }
        _ => hifijson::ignore::parse(next, lexer),
    }
}
