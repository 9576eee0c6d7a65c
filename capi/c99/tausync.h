/*
 * tausync's patcher in C99: applies .tsp patches in two slots or in one. These declarations are
 * the same as in the header of the whole library, so a program can link either.
 *
 * Generated from capi/src by `capi/run --update-header`. Do not edit.
 *
 * Memory. The patcher never allocates. Each object lives in memory that you give it, at a multiple
 * of tausync_align(). Leave that memory alone, and where it is, while you use the object. To dispose
 * of an object, reuse the memory. No two buffers of one call may overlap, unless both are const.
 *
 * Errors. Functions return TAUSYNC_OK or a negative code, and leave their outputs alone on an
 * error unless they say otherwise. Null pointers, short or misaligned memory and objects of the
 * wrong kind are refused. A buffer of length 0 may be null. Other pointers must be valid for the
 * length that comes with them. Images must be under 1 GiB, and areas of flash under 2 GiB.
 */

#ifndef TAUSYNC_H
#define TAUSYNC_H


#include <stddef.h>
#include <stdint.h>

/**
 * A patch that predicts only pointers. Every build takes it.
 */
#define TAUSYNC_ISA_NONE 0

/**
 * Thumb and Thumb-2.
 */
#define TAUSYNC_ISA_THUMB2 1

/**
 * RISC-V.
 */
#define TAUSYNC_ISA_RISCV 2

/**
 * AArch64.
 */
#define TAUSYNC_ISA_AARCH64 3

/**
 * x86-64.
 */
#define TAUSYNC_ISA_X86_64 4

/**
 * Step again, with the bytes that were not taken, even if there are none.
 */
#define TAUSYNC_NEXT_AGAIN 0

/**
 * Step again with further bytes, or with `is_last`. All bytes so far are taken.
 */
#define TAUSYNC_NEXT_MORE_BYTES 1

/**
 * The patch has ended, and `write_new` has been given the whole, right image.
 */
#define TAUSYNC_NEXT_DONE 2

/**
 * A saved state has so many bytes fewer than the RAM of its patch.
 */
#define TAUSYNC_SAVED_UNDER_RAM 320

/**
 * The slot, which starts with the old image, and in the end with the new one.
 */
#define TAUSYNC_AREA_SLOT 0

/**
 * The stored patch, which is only read.
 */
#define TAUSYNC_AREA_PATCH 1

/**
 * The journal.
 */
#define TAUSYNC_AREA_JOURNAL 2

/**
 * An updater's memory is the RAM of its patches, a page, and so many bytes more.
 */
#define TAUSYNC_UPDATER_EXTRA 256

/**
 * Applies a patch as it arrives.
 */
typedef struct tausync_patcher tausync_patcher;

/**
 * Applies a stored patch within one slot, and survives any power cut.
 */
typedef struct tausync_updater tausync_updater;

/**
 * TAUSYNC_OK or a negative code. Later releases may add codes.
 */
typedef int tausync_status;

/**
 * What a patch says about itself.
 */
typedef struct tausync_patch_info {
    /**
     * The length of the old image.
     */
    uint64_t old_len;
    /**
     * The length of the new image.
     */
    uint64_t new_len;
    /**
     * The XXH64 digest of the old image.
     */
    uint64_t old_digest;
    /**
     * That of the new image.
     */
    uint64_t new_digest;
    /**
     * The memory that its patcher needs.
     */
    uint32_t ram;
    /**
     * One of the TAUSYNC_ISA values.
     */
    uint32_t isa;
} tausync_patch_info;

/**
 * The two slots of an update. Each function returns 0 on success. Anything else makes the call fail
 * with TAUSYNC_STORAGE_FAILED; keep the cause in `context`.
 */
