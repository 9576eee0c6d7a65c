/*
 * An update within one slot: a machine whose stages are the steps of docs/tsp-resume.md.
 *
 *   check    RESTARTING, DECODING (dry), HASHING_PATCH
 *   begin    CLEARING, a checkpoint
 *   resume   FINDING, CONFIRMING, HASHING_PATCH, RESTARTING, and then
 *              with no state:  DECODING (its check of the old image), a checkpoint
 *              with a state:   LOADING, DECODING (dry), LOADING, HASHING_SLOT, a checkpoint
 *            MOVING and STORING, with checkpoints
 *            DECODING and STORING, with checkpoints
 *            HASHING_SLOT, a checkpoint, CLEARING
 *
 * A checkpoint is ERASING, RECORDING and COMMITTING.
 *
 * Each stage gives the next one, or a negative status. It notes a call of the flash as done before it
 * makes the next. So after a busy flash, the stage can simply run again.
 */

#include "tausync_private.h"

enum call { CHECK, BEGIN, ASK, RESUME };

enum update_stage {
    /* No call is unfinished. */
    IDLE,
    /* The same, after a successful check. */
    CHECKED,
    /* Reading both records, for the newer one. */
    FINDING,
    /* Reading its commit word. */
    CONFIRMING,
    /* Reading the record in the other half instead. */
    SWITCHING,
    HASHING_PATCH,
    /* Making a fresh patcher. */
    RESTARTING,
    /* Reading its state from the journal. */
    LOADING,
    /* Reading back as much of the new image as the patcher has made. */
    HASHING_SLOT,
    /* Letting the patcher work, and gathering its bytes in the page. */
    DECODING,
    /* Reading a page of the old image, to store it higher up. */
    MOVING,
    /* Writing the page to the slot. */
    STORING,
    /* Erasing the half for the next record. */
    ERASING,
    RECORDING,
    COMMITTING,
    /* Erasing both records, the older one first. */
    CLEARING
};

enum kind { KIND_BEGUN = 1, KIND_MOVING, KIND_PATCHING, KIND_DONE };

/* Offsets in a half of the journal, and in its record. */
enum { RECORD = 256, RECORD_LEN = 64, STATE = RECORD + RECORD_LEN };
enum { AT_VERSION = 4, AT_KIND = 6, AT_NUMBERS = 8, AT_CHECKSUM = 56 };

/* The numbers of a record, each of which has eight bytes there. */
enum number { SEQUENCE, SLOT_SIZE, SLOT_SECTOR, PATCH_LEN, PATCH_DIGEST, UNMOVED, CHECKSUM, NUMBERS };

#define MAGIC UINT32_C(0x4a535489)
#define LARGEST UINT32_C(0x7fffffff)

enum { VERSION = 1, OWN_BYTES = OWN_RAM + TAUSYNC_UPDATER_EXTRA };

/* Busy fields come first: that takes shorter instructions. */
struct MAY_ALIAS tausync_updater {
    /* cppcheck-suppress unusedStructMember ; tausync_object.c uses it. */
    uintptr_t seal;
    uint8_t stage, call;
    /* The kind of the record, or 0 for none; and its half of the journal. */
    uint8_t kind, half;
    /* How often this call has been in SWITCHING. */
    uint8_t switches;
    /* Whether the patcher's bytes go nowhere. */
    bool is_dry;
    /* Whether the sector that the page starts has been erased for it. */
    bool is_erased;
    /* Whether the patcher has read old bytes that would be erased by then. */
    bool is_short;
    /* What the last call of the flash gave. */
    int result;
    /* How far the stage has come. Each starts at 0. */
    uint32_t at;
    /* Where in the slot the page belongs. */
    uint32_t offset;
    /* How far the old image moves up. */
    uint32_t lift;
    /* The lowest offset that was read since the last checkpoint, as it is after the move. */
    uint32_t lowest;
    /* The sizes, in whole sectors. `half_len` is that of each half of the journal. */
    uint32_t slot, sector, half_len, journal_sector, page_len;
    uint8_t *page;
    size_t capacity;
    uint64_t numbers[NUMBERS];
    /* The digest that HASHING_SLOT must find. */
    uint64_t expected;
    /* For a check. */
    void (*visit)(void *, const void *, size_t);
    void *visit_context;
    tausync_flash flash;
    /* The old image, as the patcher reads it. */
    tausync_storage storage;
    tausync_patcher patcher;
};

