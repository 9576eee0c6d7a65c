/* The golden patches and the golden saved state. On a big-endian machine they must give the same bytes. */

#include "bare.h"
#include "tausync.h"

#include "goldens.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OK(call) CHECK((call) == TAUSYNC_OK)

enum { STATE_LEN = 2048 - TAUSYNC_SAVED_UNDER_RAM };

static uint64_t memory[(1 << 20) / sizeof(uint64_t)];

static int read_old(void *golden, uint64_t position, void *bytes, size_t len) {
    memcpy(bytes, ((const struct golden *)golden)->old + position, len);
    return 0;
}

static int write_new(void *golden, uint64_t position, const void *bytes, size_t len) {
    return memcmp(bytes, ((const struct golden *)golden)->new + position, len);
}

/* Applies the patch from its start, or from `state`. */
static void apply(const struct golden *golden, const uint8_t *state) {
    const tausync_storage storage = {(void *)golden, golden->old_len, UINT64_MAX, read_old, write_new};
    tausync_patcher *patcher;
    tausync_step step = {0};
    OK(tausync_patcher_init(memory, sizeof memory, &patcher));
    if (state) {
        uint8_t again[STATE_LEN];
        OK(tausync_patcher_load(patcher, 0, state, STATE_LEN));
        OK(tausync_patcher_resume(patcher, &storage, &step));
        OK(tausync_patcher_save(patcher, 0, again, STATE_LEN));
        CHECK(step.written && !memcmp(again, state, STATE_LEN));
    }
    OK(tausync_patcher_push(patcher, &storage, golden->patch + step.read, golden->patch_len - (size_t)step.read));
    OK(tausync_patcher_finish(patcher, &storage));
}

void run_checks(void) {
    const size_t count = sizeof GOLDENS / sizeof *GOLDENS;
    for (size_t number = 0; number < count; number++) apply(&GOLDENS[number], NULL);
    /* The last patch is the journal's, whose second half ends with a state. */
    apply(&GOLDENS[count - 1], JOURNAL + sizeof JOURNAL - STATE_LEN);
}
