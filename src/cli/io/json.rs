//! Values as JSON.
//!
//! The library must not link `serde_json`. That crate lets a number be compared with its `Value`, which
//! breaks type inference in every program that depends on it, even through us.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Write};

/// A string in quotes, with its escapes.
pub struct Quoted<T>(pub T);

impl<T: Display> Display for Quoted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for letter in self.0.to_string().chars() {
            match letter {
                '"' | '\\' => write!(f, "\\{letter}")?,
                '\u{8}' => f.write_str("\\b")?,
                '\u{c}' => f.write_str("\\f")?,
                '\n' => f.write_str("\\n")?,
                '\r' => f.write_str("\\r")?,
                '\t' => f.write_str("\\t")?,
                ..' ' => write!(f, "\\u{:04x}", u32::from(letter))?,
                _ => f.write_char(letter)?,
            }
        }
        f.write_char('"')
    }
}

/// The shortest form that reads back as the finite `number`.
pub fn real(number: f64) -> String {
    debug_assert!(number.is_finite());
    zmij::Buffer::new().format(number).into()
}

pub fn or_null(value: Option<impl Display>) -> String {
    value.map_or("null".into(), |value| value.to_string())
}

/// An object with a line for each field, in the order of their keys.
#[derive(Default)]
pub struct Object(BTreeMap<String, String>);

impl Object {
    /// Sets `key` to what `value` prints, which must be JSON.
    pub fn set(&mut self, key: &str, value: impl Display) -> &mut Self {
        self.0.insert(key.into(), value.to_string());
        self
    }

    pub fn set_text(&mut self, key: &str, text: impl Display) -> &mut Self {
        self.set(key, Quoted(text))
    }

    /// Each field, with no comma.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(key, value)| format!("  {}: {value}", Quoted(key)))
    }

    /// A digest has more bits than many readers keep of a number, so it is text.
    pub fn set_digest(&mut self, key: &str, digest: u64) -> &mut Self {
        self.set_text(key, format_args!("{digest:016x}"))
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{\n{}\n}}", self.lines().collect::<Vec<_>>().join(",\n"))
    }
}

pub fn list(values: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(","))
}