typedef struct tausync_storage {
    /**
     * Is passed to both functions.
     */
    void *context;
    /**
     * The size of the slot that starts with the old image.
     */
    uint64_t old_capacity;
    /**
     * The size of the slot for the new image.
     */
    uint64_t new_capacity;
    /**
     * Fills `bytes` from `position` in the old slot. Reads come in any order, and stay in the slot.
     */
    int (*read_old)(void *context, uint64_t position, void *bytes, size_t len);
    /**
     * Takes the new image's next bytes. They come in order, with no particular length or alignment. If
     * it gathers them into pages, write the last page after tausync_patcher_finish.
     */
    int (*write_new)(void *context, uint64_t position, const void *bytes, size_t len);
} tausync_storage;

/**
 * How far a patcher has come.
 */
typedef struct tausync_step {
    /**
     * What the patch says about itself. It is all zero until the old image has proved right.
     */
    struct tausync_patch_info info;
    /**
     * The bytes of the patch that are decoded. A state that is saved now goes on from this byte. At the
     * end it is the patch's length, without any padding.
     */
    uint64_t read;
    /**
     * The bytes of the new image that `write_new` has taken.
     */
    uint64_t written;
    /**
     * How many of its `bytes` this call has taken.
     */
    size_t taken;
    /**
     * One of the TAUSYNC_NEXT values.
     */
    uint32_t next;
    /**
     * Not 0 if this step has written up to a multiple of 256, with more to come. Until the next step the
     * patcher can then be saved.
     */
    int can_save;
} tausync_step;

/**
 * The three areas of an update in place, which may lie in different chips. `area` is one of the
 * TAUSYNC_AREA values, and `offset` counts from its start.
 *
 * Each function returns 0 once its work would outlast a power cut. It may return TAUSYNC_BUSY if it has
 * done nothing. Anything else is treated like a power cut, and gives TAUSYNC_STORAGE_FAILED.
 */
typedef struct tausync_flash {
    /**
     * Is passed to all functions.
     */
    void *context;
    /**
     * The size of the slot.
     */
    size_t slot_size;
    /**
     * The size of its sectors: a power of two from 256 on, and a multiple of what the flash erases at once.
     */
    size_t slot_sector;
    /**
     * The size of the journal: twice the RAM of the patches, each half in whole sectors.
     */
    size_t journal_size;
    /**
     * The size of its sectors, as for the slot.
     */
    size_t journal_sector;
    /**
     * The size of a write: a power of two from 8 to 256, and a multiple of what the flash writes at once.
     */
    size_t page_size;
    /**
     * Fills `bytes`, at most 256, from any offset. A word that a cut has torn may give any value, but no
     * error: if the flash reports a fault of its ECC, give zeros.
     */
    int (*read)(void *context, uint32_t area, size_t offset, void *bytes, size_t len);
    /**
     * Writes one page at a multiple of its size. It is erased, and has not been written since. In RAM,
     * `bytes` starts at a multiple of tausync_align().
     */
    int (*write)(void *context, uint32_t area, size_t offset, const void *bytes, size_t len);
    /**
     * Erases the one sector of `len` bytes at `offset`.
     */
    int (*erase)(void *context, uint32_t area, size_t offset, size_t len);
} tausync_flash;

/**
 * Success.
 */
#define TAUSYNC_OK 0

/**
 * A pointer is null.
 */
#define TAUSYNC_NULL -1

/**
 * A pointer is not aligned.
 */
#define TAUSYNC_MISALIGNED -2

/**
 * Memory or an output array is too short, or a patch needs more RAM than its patcher has.
 */
#define TAUSYNC_NO_ROOM -3

/**
 * A length or tau is beyond what this machine can take, or the new image beyond its slot.
 */
#define TAUSYNC_TOO_LARGE -4

/**
 * The object is of another kind, moved, finished, or inside its own callback.
 */
#define TAUSYNC_BAD_OBJECT -5

/**
 * Another argument has no meaning.
 */
#define TAUSYNC_BAD_ARGUMENT -7

/**
 * The file is cut short, padded or altered.
 */
#define TAUSYNC_DAMAGED -10

/**
 * The file needs a later release.
 */
#define TAUSYNC_NEWER_FILE -11

/**
 * The bytes are no .tsp patch.
 */
#define TAUSYNC_NOT_TSP -20

/**
 * The old image is not the one that the patch was made for.
 */
