/* The patcher's state as plain bytes: the section "A saved state" of docs/tsp-resume.md. */

#include "tausync_private.h"

#define MAGIC UINT32_C(0x53535489)

enum {
    VERSION = 1,
    /* Where the bytes start that the checksum covers, and those of the memory. */
    CHECKED = 16,
    HEAD = 448
};

/* `count` numbers that lie side by side in the patcher. */
struct field {
    uint16_t offset;
    uint8_t count;
    /* The bytes of each in the patcher, plus 16 times those in the state. */
    uint8_t widths;
};

#define FIELD(name, count, width, stored) {offsetof(struct tausync_patcher, name), count, (width) + 16 * (stored)}

static const struct field FIELDS[] = {
    FIELD(magic, 2, 4, 4), /* and state_version */
    FIELD(checksum, 1, 8, 8),
    FIELD(info.old_len, 4, 8, 8), /* to new_digest */
    FIELD(info.ram, 1, 4, 8),
    FIELD(load_address, 1, 4, 4),
    FIELD(version, 2, 1, 1), /* and flags */
    FIELD(entries, 1, 2, 2),
    FIELD(read, 1, 4, 8),
    FIELD(range, 2, 4, 4), /* and code */
    FIELD(crc, 1, 2, 2),
    FIELD(written, 7, 4, 8), /* to shift */
    FIELD(last_bytes, 1, 4, 4),
    FIELD(kept, 2 * SLOTS + 1, 4, 4), /* and inside */
    FIELD(hash.lanes, 4, 8, 8),
    FIELD(hash.tail, 32, 1, 1),
    FIELD(filler, 1, 1, 1),
    FIELD(phase, 1, 1, 1),
    FIELD(cooling, TOPICS, 2, 2),
    FIELD(strips, 4, 4, 4), /* to correction */
    FIELD(differences, STRIP, 1, 1),
    FIELD(shifts, SHIFTS, 4, 8),
    FIELD(kind, 1, 1, 1),
};

/* Where the patcher has the byte at `offset` in its state. If it has none, as for the high half of a
   position, this puts the byte's value into `spare`, and gives that. */
OUT_OF_LINE uint8_t *state_byte(tausync_patcher *p, size_t offset, uint8_t *spare) {
    *spare = 0;
    if (offset >= HEAD) {
        uint32_t ram = least(p->info.ram, p->capacity);
        return ram >= LEAST_RAM && offset - HEAD < ram - OWN_RAM ? p->buffer + (offset - HEAD) : spare;
    }
    for (const struct field *field = FIELDS; field != FIELDS + sizeof FIELDS / sizeof *FIELDS; field++) {
        uint8_t *number = (uint8_t *)p + field->offset;
        size_t width = field->widths % 16u, stored = field->widths / 16u;
        for (unsigned left = field->count; left; left--, number += width, offset -= stored) {
            if (offset >= stored) continue;
            const uint16_t one = 1;
            size_t top = width - 1, place = offset < top ? offset : top;
            uint8_t *byte = number + (*(const uint8_t *)&one ? place : top - place);
            if (offset <= top) return byte;
            if (*byte >= 0x80) *spare = 0xff;
            return spare;
        }
    }
    return spare;
}

/* The patch's RAM must fit the memory. */
static uint64_t checksum(tausync_patcher *p) {
    struct tausync_hash hash;
    uint8_t spare;
    tausync_tsp_hash_start(&hash);
    for (uint32_t at = 0; at < HEAD - CHECKED; at++)
        tausync_tsp_hash_add(&hash, at, state_byte(p, (size_t)(CHECKED + at), &spare), 1);
    tausync_tsp_hash_add(&hash, HEAD - CHECKED, p->buffer, p->info.ram - OWN_RAM);
    return tausync_tsp_hash_end(&hash, HEAD - CHECKED + p->info.ram - OWN_RAM);
}

void tausync_tsp_save(tausync_patcher *p, size_t offset, uint8_t *bytes, size_t len) {
    uint8_t spare;
    if (!offset) {
        p->magic = MAGIC;
        p->state_version = VERSION;
        p->checksum = checksum(p);
    }
    for (size_t at = 0; at < len; at++) bytes[at] = *state_byte(p, offset + at, &spare);
}

