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
    /// The new image reads back wrongly, as from a worn flash.
    WrongNew,
    /// A saved state or a journal is damaged or of a later release, or the patcher has no state to save
    /// right now.
    BadState,
    /// The slot is too small to apply this patch in place. Nothing was written.
    NeedsSlot {
        /// The least length that could do.
        len: usize,
    },
    /// The journal is under twice the patch's RAM, each half in whole sectors. Nothing was written.
    NeedsJournal {
        /// The least length that would do.
        len: usize,
    },
    /// The update that is under way began with another patch than the stored one. Nothing was written.
    OtherPatch,
    /// The slot is not the one in which the update that is under way began: its size, its sectors or its
    /// bytes differ.
    OtherSlot,
    /// [`begin`](super::in_place::Updater::begin) did not follow a successful
    /// [`check`](super::in_place::Updater::check). Nothing was written.
    NotChecked,
}

/// A [`PatchError`] without its details. It fits a register, which saves firmware much code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    // This leaves 0 for success, which takes the shortest test.
    NotTsp = 1,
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
    BadState,
    // Only an update in place has the rest.
    WrongNew,
    NeedsSlot,
    NeedsJournal,
    OtherPatch,
    OtherSlot,
    NotChecked,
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
            Self::BadState => f.write_str("the saved state is damaged, or needs a newer tausync"),
            Self::NeedsSlot { len } => {
                write!(f, "the slot is too small for this patch, which needs at least {len} bytes")
            }
            Self::NeedsJournal { len } => {
                write!(f, "the journal is too small for this patch, which needs {len} bytes")
            }
            Self::OtherPatch => f.write_str("the update that is under way is by another patch"),
            Self::OtherSlot => f.write_str(
                "the update that is under way is for a slot with other bytes, or of another size or sector",
            ),
            Self::NotChecked => f.write_str("an update can begin only right after its check"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for PatchError<E> {}
