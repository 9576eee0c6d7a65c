//! Checking the new image where it is stored.

use super::PatchError;
use crate::base::bits::OrBug;
use crate::base::digest::Digest;

/// The bytes of one read. They are on the stack.
const PIECE: usize = 128;

/// Reads the new image back, and compares it with the `new_len` and `new_digest` of its
/// [`Header`](super::Header).
///
/// A patcher checks the bytes that it hands to its storage, and cannot see a flash that has stored
/// others. So call this after the last write, and before the slots switch. `read` fills its buffer from a
/// position in the new image. It gets 128 bytes at a time, in order, and fewer at the end.
///
/// # Errors
///
/// [`PatchError::WrongNew`], or the error of `read` as [`PatchError::Storage`].
pub fn check_new<E>(
    new_len: u64,
    new_digest: u64,
    mut read: impl FnMut(u64, &mut [u8]) -> Result<(), E>,
) -> Result<(), PatchError<E>> {
    let (mut buffer, mut digest, mut done) = ([0; PIECE], Digest::new(), 0);
    while done < new_len {
        let piece = buffer.get_mut(..(new_len - done).min(PIECE as u64) as usize).or_bug();
        read(done, piece).map_err(PatchError::Storage)?;
        digest.update(piece);
        done += piece.len() as u64;
    }
    if digest.finish() == new_digest { Ok(()) } else { Err(PatchError::WrongNew) }
}