STATIC_ASSERT(tausync_updater_fits, sizeof(struct tausync_updater) <= OWN_BYTES);

/* ---- The flash. Each function gives 0 on success. ---- */

static int read_flash(tausync_updater *u, uint32_t area, uint32_t offset, void *bytes, uint32_t len) {
    return u->result = u->flash.read(u->flash.context, area, (size_t)offset, bytes, (size_t)len);
}

static int write_page(tausync_updater *u, uint32_t area, uint32_t offset) {
    return u->result = u->flash.write(u->flash.context, area, (size_t)offset, u->page, (size_t)u->page_len);
}

static int erase_sector(tausync_updater *u, uint32_t area, uint32_t offset) {
    uint32_t len = area == TAUSYNC_AREA_SLOT ? u->sector : u->journal_sector;
    return u->result = u->flash.erase(u->flash.context, area, (size_t)(offset & (0 - len)), (size_t)len);
}

INLINE uint32_t number(const tausync_updater *u, enum number which) { return (uint32_t)u->numbers[which]; }

INLINE bool starts_sector(const tausync_updater *u, uint32_t offset) { return !(offset & (u->sector - 1)); }

/* The start of the record's half of the journal, or of the other. */
INLINE uint32_t own_half(const tausync_updater *u) { return u->half * u->half_len; }

INLINE uint32_t other_half(const tausync_updater *u) { return u->half_len - own_half(u); }

/* Reads the old image wherever it is, and notes what that needs. While a part has not moved, the
   patcher only checks the image, and none of those reads goes across the start of a sector. */
static int read_old(void *updater, uint64_t position, void *bytes, size_t len) {
    tausync_updater *u = updater;
    uint32_t low = (uint32_t)position, lifted = low + u->lift;
    u->lowest = least(u->lowest, lifted);
    /* The slot is erased to the end of the sector that is being written. */
    if (lifted <= (u->patcher.written | (u->sector - 1))) u->is_short = true;
    return read_flash(u, TAUSYNC_AREA_SLOT, low < number(u, UNMOVED) ? low : lifted, bytes, (uint32_t)len);
}

/* ---- Records ---- */

static uint64_t checksum(const uint8_t *record) {
    struct tausync_hash hash;
    tausync_tsp_hash_start(&hash);
    tausync_tsp_hash_add(&hash, 0, record, AT_CHECKSUM);
    return tausync_tsp_hash_end(&hash, AT_CHECKSUM);
}

/* Gives the updater's record as bytes, and notes its checksum. */
static void encode_record(tausync_updater *u, uint8_t *record) {
    put32(record, MAGIC);
    put32(record + AT_VERSION, VERSION | (uint32_t)u->kind << 16);
    for (unsigned which = 0; which < NUMBERS; which++) {
        if (which == CHECKSUM) u->numbers[CHECKSUM] = checksum(record);
        put32(record + AT_NUMBERS + 8 * which, (uint32_t)u->numbers[which]);
        put32(record + AT_NUMBERS + 8 * which + 4, (uint32_t)(u->numbers[which] >> 32));
    }
}

/* Takes the record in `half` if it is whole, and its sequence number is over `floor`. */
static tausync_status take_record(tausync_updater *u, uint32_t half, uint32_t floor) {
    uint8_t record[RECORD_LEN];
    if (read_flash(u, TAUSYNC_AREA_JOURNAL, half * u->half_len + RECORD, record, RECORD_LEN))
        return TAUSYNC_STORAGE_FAILED;
    if (get32(record) != MAGIC || checksum(record) != get64(record + AT_CHECKSUM)) return TAUSYNC_OK;
    if (get16(record + AT_VERSION) != VERSION) return TAUSYNC_BAD_STATE;
    if (get32(record + AT_NUMBERS) > floor) {
        u->kind = record[AT_KIND];
        u->half = (uint8_t)half;
        for (unsigned which = 0; which < NUMBERS; which++) u->numbers[which] = get64(record + AT_NUMBERS + 8 * which);
    }
    return TAUSYNC_OK;
}

/* ---- The stages that read ---- */

static int find(tausync_updater *u) {
    for (; u->at < 2; u->at++) {
        tausync_status status = take_record(u, u->at, number(u, SEQUENCE));
        if (status) return status;
    }
    return u->call == RESUME && number(u, SEQUENCE) ? CONFIRMING : IDLE;
}

