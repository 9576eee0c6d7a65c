/* What each status means. A firmware that prints none can leave this file out. */

#include "tausync.h"

const char *tausync_message(tausync_status status) {
    switch (status) {
    case TAUSYNC_OK: return "success";
    case TAUSYNC_NULL: return "a pointer is null; only a buffer of length 0 may be";
    case TAUSYNC_MISALIGNED: return "a pointer is misaligned; an object's memory needs tausync_align()";
    case TAUSYNC_NO_ROOM:
        return "too little memory: a patcher needs the RAM that the patch was made for (--ram), and any other call "
               "the size that the header states";
    case TAUSYNC_TOO_LARGE:
        return "too large: the new image does not fit its slot, or a number does not fit this machine";
    case TAUSYNC_BAD_OBJECT: return "the object is of another kind, moved, finished, or inside its own callback";
    case TAUSYNC_BAD_ARGUMENT: return "an argument is none of the values that the header lists";
    case TAUSYNC_DAMAGED: return "the file is truncated, padded or damaged; copy or build it again";
    case TAUSYNC_NEWER_FILE: return "the file's version, codec or rule is unknown; use a newer tausync";
    case TAUSYNC_NOT_TSP: return "the bytes do not start like a .tsp patch";
    case TAUSYNC_WRONG_OLD: return "the old image is not the one that the patch was made for";
    case TAUSYNC_ALREADY_NEW: return "the old image is already the one that the patch gives";
    case TAUSYNC_NEEDS_ISA: return "the patch needs an instruction set that this build has left out";
    case TAUSYNC_STORAGE_FAILED: return "reading or writing an image has failed";
    case TAUSYNC_WRONG_NEW: return "the new image reads back wrongly; do not boot it";
    case TAUSYNC_BAD_STATE: return "there is no whole saved state of this release";
    case TAUSYNC_SMALL_SLOT: return "the slot is too small for this patch; make it with --slot and --sector";
    case TAUSYNC_SMALL_JOURNAL: return "the journal must have twice the patch's RAM, each half in whole sectors";
    case TAUSYNC_OTHER_PATCH: return "the update that is under way is by another patch";
    case TAUSYNC_OTHER_SLOT: return "the update that is under way is for another slot";
    case TAUSYNC_NOT_CHECKED: return "an update can begin only right after its check";
    case TAUSYNC_BUSY: return "the flash is busy; make the same call again";
    default: return "not a status of this release of tausync";
    }
}