#define TAUSYNC_WRONG_OLD -21

/**
 * The old image is the one that the patch gives.
 */
#define TAUSYNC_ALREADY_NEW -22

/**
 * The patch needs an instruction set that this build has left out.
 */
#define TAUSYNC_NEEDS_ISA -23

/**
 * A function of the storage has failed.
 */
#define TAUSYNC_STORAGE_FAILED -24

/**
 * The new image reads back wrongly.
 */
#define TAUSYNC_WRONG_NEW -25

/**
 * A saved state or a journal is damaged or of a later release, or there is no state to save right now.
 */
#define TAUSYNC_BAD_STATE -26

/**
 * The slot is too small to apply the patch in place.
 */
#define TAUSYNC_SMALL_SLOT -27

/**
 * The journal is too small for the patch's RAM.
 */
#define TAUSYNC_SMALL_JOURNAL -28

/**
 * The update that is under way began with another patch.
 */
#define TAUSYNC_OTHER_PATCH -29

/**
 * The update that is under way began in a slot with other bytes, or of other sizes.
 */
#define TAUSYNC_OTHER_SLOT -30

/**
 * tausync_updater_begin did not follow a successful tausync_updater_check.
 */
#define TAUSYNC_NOT_CHECKED -31

/**
 * A function of the flash has done nothing for now. Make the same call again.
 */
#define TAUSYNC_BUSY -32

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * What `status` means, as a static string. It is never null.
 */
const char *tausync_message(tausync_status status);

/**
 * The alignment that every object's memory needs. An array of uint64_t has it, and so has what
 * malloc returns.
 */
size_t tausync_align(void);

/**
 * Reads the header of a patch, for which its first 39 bytes are enough.
 */
tausync_status tausync_patch_describe(const void *patch,
                                      size_t len,
                                      struct tausync_patch_info *info);

/**
 * Sets up a patcher in `memory`. It takes the patches that were made with a --ram of up to `size`, and
 * refuses others at their header with TAUSYNC_NO_ROOM.
 */
tausync_status tausync_patcher_init(void *memory,
                                    size_t size,
                                    struct tausync_patcher **patcher);

/**
 * Takes the patch's next `len` bytes, and writes what they settle of the new image. The call that
 * completes the header first reads the whole old image, and refuses a wrong one before any write. Pass the
 * same `storage` to each call. After an error of the patch or the storage, the patcher is refused.
 */
tausync_status tausync_patcher_push(struct tausync_patcher *patcher,
                                    const struct tausync_storage *storage,
                                    const void *bytes,
                                    size_t len);

/**
 * Ends the patch, and writes the rest of the new image. Only TAUSYNC_OK says that `write_new` has
 * been given the whole, right image. The patcher is refused from then on.
 */
tausync_status tausync_patcher_finish(struct tausync_patcher *patcher,
                                      const struct tausync_storage *storage);

/**
 * The same, and on success describes the patch, for tausync_patch_check_new.
 */
tausync_status tausync_patcher_finish_with_info(struct tausync_patcher *patcher,
                                                const struct tausync_storage *storage,
                                                struct tausync_patch_info *info);

/**
 * Reads the new image back, and gives TAUSYNC_WRONG_NEW unless it is the one that `info` describes. A
 * patcher cannot see a flash that has stored other bytes than it was given, so call this after the last
 * write, and before the slots switch. `read_new` fills `bytes` from `position` in the new slot, and
 * returns 0 on success. It gets 128 bytes at a time, in order, and fewer at the end.
 */
tausync_status tausync_patch_check_new(const struct tausync_patch_info *info,
                                       int (*read_new)(void *context,
                                                       uint64_t position,
                                                       void *bytes,
                                                       size_t len),
                                       void *context);

/**
 * The digest by which patches name an image of `len` bytes, as `tausync info` prints it. A device can
 * report that of its running image, and get the patch that fits. `read` is as for
 * tausync_patch_check_new.
 */
tausync_status tausync_image_digest(uint64_t len,
                                    int (*read)(void *context,
                                                uint64_t position,
                                                void *bytes,
                                                size_t len),
                                    void *context,
                                    uint64_t *digest);

