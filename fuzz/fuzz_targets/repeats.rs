//! Repeated ranges, against a set of all windows.

#![no_main]

mod texts;
#[path = "../../tests/uses/window_model.rs"]
mod window_model;

use libfuzzer_sys::fuzz_target;
use tausync::repeats::{self, Keep, Options};
use window_model::Counted;

fuzz_target!(|case: (u8, u8, [u8; 4], &[u8])| {
    let (len, way, cuts, pieces) = case;
    let text: Vec<_> = texts::symbols(pieces, 1 + u32::from(way / 4 % 3), 1500)
        .into_iter()
        .map(|symbol| symbol as u8)
        .collect();
    let mut rest = &text[..];
    let mut documents: Vec<_> =
        cuts.iter().filter_map(|&len| rest.split_off(..2 * usize::from(len))).collect();
    documents.push(rest);
    let (len, (others, searched)) = (1 + usize::from(len), documents.split_at(1));
    let (documents, counted, options) = match way % 4 {
        0 => (searched, Counted::In(others), Options::new().against(others)),
        1 => (&documents[..], Counted::All, Options::new().keep(Keep::None)),
        _ => (&documents[..], Counted::Later, Options::new()),
    };
    let found = repeats::find(documents, len, options).unwrap();
    let found: Vec<_> =
        found.iter().map(|repeat| [repeat.document, repeat.start, repeat.end]).collect();
    assert_eq!(found, window_model::ranges(documents, len, counted));
});
