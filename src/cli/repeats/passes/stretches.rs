//! Reading stretches back.

use anyhow::{Result, ensure};

use super::records::{Place, STRETCH_HEAD};
use super::sections::{Visitor, damaged};

/// Some stretches on disk, nearly in the order of the corpus. It gives a visitor all their portions.
pub type Stock<'a> = &'a dyn Fn(Visitor<'_>) -> Result<()>;

/// Takes a stretch off the front of `bytes`, if they hold a whole one.
pub fn take<'a>(bytes: &mut &'a [u8]) -> Option<(Place, &'a [u8])> {
    let (head, rest) = bytes.split_at_checked(STRETCH_HEAD)?;
    let place: Place = bytemuck::pod_read_unaligned(head);
    let (text, rest) = rest.split_at_checked(place.len())?;
    *bytes = rest;
    Some((place, text))
}

/// Gives `each` the stretches of a `stock` one by one.
pub fn each(stock: Stock<'_>, mut each: impl FnMut(Place, &[u8]) -> Result<()>) -> Result<()> {
    let mut bytes = Vec::new();
    stock(&mut |_, mut portion| {
        while portion.read_some(&mut bytes)? {
            let mut rest = &bytes[..];
            while let Some((place, text)) = take(&mut rest) {
                each(place, text)?;
            }
            bytes.drain(..bytes.len() - rest.len());
        }
        ensure!(bytes.is_empty(), damaged());
        Ok(())
    })
}