void tausync_tsp_load(tausync_patcher *p, size_t offset, const uint8_t *bytes, size_t len) {
    uint8_t spare;
    p->stage = STAGE_ENDED;
    for (size_t at = 0; at < len; at++) {
        uint8_t *byte = state_byte(p, offset + at, &spare);
        /* A byte that is not kept cannot spoil the checksum, so it spoils the start. */
        if (byte == &spare && spare != bytes[at] && offset + at < HEAD) p->magic = 0;
        *byte = bytes[at];
    }
}

/* Whether what is left of the step lies in both images. A loaded state may say anything. */
static bool lies_in_images(const tausync_patcher *p) {
    uint32_t new_len = (uint32_t)p->info.new_len, rest = p->phase == PHASE_STEP ? 0 : p->left;
    if (p->phase >= PHASE_STRIP) {
        /* A strip has at least one byte. */
        uint32_t next = p->phase == PHASE_SKIP ? rest : 1;
        rest = p->end - p->from;
        if (p->from > p->end || p->end > (uint32_t)p->info.old_len || next > rest) return false;
    }
    return p->written <= new_len && p->written + p->held <= new_len && rest <= new_len - p->written - p->held;
}

tausync_status tausync_tsp_restore(tausync_patcher *p) {
    if (p->magic != MAGIC || p->state_version != VERSION || p->info.ram < LEAST_RAM || p->info.ram > p->capacity ||
        p->checksum != checksum(p))
        return TAUSYNC_BAD_STATE;
    tausync_status status = tausync_tsp_admit(p);
    if (status) return status;
    if (p->range < LEAST_RANGE || p->phase < PHASE_STEP || p->phase > PHASE_SKIP || p->held > buffer_len(p) ||
        !lies_in_images(p) || !tausync_tsp_lay_out(p))
        return TAUSYNC_BAD_STATE;
    p->unread = 0;
    p->is_damaged = false;
    p->stage = STAGE_BODY;
    return TAUSYNC_OK;
}

tausync_status tausync_patcher_save(tausync_patcher *patcher, size_t offset, void *bytes, size_t len) {
    tausync_status status = len && !bytes ? TAUSYNC_NULL : tausync_tsp_enter(patcher, OBJECT_PATCHER);
    if (status) return status;
    if (patcher->stage != STAGE_BODY || patcher->phase == PHASE_MAP || patcher->phase == PHASE_IN_STRIP)
        status = TAUSYNC_BAD_STATE;
    else
        tausync_tsp_save(patcher, offset, bytes, len);
    return tausync_tsp_leave(patcher, OBJECT_PATCHER, status);
}

tausync_status tausync_patcher_load(tausync_patcher *patcher, size_t offset, const void *bytes, size_t len) {
    tausync_status status = len && !bytes ? TAUSYNC_NULL : tausync_tsp_enter(patcher, OBJECT_PATCHER);
    if (status) return status;
    tausync_tsp_load(patcher, offset, bytes, len);
    return tausync_tsp_leave(patcher, OBJECT_PATCHER, TAUSYNC_OK);
}

tausync_status tausync_patcher_resume(tausync_patcher *patcher, const tausync_storage *storage, tausync_step *step) {
    tausync_status status = step ? tausync_tsp_enter_with(patcher, storage) : TAUSYNC_NULL;
    if (status) return status;
    status = tausync_tsp_restore(patcher);
    if (!status && patcher->info.old_len > storage->old_capacity) status = TAUSYNC_WRONG_OLD;
    if (!status && patcher->info.new_len > storage->new_capacity) status = TAUSYNC_TOO_LARGE;
    if (status) {
        patcher->stage = STAGE_ENDED;
    } else {
        tausync_tsp_fill(step, 0, sizeof *step);
        tausync_tsp_report(patcher, step);
        step->next = TAUSYNC_NEXT_MORE_BYTES;
    }
    return tausync_tsp_leave(patcher, OBJECT_PATCHER, status);
}