/* A record without its commit word may be torn, and read as whole only this once. */
static int confirm(tausync_updater *u) {
    if (read_flash(u, TAUSYNC_AREA_JOURNAL, own_half(u), u->page, 8)) return TAUSYNC_STORAGE_FAILED;
    return get64(u->page) == u->numbers[CHECKSUM] ? HASHING_PATCH : SWITCHING;
}

/* If the other half has no record, this one stays. */
static int switch_halves(tausync_updater *u) {
    /* One switch is for a missing commit word, and one for a torn state. */
    if (u->switches == 2) return TAUSYNC_BAD_STATE;
    tausync_status status = take_record(u, !u->half, 0);
    if (status) return status;
    u->switches++;
    return HASHING_PATCH;
}

/* Gives the first `len` bytes of `area` to the patcher's own hash, which keeps them. */
static int hash_area(tausync_updater *u, uint32_t area, uint32_t len) {
    if (!u->at) tausync_tsp_hash_start(&u->patcher.hash);
    while (u->at < len) {
        uint32_t part = least(u->page_len, len - u->at);
        if (read_flash(u, area, u->at, u->page, part)) return -1;
        tausync_tsp_hash_add(&u->patcher.hash, u->at, u->page, part);
        u->at += part;
    }
    return 0;
}

static int hash_patch(tausync_updater *u) {
    if (u->kind == KIND_DONE) return CLEARING;
    if (u->numbers[SLOT_SIZE] != u->slot || u->numbers[SLOT_SECTOR] != u->sector) return TAUSYNC_OTHER_SLOT;
    if (!starts_sector(u, number(u, UNMOVED))) return TAUSYNC_BAD_STATE;
    if (hash_area(u, TAUSYNC_AREA_PATCH, number(u, PATCH_LEN))) return TAUSYNC_STORAGE_FAILED;
    uint64_t digest = tausync_tsp_hash_end(&u->patcher.hash, u->at);
    if (u->call == CHECK) {
        u->numbers[PATCH_DIGEST] = digest;
        return CHECKED;
    }
    return digest == u->numbers[PATCH_DIGEST] ? RESTARTING : TAUSYNC_OTHER_PATCH;
}

static int restart(tausync_updater *u) {
    tausync_tsp_reset(&u->patcher, u->page + u->page_len, u->capacity);
    u->patcher.storage = &u->storage;
    u->offset = 0;
    u->lowest = UINT32_MAX;
    return u->kind == KIND_PATCHING ? LOADING : DECODING;
}

static int read_back(tausync_updater *u) {
    u->expected = tausync_tsp_hash_end(&u->patcher.hash, u->patcher.written);
    return HASHING_SLOT;
}

/* The first time, a dry run from the state then proves that the slot still has the old bytes that it needs. */
static int load(tausync_updater *u) {
    tausync_patcher *p = &u->patcher;
    /* The state's first bytes give the RAM, which is where it ends. */
    while (STATE + u->at < least(p->info.ram < LEAST_RAM ? LEAST_RAM : p->info.ram, u->half_len)) {
        uint32_t len = least(u->page_len, RECORD_LEN);
        if (read_flash(u, TAUSYNC_AREA_JOURNAL, own_half(u) + STATE + u->at, u->page, len))
            return TAUSYNC_STORAGE_FAILED;
        tausync_tsp_load(p, (size_t)u->at, u->page, (size_t)len);
        u->at += len;
    }
    u->offset = p->written;
    if (tausync_tsp_restore(p) || !starts_sector(u, u->offset)) return SWITCHING;
    return u->is_dry ? DECODING : read_back(u);
}

static int hash_slot(tausync_updater *u) {
    if (hash_area(u, TAUSYNC_AREA_SLOT, u->patcher.written)) return TAUSYNC_STORAGE_FAILED;
    bool is_whole = u->at == (uint32_t)u->patcher.info.new_len;
    if (tausync_tsp_hash_end(&u->patcher.hash, u->at) != u->expected)
        return is_whole ? TAUSYNC_WRONG_NEW : TAUSYNC_OTHER_SLOT;
    if (is_whole) u->kind = KIND_DONE;
    return ERASING;
}

