//! The records of FASTA and FASTQ as documents, which are their letters in upper case.

use anyhow::Result;

use super::files::File;
use super::kind::Kind;
use crate::cli::io::input::{Input, letter};

const STRETCH: usize = 1 << 16;

/// Gives `each` the documents of `file` in stretches, with whether one is the last of its document.
pub fn each_stretch_of_records(
    file: &File,
    mut each: impl FnMut(&[u8], bool) -> Result<()>,
) -> Result<()> {
    let mut input = Input::of_sequences(file.contents()?, &file.path, file.kind == Kind::Fastq)?;
    let (mut buffer, mut letters) = (Vec::new(), Vec::new());
    while input.advance()? {
        for start in (0..).step_by(STRETCH) {
            let window = input.window(start, STRETCH)?;
            letters.clear();
            letters.extend(window.get(0..window.len(), &mut buffer)?.iter().copied().map(letter));
            each(&letters, letters.len() < STRETCH)?;
            if letters.len() < STRETCH {
                break;
            }
        }
    }
    Ok(())
}
