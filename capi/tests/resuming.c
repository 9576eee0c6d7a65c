/* The patcher in steps with a saved state, and the updater, both through busy flash and power cuts. */

#include "bare.h"
#include "tausync.h"

#include "fixture.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OK(call) CHECK((call) == TAUSYNC_OK)

enum { RAM = 4096, SECTOR = 1024, PAGE = 32, PACKET = 51 };

static uint64_t memory[(RAM + PAGE + TAUSYNC_UPDATER_EXTRA) / sizeof(uint64_t)];
static uint8_t slot[SLOT_SIZE], journal[2 * RAM], state[RAM - TAUSYNC_SAVED_UNDER_RAM];
static size_t calls, power, visited;

/* Every third call finds the flash busy. */
static int is_busy(void) { return ++calls % 3 == 0; }

static int read_old(void *context, uint64_t position, void *bytes, size_t len) {
    (void)context;
    if (is_busy()) return 1;
    memcpy(bytes, OLD + position, len);
    return 0;
}

static int write_new(void *context, uint64_t position, const void *bytes, size_t len) {
    (void)context;
    if (is_busy()) return 1;
    memcpy(slot + position, bytes, len);
    return 0;
}

/* Goes on from `state` if that is whole, for at most `steps`. It gives whether the patch has ended. */
static int download(size_t steps) {
    const tausync_storage storage = {NULL, sizeof OLD, sizeof slot, read_old, write_new};
    tausync_patcher *patcher;
    tausync_step step = {0};
    OK(tausync_patcher_init(memory, RAM, &patcher));
    OK(tausync_patcher_load(patcher, 0, state, sizeof state));
    tausync_status status = tausync_patcher_resume(patcher, &storage, &step);
    CHECK(status == (state[0] ? TAUSYNC_OK : TAUSYNC_BAD_STATE));
    if (status) OK(tausync_patcher_init(memory, RAM, &patcher));
    memset(slot + step.written, 0, sizeof slot - step.written);

    for (size_t at = step.read; steps--; at += step.taken) {
        size_t left = sizeof PATCH - at, len = left < PACKET ? left : PACKET;
        status = tausync_patcher_step(patcher, &storage, PATCH + at, len, len == left, &step);
        if (status == TAUSYNC_STORAGE_FAILED) continue;
        OK(status);
        if (step.can_save && step.written % SECTOR == 0)
            OK(tausync_patcher_save(patcher, 0, state, sizeof state));
        if (step.next == TAUSYNC_NEXT_DONE) {
            CHECK(step.read == sizeof PATCH && step.info.new_len == sizeof NEW);
            return 1;
        }
    }
    return 0;
}

static uint8_t *start_of(uint32_t area) { return area == TAUSYNC_AREA_SLOT ? slot : journal; }

static int flash_read(void *patch, uint32_t area, size_t offset, void *bytes, size_t len) {
    if (is_busy()) return TAUSYNC_BUSY;
    memcpy(bytes, (area == TAUSYNC_AREA_PATCH ? (uint8_t *)patch : start_of(area)) + offset, len);
    return 0;
}

static int flash_write(void *patch, uint32_t area, size_t offset, const void *bytes, size_t len) {
    (void)patch;
    CHECK(area != TAUSYNC_AREA_PATCH && len == PAGE && offset % PAGE == 0);
    if (is_busy()) return TAUSYNC_BUSY;
    for (size_t at = 0; at < len; at++) CHECK(start_of(area)[offset + at] == 0xff);
    memcpy(start_of(area) + offset, bytes, --power ? len : len / 2);
    return !power;
}

static int flash_erase(void *patch, uint32_t area, size_t offset, size_t len) {
    (void)patch;
    CHECK(area != TAUSYNC_AREA_PATCH && len == SECTOR && offset % SECTOR == 0);
    if (is_busy()) return TAUSYNC_BUSY;
    memset(start_of(area) + offset, 0xff, --power ? len : len / 2);
    return !power;
}

static void visit(void *image, const void *bytes, size_t len) {
    CHECK(!memcmp((const uint8_t *)image + visited, bytes, len));
    visited += len;
}

#define PATIENTLY(call) while ((status = (call)) == TAUSYNC_BUSY)

static void update_in_place(void) {
    const tausync_flash flash = {
        (void *)SLOT_PATCH, sizeof slot, SECTOR, sizeof journal, SECTOR, PAGE, flash_read, flash_write, flash_erase,
    };
    tausync_updater *updater;
    tausync_patch_info info;
    tausync_status status;
    int answer;
    memcpy(slot, OLD, sizeof OLD);

    tausync_flash wrong = flash;
    wrong.page_size = 24;
    CHECK(tausync_updater_init(memory, sizeof memory, &wrong, &updater) == TAUSYNC_BAD_ARGUMENT);
    wrong.erase = NULL;
    CHECK(tausync_updater_init(memory, sizeof memory, &wrong, &updater) == TAUSYNC_NULL);
    CHECK(tausync_updater_init(memory, 2048, &flash, &updater) == TAUSYNC_NO_ROOM);
    wrong = flash;
    wrong.journal_size /= 2;
    OK(tausync_updater_init(memory, sizeof memory, &wrong, &updater));
    PATIENTLY(tausync_updater_check(updater, sizeof SLOT_PATCH, NULL, NULL, &info)) {}
    CHECK(status == TAUSYNC_SMALL_JOURNAL && tausync_updater_begin(updater) == TAUSYNC_NOT_CHECKED);

    OK(tausync_updater_init(memory, sizeof memory, &flash, &updater));
    PATIENTLY(tausync_updater_check(updater, sizeof SLOT_PATCH, visit, (void *)NEW, &info)) {}
    CHECK(!status && visited == sizeof NEW && info.new_len == sizeof NEW);
    power = 99;
    PATIENTLY(tausync_updater_begin(updater)) {}
    OK(status);

    size_t lives = 0;
    do {
        power = 500 + 7 * lives++;
        OK(tausync_updater_init(memory, sizeof memory, &flash, &updater));
        PATIENTLY(tausync_updater_is_under_way(updater, &answer)) {}
        CHECK(!status && answer);
        PATIENTLY(tausync_updater_resume(updater, &answer)) {}
    } while (status == TAUSYNC_STORAGE_FAILED);
    CHECK(!status && answer && lives > 3 && !memcmp(slot, NEW, sizeof NEW));
    PATIENTLY(tausync_updater_is_under_way(updater, &answer)) {}
    CHECK(!status && !answer);
}

void run_checks(void) {
    size_t lives = 1;
    while (!download(lives == 1 ? 500 : 150)) CHECK(++lives < 99);
    CHECK(lives > 2 && !memcmp(slot, NEW, sizeof NEW));
    update_in_place();
    for (tausync_status status = TAUSYNC_BUSY; status <= TAUSYNC_BAD_STATE; status++)
        CHECK(tausync_message(status) != tausync_message(1));
}