/* Moves the patcher's bytes to the page. */
static int gather(tausync_updater *u) {
    tausync_patcher *p = &u->patcher;
    uint32_t used = p->written - u->offset, room = u->page_len - used, len = least(tausync_tsp_ready(p), room);
    if (u->call == CHECK && u->visit) u->visit(u->visit_context, p->buffer, (size_t)len);
    tausync_tsp_copy(u->page + used, p->buffer, len);
    tausync_tsp_pass(p, len);
    if (len < room && p->written < (uint32_t)p->info.new_len) return DECODING;
    tausync_tsp_fill(u->page + used + len, 0xff, room - len);
    return STORING;
}

static int decode(tausync_updater *u) {
    tausync_patcher *p = &u->patcher;
    uint32_t old_end = least(((uint32_t)p->info.old_len + u->sector - 1) & (0 - u->sector), u->slot);
    uint32_t arrived = p->read + p->unread, coming = number(u, PATCH_LEN) - least(arrived, number(u, PATCH_LEN));
    u->lift = u->slot - old_end;
    u->storage.old_capacity = old_end > number(u, UNMOVED) ? old_end : number(u, UNMOVED);

    int turn = tausync_tsp_work(p, !coming);
    if (turn == TURN_READY) return gather(u);
    if (turn == TURN_HUNGRY) {
        uint8_t bytes[RING - BURST];
        uint32_t len = least(coming, sizeof bytes);
        if (read_flash(u, TAUSYNC_AREA_PATCH, arrived, bytes, len)) return TAUSYNC_STORAGE_FAILED;
        tausync_tsp_feed(p, bytes, (size_t)len);
    } else if (turn == TURN_STARTED) {
        if ((uint32_t)p->info.new_len > u->slot) return TAUSYNC_SMALL_SLOT;
        if (p->info.ram > u->half_len) return TAUSYNC_SMALL_JOURNAL;
        if (u->call == RESUME) {
            u->is_dry = false;
            return ERASING;
        }
    } else if (turn == TURN_DONE) {
        if (u->call == CHECK) {
            u->numbers[PATCH_LEN] = p->read;
            return u->is_short ? TAUSYNC_SMALL_SLOT : HASHING_PATCH;
        }
        if (!u->is_dry) return read_back(u);
        u->is_dry = false;
        return RESTARTING;
    }
    return turn < 0 ? turn : DECODING;
}

static int fetch(tausync_updater *u) {
    return read_flash(u, TAUSYNC_AREA_SLOT, u->offset - u->lift, u->page, u->page_len) ? TAUSYNC_STORAGE_FAILED : STORING;
}

/* ---- The stages that write ---- */

/* A torn word may read as erased, so a sector is always erased right before its first page. */
static int store(tausync_updater *u) {
    if (!u->is_dry) {
        if (starts_sector(u, u->offset) && !u->is_erased && erase_sector(u, TAUSYNC_AREA_SLOT, u->offset))
            return TAUSYNC_STORAGE_FAILED;
        u->is_erased = true;
        if (write_page(u, TAUSYNC_AREA_SLOT, u->offset)) return TAUSYNC_STORAGE_FAILED;
        u->is_erased = false;
    }
    u->offset += u->page_len;
    bool is_moving = u->kind == KIND_MOVING && !u->is_dry && number(u, UNMOVED);
    if (!starts_sector(u, u->offset)) return is_moving ? MOVING : DECODING;

    /* A checkpoint is due if the next erase would take bytes that are needed from the last one on. */
    if (is_moving) {
        uint32_t moved_to = u->offset - u->sector, left = moved_to - u->lift;
        if (moved_to > number(u, UNMOVED) && left) {
            u->offset = moved_to - u->sector;
            return MOVING;
        }
        u->numbers[UNMOVED] = left;
        return ERASING;
    }
    if (u->is_dry || u->offset >= (uint32_t)u->patcher.info.new_len || u->lowest >= u->offset + u->sector)
        return DECODING;
    u->lowest = UINT32_MAX;
    u->kind = KIND_PATCHING;
    return ERASING;
}

/* Where the record and its state end in a half. */
INLINE uint32_t record_end(const tausync_updater *u) { return u->kind == KIND_PATCHING ? u->patcher.info.ram : STATE; }

static int erase_half(tausync_updater *u) {
    for (; u->at < record_end(u); u->at += u->journal_sector)
        if (erase_sector(u, TAUSYNC_AREA_JOURNAL, other_half(u) + u->at)) return TAUSYNC_STORAGE_FAILED;
    u->half = !u->half;
    u->numbers[SEQUENCE]++;
    return RECORDING;
}

