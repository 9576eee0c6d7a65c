//! The lambda and alpha schedule of restricted recompression, from exact fractions.
//!
//! Rounds `2j` and `2j + 1` share `lambda = (8/7)^j`; the library calls that pair stage `j`.

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use num_bigint::BigUint;

/// The longest text has `2^LEN_BITS` symbols.
const LEN_BITS: u32 = 40;

fn small(value: BigUint) -> io::Result<u64> {
    u64::try_from(value).map_err(io::Error::other)
}

/// Writes `schedule.rs`, with a row for each stage up to the first whose level must be empty.
pub fn bake(out: &Path) -> io::Result<()> {
    let (mut limits, mut alphas, mut taus, mut shares) = (vec![], vec![], vec![0], vec![]);
    let (mut numerator, mut denominator) = (BigUint::from(1u8), BigUint::from(1u8));
    let mut alpha = 1;
    loop {
        let limit = small(&numerator / &denominator)?;
        limits.push(limit);
        alphas.push(alpha);
        // 1/lambda is rounded down, so a count that passes the check meets the exact bound.
        shares.push(small(((&denominator << 63u8) / &numerator).min(u64::MAX.into()))?);
        if limit > 4 << LEN_BITS {
            break;
        }
        taus.push(small((&numerator * 16u8 + &denominator - 1u8) / &denominator)?);
        alpha += 2 * limit;
        numerator *= 8u8;
        denominator *= 7u8;
    }

    let mut code = format!(
        "/// The number of stages in the schedule.\npub(crate) const STAGES: usize = {};\n\
         /// The schedule covers texts of up to `2^LEN_BITS` symbols.\n\
         pub(crate) const LEN_BITS: u32 = {LEN_BITS};\n",
        limits.len()
    );
    for (name, doc, rows) in [
        ("LIMITS", "`floor(lambda)`", limits),
        ("ALPHAS", "`alpha` of the stage's first level", alphas),
        ("FIRST_TAUS", "The least tau with `k(tau) >= 2 * stage`", taus),
        ("SHARES", "`floor(2^63 / lambda)`", shares),
    ] {
        writeln!(code, "/// {doc}, by stage.\nconst {name}: [u64; STAGES] = {rows:?};")
            .map_err(io::Error::other)?;
    }
    fs::write(out.join("schedule.rs"), code)
}
