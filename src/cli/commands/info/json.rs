//! Values as JSON.
//!
//! The library must not link `serde_json`. That crate lets a number be compared with its `Value`, which
//! breaks type inference in every program that depends on it, even through us.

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
