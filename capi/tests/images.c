/* The digest of an image, and the refusal of objects that are not live. */

#include "bare.h"
#include "tausync.h"

#include "fixture.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OK(call) CHECK((call) == TAUSYNC_OK)

static uint64_t memory[2][4096 / sizeof(uint64_t)];
static tausync_patcher *patcher;

static int read_image(void *image, uint64_t position, void *bytes, size_t len) {
    if (!image) return 1;
    memcpy(bytes, (const uint8_t *)image + position, len);
    return 0;
}

static int write_and_call_back(void *image, uint64_t position, const void *bytes, size_t len) {
    (void)image, (void)position, (void)bytes, (void)len;
    CHECK(tausync_patcher_load(patcher, 0, NULL, 0) == TAUSYNC_BAD_OBJECT);
    return 1;
}

static void check_digests(void) {
    uint64_t digest = 7;
    CHECK(tausync_image_digest(1, read_image, NULL, &digest) == TAUSYNC_STORAGE_FAILED && digest == 7);
    CHECK(tausync_image_digest(1, NULL, NULL, &digest) == TAUSYNC_NULL);
    CHECK(tausync_image_digest(1, read_image, NULL, NULL) == TAUSYNC_NULL);
    for (size_t len = 0; len < sizeof PREFIX_DIGESTS / sizeof *PREFIX_DIGESTS; len++) {
        OK(tausync_image_digest(len, read_image, (void *)OLD, &digest));
        CHECK(digest == PREFIX_DIGESTS[len]);
    }
    tausync_patch_info info;
    OK(tausync_patch_describe(PATCH, sizeof PATCH, &info));
    OK(tausync_image_digest(sizeof OLD, read_image, (void *)OLD, &digest));
    CHECK(digest == info.old_digest);
}

static void check_objects(void) {
    const tausync_storage storage = {(void *)OLD, sizeof OLD, sizeof NEW, read_image, write_and_call_back};
    CHECK(tausync_patcher_init((char *)memory + 1, 4096, &patcher) == TAUSYNC_MISALIGNED);
    CHECK(tausync_patcher_init(NULL, 4096, &patcher) == TAUSYNC_NULL);
    CHECK(tausync_patcher_init(memory, 4096, NULL) == TAUSYNC_NULL);
    CHECK(tausync_patcher_init(memory, 4, &patcher) == TAUSYNC_NO_ROOM);
    OK(tausync_patcher_init(memory, 4096, &patcher));
    memcpy(memory[1], memory[0], sizeof memory[0]);
    CHECK(tausync_patcher_push((tausync_patcher *)memory[1], &storage, PATCH, 1) == TAUSYNC_BAD_OBJECT);
    CHECK(tausync_updater_begin((tausync_updater *)patcher) == TAUSYNC_BAD_OBJECT);
    CHECK(tausync_patcher_push(patcher, &storage, NULL, 1) == TAUSYNC_NULL);
    CHECK(tausync_patcher_save(patcher, 0, memory[1], 8) == TAUSYNC_BAD_STATE);
    OK(tausync_patcher_push(patcher, &storage, NULL, 0));
    CHECK(tausync_patcher_push(patcher, &storage, PATCH, sizeof PATCH) == TAUSYNC_STORAGE_FAILED);
}

void run_checks(void) {
    check_digests();
    check_objects();
}