static int write_record(tausync_updater *u) {
    uint8_t record[RECORD_LEN];
    encode_record(u, record);
    for (; RECORD + u->at < record_end(u); u->at += u->page_len) {
        /* The rest of the record, if any, and then a part of the state. */
        uint32_t done = least(u->at, RECORD_LEN), len = least(RECORD_LEN - done, u->page_len);
        tausync_tsp_fill(u->page, 0xff, u->page_len);
        tausync_tsp_copy(u->page, record + done, len);
        if (u->kind == KIND_PATCHING && len < u->page_len)
            tausync_tsp_save(&u->patcher, (size_t)(u->at - done), u->page + len, (size_t)(u->page_len - len));
        if (write_page(u, TAUSYNC_AREA_JOURNAL, own_half(u) + RECORD + u->at)) return TAUSYNC_STORAGE_FAILED;
    }
    return COMMITTING;
}

static int commit(tausync_updater *u) {
    tausync_tsp_fill(u->page, 0xff, u->page_len);
    put32(u->page, (uint32_t)u->numbers[CHECKSUM]);
    put32(u->page + 4, (uint32_t)(u->numbers[CHECKSUM] >> 32));
    if (write_page(u, TAUSYNC_AREA_JOURNAL, own_half(u))) return TAUSYNC_STORAGE_FAILED;
    if (u->call == BEGIN) return IDLE;
    if (u->kind == KIND_DONE) return CLEARING;
    if (u->kind == KIND_PATCHING) return DECODING;

    uint32_t unmoved = least(number(u, UNMOVED), u->slot - u->lift);
    u->kind = KIND_MOVING;
    u->numbers[UNMOVED] = unmoved;
    u->offset = unmoved ? unmoved + u->lift - u->sector : 0;
    return unmoved ? MOVING : DECODING;
}

static int clear(tausync_updater *u) {
    for (; u->at < 2; u->at++)
        if (erase_sector(u, TAUSYNC_AREA_JOURNAL, (u->at ? own_half(u) : other_half(u)) + RECORD))
            return TAUSYNC_STORAGE_FAILED;
    return u->call == BEGIN ? ERASING : IDLE;
}

/* ---- The calls ---- */

static int run_stage(tausync_updater *u) {
    switch (u->stage) {
    case FINDING: return find(u);
    case CONFIRMING: return confirm(u);
    case SWITCHING: return switch_halves(u);
    case HASHING_PATCH: return hash_patch(u);
    case RESTARTING: return restart(u);
    case LOADING: return load(u);
    case HASHING_SLOT: return hash_slot(u);
    case DECODING: return decode(u);
    case MOVING: return fetch(u);
    case STORING: return store(u);
    case ERASING: return erase_half(u);
    case RECORDING: return write_record(u);
    case COMMITTING: return commit(u);
    default: return clear(u);
    }
}

/* The first stage of a call. Only a check has a `patch_len`. */
static int first_stage(tausync_updater *u, uint32_t patch_len) {
    if (u->call == BEGIN) return u->stage == CHECKED ? CLEARING : TAUSYNC_NOT_CHECKED;
    u->kind = u->half = u->switches = 0;
    u->is_erased = u->is_short = false;
    u->is_dry = true;
    u->numbers[SEQUENCE] = 0;
    if (u->call != CHECK) return FINDING;
    u->kind = KIND_BEGUN;
    u->numbers[SLOT_SIZE] = u->numbers[UNMOVED] = u->slot;
    u->numbers[SLOT_SECTOR] = u->sector;
    u->numbers[PATCH_LEN] = patch_len;
    return RESTARTING;
}

/* After a `status`: drops an update that cannot go on if the slot holds a whole image, and else fails. */
static int give_up(const tausync_updater *u, tausync_status status) {
    if (u->call != RESUME || u->stage == FINDING || status == TAUSYNC_STORAGE_FAILED) return status;
    if (u->kind == KIND_BEGUN || u->kind == KIND_DONE) return CLEARING;
    /* The patch is the one that has passed the dry run, so the slot is to blame. */
    bool is_of_slot = status == TAUSYNC_DAMAGED || status == TAUSYNC_WRONG_OLD || status == TAUSYNC_ALREADY_NEW;
    return is_of_slot ? TAUSYNC_OTHER_SLOT : status;
}

