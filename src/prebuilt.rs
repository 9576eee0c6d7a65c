//! Compiles the kernels for DNA and for bytes here, in debug builds of the command.
//!
//! Generic code is compiled where it is used, so the command and each test program would compile
//! their own copies. In a debug build, though, a crate takes the copies that its dependencies have.
//! Nothing calls this module, and no result depends on it.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use crate::lce::Lce;
use crate::matches::{Reference, Strand, Unique};
use crate::{Error, Index, LeanIndex, Method, Options, Text, Workspace};
use crate::{bitscan, canonical, scan, sync_sets, verify};

type Calls = fn(&[u8], usize) -> Result<(), Error>;

#[used]
static PREBUILT: [Calls; 2] = [call_all::<2>, call_all::<8>];

fn call_all<const BITS: u32>(bytes: &[u8], tau: usize) -> Result<(), Error> {
    let text = Text::<BITS>::from_packed(bytes, bytes.len())?;
    let (mut list, mut buffer) = (Vec::new(), Vec::new());
    scan::append(text, tau, &mut list)?;
    scan::Scanner::new(tau, &mut buffer)?.push(text, |_| {});
    canonical::append(text, tau, &mut list)?;
    canonical::Scanner::new(tau, &mut buffer)?.push(text, |_| {});
    canonical::positions(text, tau)?.count();
    bitscan::append(text, tau, &mut list)?;
    bitscan::canonical::append(text, tau, &mut list)?;
    canonical::append_seeds(text, tau, &mut canonical::Seeds::default())?;

    let positions = Index::new(text)?.sync_set(tau)?.into_vec();
    verify(text, tau, &positions, Workspace::heap())?;
    LeanIndex::build(text, Options::new(), Workspace::heap())?.sample(tau, Method::Thin, |_| {})?;
    sync_sets(text, &[tau], Method::Thin, Options::new())?;

    Lce::new(text, tau)?.lce(0, tau);
    let (query, go_on) = ([Strand::forward(text)], |_| ControlFlow::<()>::Continue(()));
    Reference::new(&[text], tau, 1)?.maximal(&query, 1, go_on)?;
    Unique::new(&[text], tau, 1)?.find(&query, 1, go_on, |_| {})?;
    Ok(())
}
