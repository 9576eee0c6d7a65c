//! Texts of bytes or of packed DNA, and what is found in them.

use core::ffi::{c_int, c_void};

use tausync::{Dna, Text, canonical};

use crate::memory::{input, output, zeroed};
use crate::status::{Status, TAUSYNC_BAD_ARGUMENT, TAUSYNC_NOT_FOUND, guarded, of_error};

/// A flag: texts are DNA as tausync_dna_pack writes it. Their lengths and positions count bases.
pub const TAUSYNC_DNA: c_int = 1;
/// A flag: sample both strands of DNA alike. Without TAUSYNC_DNA, texts are IUPAC letters.
pub const TAUSYNC_CANONICAL: c_int = 2;
/// A flag: sample by the bitscan rule, which is faster and has other positions. Below a tau of 32 it
/// changes nothing.
pub const TAUSYNC_BITSCAN: c_int = 8;

/// Receives each position, in increasing order. It must return, and not jump out.
pub type Found = Option<unsafe extern "C" fn(context: *mut c_void, position: u64)>;

/// # Safety
/// As for [`input`], for the bytes that `len` symbols take.
pub(crate) unsafe fn text<'a, const BITS: u32>(
    symbols: *const c_void,
    len: usize,
) -> Result<Text<'a, BITS>, Status> {
    // SAFETY: by the caller's promise.
    let bytes = unsafe { input(symbols, Text::<BITS>::packed_len(len)) }?;
    Text::from_packed(bytes, len).map_err(of_error)
}

/// The bytes that `len` packed bases take.
#[cfg(feature = "dna")]
#[unsafe(no_mangle)]
pub extern "C" fn tausync_dna_size(len: usize) -> usize {
    Dna::packed_len(len)
}

/// Packs `len` letters A, C, G and T, in either case, into the `size` bytes at `packed`.
///
/// They become 0 to 3, four to a byte, the first in the lowest bits. Any other letter is
/// TAUSYNC_BAD_ARGUMENT. After an error `packed` may have changed.
#[cfg(feature = "dna")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_dna_pack(
    letters: *const c_void,
    len: usize,
    packed: *mut c_void,
    size: usize,
) -> Status {
    guarded(|| {
        let size = size.min(Dna::packed_len(len));
        // SAFETY: the header's terms are those of these functions.
        let (letters, packed) =
            unsafe { (input(letters, len)?, crate::memory::outputs(packed.cast(), size)?) };
        Dna::from_letters(letters, zeroed(packed)).map(drop).map_err(of_error)
    })
}

/// A hash of the context at `position` that is the same for its reverse complement.
///
/// `strand` gets 1 if the lesser of the two is the text's own, -1 if it is the other, and 0 if they
/// are equal. `flags` is 0 or TAUSYNC_DNA. It is TAUSYNC_NOT_FOUND if the text ends too soon.
#[cfg(feature = "canonical")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_canonical_key(
    symbols: *const c_void,
    len: usize,
    flags: c_int,
    position: usize,
    tau: usize,
    hash: *mut u64,
    strand: *mut c_int,
) -> Status {
    // SAFETY: the header's terms are those of `text` and `output`.
    guarded(|| unsafe {
        let key = match flags {
            0 if cfg!(feature = "bytes") => canonical::key(text::<8>(symbols, len)?, position, tau),
            TAUSYNC_DNA if cfg!(feature = "dna") => {
                canonical::key(text::<2>(symbols, len)?, position, tau)
            }
            _ => return Err(TAUSYNC_BAD_ARGUMENT),
        };
        let (hash, strand, key) = (output(hash)?, output(strand)?, key.ok_or(TAUSYNC_NOT_FOUND)?);
        hash.write(key.hash);
        strand.write(match key.strand {
            canonical::Strand::Forward => 1,
            canonical::Strand::Reverse => -1,
            canonical::Strand::Both => 0,
        });
        Ok(())
    })
}
