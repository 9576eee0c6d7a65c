/* Every function against the answers of the Rust interface, and every refusal. */

#include "bare.h"
#include "tausync.h"

#include "fixture.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OK(call) CHECK((call) == TAUSYNC_OK)

static uint64_t memory[4 * sizeof TEXT], other[256], listed[sizeof TEXT];
static size_t listed_count;
static void *const odd = (char *)memory + 1;

static int is_listed(const uint64_t *expected, size_t count) {
    return listed_count == count && !memcmp(listed, expected, count * sizeof *expected);
}

static void collect(void *scanner, uint64_t position) {
    CHECK(tausync_scanner_flush(scanner, collect, scanner) == TAUSYNC_BAD_OBJECT);
    CHECK(listed_count < COUNT(listed));
    listed[listed_count++] = position;
}

static void scan_in_chunks(size_t chunk) {
    size_t size = tausync_scanner_size(TAU);
    unsigned char *after = (unsigned char *)memory + size;
    tausync_scanner *scanner;
    *after = 0x5a;
    listed_count = 0;
    OK(tausync_scanner_init(memory, size, TAU, &scanner));
    OK(tausync_scanner_push(scanner, NULL, 0, collect, scanner));
    for (size_t at = 0; at < sizeof TEXT; at += chunk) {
        size_t len = sizeof TEXT - at < chunk ? sizeof TEXT - at : chunk;
        OK(tausync_scanner_push(scanner, TEXT + at, len, collect, scanner));
        if (chunk == 100) {
            OK(tausync_scanner_flush(scanner, collect, scanner));
            CHECK(listed_count == COUNT(SCANNED) || SCANNED[listed_count] + 2 * TAU > at + len);
        }
    }
    OK(tausync_scanner_finish(scanner, collect, scanner));
    CHECK(is_listed(SCANNED, COUNT(SCANNED)) && *after == 0x5a);
    CHECK(tausync_scanner_push(scanner, TEXT, 1, collect, NULL) == TAUSYNC_BAD_OBJECT);
    CHECK(tausync_scanner_finish(scanner, collect, NULL) == TAUSYNC_BAD_OBJECT);
}

static void scanner_refusals(void) {
    size_t size = tausync_scanner_size(TAU);
    tausync_scanner *scanner = NULL;
    CHECK(tausync_scanner_size(SIZE_MAX / 2) == SIZE_MAX);
    CHECK(tausync_scanner_init(NULL, size, TAU, &scanner) == TAUSYNC_NULL);
    CHECK(tausync_scanner_init(memory, size, TAU, NULL) == TAUSYNC_NULL);
    CHECK(tausync_scanner_init(odd, size, TAU, &scanner) == TAUSYNC_MISALIGNED);
    CHECK(tausync_scanner_init(memory, SIZE_MAX, TAU, &scanner) == TAUSYNC_TOO_LARGE);
    CHECK(tausync_scanner_init(memory, size, SIZE_MAX, &scanner) == TAUSYNC_TOO_LARGE);
    CHECK(tausync_scanner_init(memory, size, 0, &scanner) == TAUSYNC_ZERO_TAU);
    for (size_t less = 0; less < size; less++)
        CHECK(tausync_scanner_init(memory, less, TAU, &scanner) == TAUSYNC_NO_ROOM);
    CHECK(!scanner);

    OK(tausync_scanner_init(memory, size, TAU, &scanner));
    CHECK(tausync_scanner_push(NULL, TEXT, 1, collect, NULL) == TAUSYNC_NULL);
    CHECK(tausync_scanner_push(scanner, NULL, 1, collect, NULL) == TAUSYNC_NULL);
    CHECK(tausync_scanner_push(scanner, TEXT, 1, NULL, NULL) == TAUSYNC_NULL);
    CHECK(tausync_scanner_push(scanner, TEXT, SIZE_MAX, collect, NULL) == TAUSYNC_TOO_LARGE);
    CHECK(tausync_scanner_flush(odd, collect, NULL) == TAUSYNC_MISALIGNED);
    CHECK(tausync_scanner_finish(scanner, NULL, NULL) == TAUSYNC_NULL);
    CHECK(tausync_scanner_flush(memcpy(other, memory, size), collect, NULL) == TAUSYNC_BAD_OBJECT);
    CHECK(tausync_set_rank((void *)scanner, 0, listed) == TAUSYNC_BAD_OBJECT);
    OK(tausync_scanner_finish(scanner, collect, NULL));
}

