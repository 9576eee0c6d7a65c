//! Finds the samples around a position in a stored set, without decoding the set.
//!
//! ```sh
//! tausync build examples/data/logbook.txt --tau 32 -o logbook.tsy
//! cargo run --example stored_set logbook.tsy 1000
//! ```

use std::{env, error::Error, fs};

use tausync::set::File;

fn main() -> Result<(), Box<dyn Error>> {
    let (Some(path), Some(position)) = (env::args().nth(1), env::args().nth(2)) else {
        return Err("usage: stored_set FILE.tsy POSITION".into());
    };
    let (bytes, position) = (fs::read(path)?, position.parse()?);
    for record in File::open(&bytes)?.records() {
        let (name, set) = (String::from_utf8_lossy(record.name), record.set);
        let (before, after) = (set.pred(position), set.succ(position));
        println!(
            "{name:?}: {} samples come earlier; the nearest are {before:?} and {after:?}",
            set.rank(position)
        );
    }
    Ok(())
}
