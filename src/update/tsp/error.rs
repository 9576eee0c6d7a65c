//! Why a patch was not applied.

use core::convert::Infallible;
use core::fmt;

use super::Isa;

/// Why a patch was not applied. `E` is the error of the [`Storage`](super::Storage).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum PatchError<E = Infallible> {
    /// The bytes do not start like a `.tsp` patch.
    NotTsp,
    /// The patch is of a later version of the format.
    NewerVersion {
        /// That version.
        version: u8,
    },
    /// The patch ends too soon. Damage can look like that too.
    Cut,
    /// The patch is altered, or has bytes after its end.
    Damaged,
    /// The old image is not the one that the patch was made for. Nothing was written.
    WrongOld,
    /// The old image is the one that the patch gives. Nothing was written.
    AlreadyNew,
    /// The patcher's memory is too small. Nothing was written.
    NeedsRam {
        /// The patch's [`ram`](super::Header::ram).
        ram: usize,
    },
    /// The patcher was built without this instruction set. Nothing was written.
    NeedsIsa(Isa),
    /// An image has 1 GiB or more, which takes a 64-bit machine. Nothing was written.
    TooLarge,
    /// An earlier call has failed, or has finished the update.
    Ended,
    /// Reading the old image or writing the new one has failed.
    Storage(E),
    /// The new image reads back wrongly, as from a worn flash. Only
    /// [`check_new`](super::check_new) gives this.
    WrongNew,
}

/// A [`PatchError`] without its details. It fits a register, which saves firmware much code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    NotTsp,
    NewerVersion,
    Cut,
    Damaged,
    WrongOld,
    AlreadyNew,
    NeedsRam,
    NeedsIsa,
    TooLarge,
    Ended,
    Storage,
}

impl<E: fmt::Display> fmt::Display for PatchError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotTsp => f.write_str("the bytes do not start like a .tsp patch"),
            Self::NewerVersion { version } => {
                write!(f, "the patch has version {version} of the format; use a newer tausync")
            }
            Self::Cut => f.write_str("the patch is cut or damaged: it ends too soon"),
            Self::Damaged => f.write_str("the patch is damaged, or has bytes after its end"),
            Self::WrongOld => f.write_str("OLD is not the file that the patch was made for"),
            Self::AlreadyNew => f.write_str("OLD is already the file that the patch gives"),
            Self::NeedsRam { ram } => {
                write!(f, "the patch needs {ram} bytes of RAM; make it with a smaller --ram")
            }
            Self::NeedsIsa(isa) => write!(f, "the patch needs a patcher that is built for {isa}"),
            Self::TooLarge => f.write_str("a file of 1 GiB or more takes a 64-bit machine"),
            Self::Ended => f.write_str("this update has already failed or finished; start again"),
            Self::Storage(error) => error.fmt(f),
            Self::WrongNew => f.write_str("the new image reads back wrongly; do not boot it"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for PatchError<E> {}