static uint8_t rule;

static tausync_status list(const tausync_index *index, size_t tau, int method, size_t capacity) {
    return tausync_index_positions(index, tau, method, listed, capacity, &listed_count, &rule);
}

static void index_answers(void) {
    size_t size = tausync_index_size(sizeof TEXT);
    tausync_index *index;
    CHECK(size <= sizeof memory);
    OK(tausync_index_build(memory, size, TEXT, sizeof TEXT, &index));
    OK(list(index, TAU, TAUSYNC_CLASSIC, COUNT(listed)));
    CHECK(is_listed(CLASSIC, COUNT(CLASSIC)) && rule == 1);
    listed[3] = 0;
    CHECK(list(index, TAU, TAUSYNC_THIN, 3) == TAUSYNC_NO_ROOM);
    CHECK(listed_count == COUNT(THIN) && listed[2] == THIN[2] && listed[3] == 0);
    OK(list(index, TAU, TAUSYNC_THIN, COUNT(THIN)));
    CHECK(is_listed(THIN, COUNT(THIN)) && rule == 4);
    OK(list(index, SIZE_MAX, TAUSYNC_THIN, 0));
    CHECK(listed_count == 0);

    OK(tausync_index_build(memory, tausync_index_size(0), NULL, 0, &index));
    OK(list(index, 1, TAUSYNC_THIN, 0));
}

static void index_refusals(void) {
    size_t size = tausync_index_size(sizeof TEXT), *count = &listed_count;
    tausync_index *index;
    CHECK(tausync_index_size(SIZE_MAX / 2) == SIZE_MAX);
    CHECK(tausync_index_build(NULL, size, TEXT, sizeof TEXT, &index) == TAUSYNC_NULL);
    CHECK(tausync_index_build(memory, size, NULL, sizeof TEXT, &index) == TAUSYNC_NULL);
    CHECK(tausync_index_build(memory, size, TEXT, sizeof TEXT, NULL) == TAUSYNC_NULL);
    CHECK(tausync_index_build(odd, size, TEXT, sizeof TEXT, &index) == TAUSYNC_MISALIGNED);
    CHECK(tausync_index_build(memory, size, TEXT, SIZE_MAX, &index) == TAUSYNC_TOO_LARGE);

    OK(tausync_index_build(memory, size, TEXT, sizeof TEXT, &index));
    CHECK(list(NULL, TAU, TAUSYNC_THIN, 0) == TAUSYNC_NULL);
    CHECK(list(index, 0, TAUSYNC_THIN, 0) == TAUSYNC_ZERO_TAU);
    CHECK(list(index, TAU, 2, 0) == TAUSYNC_BAD_ARGUMENT);
    CHECK(list(index, TAU, TAUSYNC_THIN, SIZE_MAX / 4) == TAUSYNC_TOO_LARGE);
    CHECK(tausync_index_positions(index, TAU, 0, NULL, 1, count, &rule) == TAUSYNC_NULL);
    CHECK(tausync_index_positions(index, TAU, 0, odd, 1, count, &rule) == TAUSYNC_MISALIGNED);
    CHECK(tausync_index_positions(index, TAU, 0, listed, 1, NULL, &rule) == TAUSYNC_NULL);
    CHECK(tausync_index_positions(index, TAU, 0, listed, 1, count, NULL) == TAUSYNC_NULL);

    /* A build that fails has overwritten the index before it. */
    CHECK(tausync_index_build(memory, sizeof TEXT, TEXT, sizeof TEXT, &index) == TAUSYNC_NO_ROOM);
    CHECK(list(index, TAU, TAUSYNC_THIN, 0) == TAUSYNC_BAD_OBJECT);
}