/* Makes `call` for an updater that is entered, or goes on with it if a busy flash has left it unfinished. */
static tausync_status run(tausync_updater *u, enum call call, uint32_t patch_len) {
    int next = u->stage;
    if (u->call != call || u->stage <= CHECKED) {
        u->call = (uint8_t)call;
        u->at = 0;
        next = first_stage(u, patch_len);
    }
    for (; next > CHECKED; u->at = 0) {
        u->stage = (uint8_t)next;
        next = run_stage(u);
        if (next == TAUSYNC_STORAGE_FAILED && u->result == TAUSYNC_BUSY)
            return tausync_tsp_leave(u, OBJECT_UPDATER, TAUSYNC_BUSY);
        if (next < 0) next = give_up(u, next);
    }
    u->stage = next == CHECKED ? CHECKED : IDLE;
    return tausync_tsp_leave(u, OBJECT_UPDATER, next < 0 ? next : TAUSYNC_OK);
}

/* The whole sectors in `size` bytes; 0 if there are none, or if `sector` cannot be one. */
static uint32_t whole_sectors(size_t size, size_t sector) {
    bool is_valid = sector >= PIECE && !(sector & (sector - 1)) && !(size >> 15 >> 15 >> 1);
    return is_valid ? (uint32_t)(size & (0 - sector)) : 0;
}

tausync_status tausync_updater_init(void *memory, size_t size, const tausync_flash *flash, tausync_updater **updater) {
    if (!flash || !flash->read || !flash->write || !flash->erase || !updater) return TAUSYNC_NULL;
    uint32_t slot = whole_sectors(flash->slot_size, flash->slot_sector);
    uint32_t half_len = whole_sectors(flash->journal_size / 2, flash->journal_sector);
    size_t page_len = flash->page_size;
    if (!slot || half_len <= RECORD || page_len < 8 || page_len > PIECE || page_len & (page_len - 1))
        return TAUSYNC_BAD_ARGUMENT;
    tausync_status status = tausync_tsp_claim(memory, size);
    if (status) return status;
    if (size < LEAST_RAM + page_len + TAUSYNC_UPDATER_EXTRA) return TAUSYNC_NO_ROOM;

    tausync_updater *u = *updater = memory;
    tausync_tsp_fill(u, 0, sizeof *u);
    tausync_tsp_copy(&u->flash, flash, sizeof *flash);
    u->slot = slot;
    u->sector = (uint32_t)flash->slot_sector;
    u->half_len = half_len;
    u->journal_sector = (uint32_t)flash->journal_sector;
    u->page_len = (uint32_t)page_len;
    u->page = (uint8_t *)memory + OWN_BYTES;
    u->capacity = size - page_len - TAUSYNC_UPDATER_EXTRA;
    u->storage.context = u;
    u->storage.new_capacity = UINT32_MAX;
    u->storage.read_old = read_old;
    return tausync_tsp_leave(u, OBJECT_UPDATER, TAUSYNC_OK);
}

tausync_status tausync_updater_check(tausync_updater *updater, size_t patch_len,
                                     void (*visit)(void *, const void *, size_t), void *context,
                                     tausync_patch_info *info) {
    tausync_status status = info ? tausync_tsp_enter(updater, OBJECT_UPDATER) : TAUSYNC_NULL;
    if (status) return status;
    updater->visit = visit;
    updater->visit_context = context;
    status = run(updater, CHECK, patch_len >> 15 >> 15 >> 1 ? LARGEST : (uint32_t)patch_len);
    if (!status) tausync_tsp_copy(info, &updater->patcher.info, sizeof *info);
    return status;
}

tausync_status tausync_updater_begin(tausync_updater *updater) {
    tausync_status status = tausync_tsp_enter(updater, OBJECT_UPDATER);
    return status ? status : run(updater, BEGIN, 0);
}

static tausync_status ask(tausync_updater *u, enum call call, int *answer) {
    tausync_status status = answer ? tausync_tsp_enter(u, OBJECT_UPDATER) : TAUSYNC_NULL;
    if (!status) status = run(u, call, 0);
    if (!status) *answer = call == ASK ? number(u, SEQUENCE) != 0 : u->kind == KIND_DONE;
    return status;
}

tausync_status tausync_updater_is_under_way(tausync_updater *updater, int *is_under_way) {
    return ask(updater, ASK, is_under_way);
}

tausync_status tausync_updater_resume(tausync_updater *updater, int *is_new) { return ask(updater, RESUME, is_new); }
