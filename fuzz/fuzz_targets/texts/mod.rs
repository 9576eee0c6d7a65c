//! Texts with repeats and runs, from a few bytes each.

/// Two bytes make a piece of text: noise, or a copy that may overlap itself and so make a run.
pub fn symbols(pieces: &[u8], bits: u32, max_len: usize) -> Vec<u16> {
    let mut symbols = Vec::new();
    for &[kind, len] in pieces.as_chunks().0 {
        if symbols.len() >= max_len {
            break;
        } else if kind < 128 && !symbols.is_empty() {
            let (start, end) = (
                symbols.len().saturating_sub(1 + usize::from(kind)),
                symbols.len() + usize::from(len),
            );
            while symbols.len() < end {
                symbols.extend_from_within(start..);
            }
            symbols.truncate(end);
        } else {
            let mut state = u32::from(kind) << 8 | u32::from(len);
            symbols.extend((0..1 + len % 64).map(|_| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                (state >> (32 - bits)) as u16
            }));
        }
    }
    symbols.truncate(max_len);
    symbols
}
