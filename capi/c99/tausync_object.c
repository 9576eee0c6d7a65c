/*
 * Objects in the caller's memory. Each starts with a seal: its address, mixed with its kind. So a
 * copy, another kind of object, or memory that was never set up is told from a live object.
 */

#include "tausync_private.h"

struct MAY_ALIAS object {
    uintptr_t seal;
};

struct aligned {
    /* cppcheck-suppress unusedStructMember */
    char before;
    /* cppcheck-suppress unusedStructMember */
    uint64_t word;
};

size_t tausync_align(void) { return offsetof(struct aligned, word); }

static tausync_status check(const void *memory) {
    if (!memory) return TAUSYNC_NULL;
    return (uintptr_t)memory % tausync_align() != 0 ? TAUSYNC_MISALIGNED : TAUSYNC_OK;
}

tausync_status tausync_tsp_claim(void *memory, size_t size) {
    tausync_status status = check(memory);
    if (status) return status;
    if (size < OWN_RAM) return TAUSYNC_NO_ROOM;
    ((struct object *)memory)->seal = 0;
    return TAUSYNC_OK;
}

tausync_status tausync_tsp_enter(void *object, enum object_kind kind) {
    tausync_status status = check(object);
    if (status) return status;
    if (((struct object *)object)->seal != ((uintptr_t)object ^ (uintptr_t)kind)) return TAUSYNC_BAD_OBJECT;
    ((struct object *)object)->seal = 0;
    return TAUSYNC_OK;
}

tausync_status tausync_tsp_leave(void *object, enum object_kind kind, tausync_status status) {
    ((struct object *)object)->seal = (uintptr_t)object ^ (uintptr_t)kind;
    return status;
}

void tausync_tsp_copy(void *to, const void *from, uint32_t len) {
    uint8_t *out = to;
    const uint8_t *in = from, *end = in + len;
    while (in != end) *out++ = *in++;
}

void tausync_tsp_fill(void *to, uint8_t byte, uint32_t len) {
    uint8_t *out = to;
    while (len--) *out++ = byte;
}
