//! Indexes a file once, and asks for sets at several values of tau.
//!
//! `cargo run --example several_taus examples/data/logbook.txt`

use std::{env, error::Error, fs};

use tausync::{Bytes, Index};

fn main() -> Result<(), Box<dyn Error>> {
    let data = fs::read(env::args_os().nth(1).ok_or("usage: several_taus FILE")?)?;
    let index = Index::new(Bytes::new(&data))?;
    for tau in [16, 64, 256, 1024] {
        let set = index.sync_set(tau)?;
        let (rule, positions) = (set.rule(), set.into_vec());
        println!(
            "tau {tau}: {} positions by the rule {rule}, from {:?}",
            positions.len(),
            positions.first()
        );
    }
    Ok(())
}
