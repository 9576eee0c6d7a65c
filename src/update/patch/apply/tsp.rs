//! Applying our own format to what users have: the dump of a slot, and a patch that a transfer has
//! padded.

use super::NewFile;
use crate::base::bits::clamp;
use crate::base::digest::Digest;
use crate::update::patch::{Error, Event};
use crate::update::tsp::{self, Header, PatchError};

pub(super) fn apply(old: &[u8], patch: &[u8], new: &mut NewFile<'_, '_>) -> Result<(), Error> {
    let header = Header::parse(patch).map_err(Error::bad_patch)?;
    let Header { old_len, new_len, new_digest, .. } = header;
    let prefix = |len| old.get(..clamp(len));
    let is_new = || {
        prefix(new_len).is_some_and(|bytes| !bytes.is_empty() && Digest::of(bytes) == new_digest)
    };
    let already_new = || Error::bad_patch(PatchError::<Error>::AlreadyNew);
    // One image may start with the other, and then the longer one counts.
    if new_len > old_len && is_new() {
        return Err(already_new());
    }
    new.start(new_len)?;
    let image = prefix(old_len).unwrap_or(old);
    match tsp::patch_to(image, patch, |bytes| new.write(bytes)) {
        Ok(surplus) if surplus.iter().any(|byte| Some(byte) != surplus.first()) => {
            Err(Error::bad_patch(format_args!(
                "the patch has {} bytes after its end, and they are not one repeated byte of padding",
                surplus.len()
            )))
        }
        Ok(_) if image.len() < old.len() => Ok(new.job.report(Event::OldPrefix(image.len()))?),
        Ok(_) => Ok(()),
        Err(PatchError::Storage(error)) => Err(error),
        Err(PatchError::WrongOld) if new_len <= old_len && is_new() => Err(already_new()),
        Err(error @ PatchError::WrongOld) => Err(Error::bad_patch(format_args!(
            "{error}: OLD has {} bytes, and does not start with the {old_len} bytes of that file",
            old.len()
        ))),
        Err(error) => Err(Error::bad_patch(error)),
    }
}