static void set_answers(const tausync_set *set, const uint64_t *members, size_t count) {
    tausync_set_info info;
    uint64_t answer;
    OK(tausync_set_describe(set, &info));
    CHECK(info.count == count && info.text_len == sizeof TEXT && info.digest == DIGEST);
    for (uint64_t position = 0, rank = 0; position <= sizeof TEXT; position++) {
        CHECK(!tausync_set_rank(set, position, &answer) && answer == rank);
        tausync_status status = tausync_set_succ(set, position, &answer);
        CHECK(rank < count ? !status && answer == members[rank] : status == TAUSYNC_NOT_FOUND);
        if (rank < count && members[rank] == position)
            CHECK(!tausync_set_select(set, rank++, &answer) && answer == position);
        status = tausync_set_pred(set, position, &answer);
        CHECK(rank ? !status && answer == members[rank - 1] : status == TAUSYNC_NOT_FOUND);
    }
    CHECK(tausync_set_select(set, count, &answer) == TAUSYNC_NOT_FOUND);
    CHECK(tausync_set_select(NULL, 0, &answer) == TAUSYNC_NULL);
    CHECK(tausync_set_rank(set, 0, NULL) == TAUSYNC_NULL);
    CHECK(tausync_set_pred(set, 0, odd) == TAUSYNC_MISALIGNED);
}

static void file_answers(void) {
    size_t size = tausync_set_size();
    tausync_file *file;
    tausync_file_info about;
    tausync_set *set;
    tausync_set_info info;
    const void *unaligned = memcpy((char *)listed + 1, TSY, sizeof TSY);
    OK(tausync_file_open(memory, tausync_file_size(), unaligned, sizeof TSY, &file));
    OK(tausync_file_describe(file, &about));
    CHECK(about.tau == TAU && about.records == 2 && about.input == 0);

    CHECK(tausync_file_next(file, other, size - 1, &set) == TAUSYNC_NO_ROOM);
    OK(tausync_file_next(file, other, size, &set));
    set_answers(set, SCANNED, COUNT(SCANNED));
    OK(tausync_file_next(file, other, size, &set));
    CHECK(tausync_file_next(file, other, size, &set) == TAUSYNC_NOT_FOUND);
    set_answers(set, THIN, COUNT(THIN));

    CHECK(tausync_file_find(file, "sec", 3, other, size, &set) == TAUSYNC_NOT_FOUND);
    CHECK(tausync_file_find(file, NULL, 3, other, size, &set) == TAUSYNC_NULL);
    OK(tausync_file_find(file, "second", 6, other, size, &set));
    OK(tausync_set_describe(set, &info));
    CHECK(info.name_len == 6 && !memcmp(info.name, "second", 6) && info.rule == 4);
    OK(tausync_file_find(file, NULL, 0, other, size, &set));
    OK(tausync_set_describe(set, &info));
    CHECK(info.name_len == 0 && info.rule == 7);

    uint64_t digest;
    CHECK(!tausync_digest(TEXT, sizeof TEXT, &digest) && digest == DIGEST);
    CHECK(tausync_digest(NULL, 1, &digest) == TAUSYNC_NULL);
}

static void file_refusals(void) {
    size_t size = tausync_file_size();
    tausync_file *file;
    CHECK(tausync_file_open(memory, size - 1, TSY, sizeof TSY, &file) == TAUSYNC_NO_ROOM);
    CHECK(tausync_file_open(memory, size, NULL, sizeof TSY, &file) == TAUSYNC_NULL);
    CHECK(tausync_file_open(memory, size, TEXT, sizeof TEXT, &file) == TAUSYNC_NOT_TSY);
    for (size_t len = 1; len < sizeof TSY; len++)
        CHECK(tausync_file_open(memory, size, TSY, len, &file) == TAUSYNC_DAMAGED);
    unsigned char *copy = memcpy(listed, TSY, sizeof TSY);
    copy[sizeof TSY / 2] ^= 1;
    CHECK(tausync_file_open(memory, size, copy, sizeof TSY, &file) == TAUSYNC_DAMAGED);
    copy[9] = 0xff; /* the high byte of the version */
    CHECK(tausync_file_open(memory, size, copy, sizeof TSY, &file) == TAUSYNC_NEWER_FILE);
}

static void messages(void) {
    const char *unknown = tausync_message(1);
    CHECK(unknown && tausync_message(TAUSYNC_NEWER_FILE - 1) == unknown);
    for (tausync_status status = TAUSYNC_NEWER_FILE; status <= TAUSYNC_OK; status++)
        CHECK(tausync_message(status) != unknown && *tausync_message(status));
}

void run_checks(void) {
    static const size_t chunks[] = {1, 7, 100, 1000, sizeof TEXT};
    CHECK(tausync_align() == _Alignof(uint64_t));
    for (size_t at = 0; at < COUNT(chunks); at++) scan_in_chunks(chunks[at]);
    scanner_refusals();
    index_answers();
    index_refusals();
    file_answers();
    file_refusals();
    messages();
}
