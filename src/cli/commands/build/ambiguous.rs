//! The filter of `--skip-ambiguous`.

use crate::cli::io::input::is_ambiguous;

/// Tells for increasing positions in `text` whether they are to be written.
pub fn keeper(text: &[u8], tau: usize, skips_ambiguous: bool) -> impl FnMut(usize) -> bool {
    // Only bases lie from the last position to here.
    let mut clear = 0;
    move |position| {
        if !skips_ambiguous {
            return true;
        }
        let (end, from) = (position + 2 * tau, clear.max(position));
        clear = text[from..end]
            .iter()
            .position(|&symbol| is_ambiguous(symbol))
            .map_or(end, |at| from + at);
        clear == end
    }
}