/**
 * Does a bounded piece of work: it checks or writes at most 128 bytes of an image. Set `is_last` if no
 * bytes will follow these, since the patcher holds back up to 80 until it knows. Bytes after the end of
 * the patch are ignored.
 *
 * After TAUSYNC_STORAGE_FAILED, `step` has only `taken`, and the next step makes the same call of the
 * storage again. After any other error of the patch, the patcher is refused.
 */
tausync_status tausync_patcher_step(struct tausync_patcher *patcher,
                                    const struct tausync_storage *storage,
                                    const void *bytes,
                                    size_t len,
                                    int is_last,
                                    struct tausync_step *step);

/**
 * Fills `bytes` from `offset` in the patcher's state, and with zeros after its end. Start at offset 0, and
 * take no step until all is stored. Save when a step has `can_save`, and once the new slot would keep the
 * `written` bytes through a reset. In a flash that is at the end of a sector.
 */
tausync_status tausync_patcher_save(struct tausync_patcher *patcher,
                                    size_t offset,
                                    void *bytes,
                                    size_t len);

/**
 * Takes the `bytes` from `offset` in a saved state. Give a new patcher all of them, in order and in pieces
 * of any size, and then call tausync_patcher_resume. Bytes after the end of the state are ignored.
 */
tausync_status tausync_patcher_load(struct tausync_patcher *patcher,
                                    size_t offset,
                                    const void *bytes,
                                    size_t len);

/**
 * Checks the loaded state, and goes on from it. The next step must start with byte `read` of the patch, and
 * `write_new` goes on from `written`: erase that sector again. A state that is torn or erased gives
 * TAUSYNC_BAD_STATE; then set the patcher up again, and start from the patch's first byte.
 */
tausync_status tausync_patcher_resume(struct tausync_patcher *patcher,
                                      const struct tausync_storage *storage,
                                      struct tausync_step *step);

/**
 * Sets up an updater in `memory`, with a copy of `flash`. For patches of up to a --ram, `size` is that RAM,
 * plus `page_size`, plus TAUSYNC_UPDATER_EXTRA. Sizes in `flash` that cannot work give TAUSYNC_BAD_ARGUMENT.
 *
 * After TAUSYNC_BUSY, the same call of the updater goes on where it stopped. After any other error it
 * starts over.
 */
tausync_status tausync_updater_init(void *memory,
                                    size_t size,
                                    const struct tausync_flash *flash,
                                    struct tausync_updater **updater);

/**
 * The dry run, which writes nothing. It proves that the slot holds the old image, that the patch is whole,
 * and that it fits the slot and the journal. The patch lies in the first `patch_len` bytes of its area;
 * padding after it is ignored.
 *
 * `visit`, unless it is null, gets all bytes of the new image in order, so that a signature can be checked
 * while the old one still boots. They are right only if the call succeeds.
 */
tausync_status tausync_updater_check(struct tausync_updater *updater,
                                     size_t patch_len,
                                     void (*visit)(void *context, const void *bytes, size_t len),
                                     void *context,
                                     struct tausync_patch_info *info);

/**
 * Commits to the update that tausync_updater_check has just passed. It writes only the journal, so the
 * application may call it while it runs from the slot. From then on, leave the stored patch alone.
 */
tausync_status tausync_updater_begin(struct tausync_updater *updater);

/**
 * Says whether an update has begun and is not done. If not, the slot holds a whole image.
 */
tausync_status tausync_updater_is_under_way(struct tausync_updater *updater, int *is_under_way);

/**
 * Goes on with the update that is under way, to its end. On success the slot holds a whole image; after
 * any error, do not boot it. `is_new` says whether that is the new image, which has been read back. It is 0
 * if there was no update, or one that was dropped while the old image was still whole, as when the stored
 * patch has changed since tausync_updater_begin.
 */
tausync_status tausync_updater_resume(struct tausync_updater *updater,
                                      int *is_new);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TAUSYNC_H */
