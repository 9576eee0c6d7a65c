//! What a new file takes over from an old one: owner, permissions, ACL and extended attributes.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// The permissions of any new file, before the umask.
const USUAL: u32 = 0o666;

/// The permissions, before the umask, of a new file that is executable as `model` is.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn new_mode(model: Option<&Path>) -> u32 {
    #[cfg(unix)]
    if let Some(about) = model.and_then(|path| path.metadata().ok()).filter(Metadata::is_file) {
        return USUAL | std::os::unix::fs::MetadataExt::mode(&about) & 0o111;
    }
    USUAL
}

/// Makes `new` like the file at `path`, of which `old` tells. Gives a warning for each attribute that is lost.
///
/// On Windows nothing is copied. `Permissions` there holds no ACL, but flags such as "offline" and
/// "needs no backup", which are not true of the new file.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn copy(path: &Path, old: &Metadata, new: &File) -> io::Result<Vec<String>> {
    // The order matters: a change of owner clears capabilities and the set-ID bits.
    #[cfg(unix)]
    {
        unix::copy_owner(old, new);
        let warnings = unix::copy_extended(path, new)?;
        new.set_permissions(old.permissions()).map(|()| warnings)
    }
    #[cfg(not(unix))]
    Ok(Vec::new())
}

#[cfg(unix)]
mod unix {
    use std::ffi::OsStr;
    use std::io::ErrorKind;
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    use super::{File, Metadata, Path, io};

    const ACL: &str = "system.posix_acl_access";

    /// Digests of the old contents, which would make the system reject the new ones.
    const STALE: [&str; 2] = ["security.ima", "security.evm"];

    pub fn copy_owner(old: &Metadata, new: &File) {
        // Most users may give a file to one of their groups, and few to another user.
        let _ = fchown(new, None, Some(old.gid()));
        let _ = fchown(new, Some(old.uid()), None);
    }

    /// Fails if an ACL would be lost, since the permissions mean something else without it. Any
    /// other loss gets a warning.
    pub fn copy_extended(path: &Path, new: &File) -> io::Result<Vec<String>> {
        let mut warnings = Vec::new();
        let mut names: Vec<_> = match xattr::list(path) {
            Err(error) if error.kind() == ErrorKind::Unsupported => return Ok(warnings),
            names => names?.filter(|name| STALE.iter().all(|stale| name != stale)).collect(),
        };
        // The folder's default ACL may have given the new file one that the old file lacks.
        if matches!(new.get_xattr(ACL), Ok(Some(_))) {
            new.remove_xattr(ACL)?;
        }
        // An ACL may take away our right to set the others, so it comes last.
        names.sort_by_key(|name| is_acl(name));
        for name in names {
            let Err(error) = copy_one(path, &name, new) else { continue };
            if is_acl(&name) {
                return Err(io::Error::other(format!("its ACL cannot be kept: {error}")));
            }
            warnings.push(format!(
                "{} loses its attribute {}: {error}",
                path.display(),
                name.display()
            ));
        }
        Ok(warnings)
    }

    /// Linux keeps the ACLs of POSIX and of NFS under this prefix.
    fn is_acl(name: &OsStr) -> bool {
        name.as_encoded_bytes().starts_with(b"system.")
    }

    fn copy_one(path: &Path, name: &OsStr, new: &File) -> io::Result<()> {
        match xattr::get(path, name)? {
            // A label that the new file has already, we may have no right to set.
            Some(value) if new.get_xattr(name).ok().flatten().as_ref() != Some(&value) => {
                new.set_xattr(name, &value)
            }
            _ => Ok(()),
        }
    }
}
