/* The patcher. With WITHOUT_THUMB2, a build that has left that instruction set out. */

#include "bare.h"
#include "tausync.h"

#include "fixture.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OK(call) CHECK((call) == TAUSYNC_OK)

static uint64_t memory[4096 / sizeof(uint64_t)];
static uint8_t written[sizeof NEW];
static size_t written_len;
static int write_result;

static int read_old(void *image, uint64_t position, void *bytes, size_t len) {
    memcpy(bytes, (const uint8_t *)image + position, len);
    return 0;
}

static int write_new(void *image, uint64_t position, const void *bytes, size_t len) {
    CHECK(image == OLD && position == written_len && len <= sizeof written - written_len);
    memcpy(written + written_len, bytes, len);
    written_len += len;
    return write_result;
}

static int read_new(void *result, uint64_t position, void *bytes, size_t len) {
    CHECK(position + len <= sizeof written);
    memcpy(bytes, written + position, len);
    return *(int *)result;
}

static int says(tausync_status status, const char *words) {
    for (const char *rest = tausync_message(status); *rest; rest++) {
        size_t len = 0;
        while (words[len] && rest[len] == words[len]) len++;
        if (!words[len]) return 1;
    }
    return 0;
}

static tausync_status update(tausync_storage storage, size_t size, size_t len) {
    tausync_patcher *patcher;
    tausync_status status = tausync_patcher_init(memory, size, &patcher);
    if (status) return status;
    written_len = 0;
    for (size_t at = 0; at < len && !status; at++)
        status = tausync_patcher_push(patcher, &storage, PATCH + at, 1);
    if (!status) status = tausync_patcher_finish(patcher, &storage);
    CHECK(!storage.read_old || tausync_patcher_finish(patcher, &storage) == TAUSYNC_BAD_OBJECT);
    return status;
}

void run_checks(void) {
    tausync_patch_info info;
    OK(tausync_patch_describe(PATCH, 39, &info));
    CHECK(info.old_len == sizeof OLD && info.new_len == sizeof NEW);
    CHECK(info.ram == sizeof memory && info.isa == TAUSYNC_ISA_THUMB2);
    CHECK(tausync_patch_describe(PATCH, 10, &info) == TAUSYNC_DAMAGED);
    CHECK(tausync_patch_describe(TSY, sizeof TSY, &info) == TAUSYNC_NOT_TSP);
    for (tausync_status status = TAUSYNC_STORAGE_FAILED; status <= TAUSYNC_NOT_TSP; status++)
        CHECK(tausync_message(status) != tausync_message(1));

    CHECK(says(TAUSYNC_NO_ROOM, "--ram") && !says(TAUSYNC_NO_ROOM, "_size"));
    CHECK(says(TAUSYNC_TOO_LARGE, "its slot") && !says(TAUSYNC_TOO_LARGE, "tau"));
    CHECK(says(TAUSYNC_WRONG_NEW, "reads back"));

    const tausync_storage right = {(void *)OLD, sizeof OLD, sizeof NEW, read_old, write_new};
#ifdef WITHOUT_THUMB2
    (void)read_new;
    CHECK(update(right, sizeof memory, sizeof PATCH) == TAUSYNC_NEEDS_ISA);
#else
    OK(update(right, sizeof memory, sizeof PATCH));
    CHECK(written_len == sizeof NEW && !memcmp(written, NEW, sizeof NEW));
    int read_result = 0;
    OK(tausync_patch_check_new(&info, read_new, &read_result));
    written[sizeof written - 1] ^= 1;
    CHECK(tausync_patch_check_new(&info, read_new, &read_result) == TAUSYNC_WRONG_NEW);
    read_result = 1;
    CHECK(tausync_patch_check_new(&info, read_new, &read_result) == TAUSYNC_STORAGE_FAILED);
    CHECK(tausync_patch_check_new(&info, NULL, NULL) == TAUSYNC_NULL);
    CHECK(update(right, sizeof memory, sizeof PATCH - 1) == TAUSYNC_DAMAGED);
    CHECK(update(right, sizeof memory - 1, sizeof PATCH) == TAUSYNC_NO_ROOM);
    CHECK(update(right, 2047, 0) == TAUSYNC_NO_ROOM);

    tausync_storage wrong = right;
    wrong.new_capacity--;
    CHECK(update(wrong, sizeof memory, sizeof PATCH) == TAUSYNC_TOO_LARGE && !written_len);
    wrong.old_capacity--;
    CHECK(update(wrong, sizeof memory, sizeof PATCH) == TAUSYNC_WRONG_OLD);
    wrong.context = (void *)NEW;
    wrong.old_capacity = sizeof NEW;
    CHECK(update(wrong, sizeof memory, sizeof PATCH) == TAUSYNC_ALREADY_NEW);
    wrong.read_old = NULL;
    CHECK(update(wrong, sizeof memory, sizeof PATCH) == TAUSYNC_NULL);
    write_result = 1;
    CHECK(update(right, sizeof memory, sizeof PATCH) == TAUSYNC_STORAGE_FAILED);
#endif
}
