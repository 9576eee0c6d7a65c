/*
 * Memory that sufficed in release 0.1.0 still does. The numbers are what that release gave on
 * x86-64, where a build with vectors has larger objects and batches.
 */

#include "bare.h"
#include "tausync.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))

static uint64_t memory[1 << 16];

static void scanner_sizes(void) {
    for (size_t tau = 1; tau <= 5000; tau++) {
        size_t released = (VECTORS ? 64 : 56) + (3 * tau + 15) / 8 * 8;
        tausync_scanner *scanner;
        CHECK(tausync_scanner_size(tau) <= released);
        CHECK(tausync_scanner_init(memory, released, tau, &scanner) == TAUSYNC_OK);
    }
    CHECK(tausync_scanner_size(SIZE_MAX / 32) != SIZE_MAX);
}

static void index_sizes(void) {
    /* For the text below: what was promised, and the least that was accepted. */
    static const struct {
        size_t len, promised[2], accepted[2];
    } released[] = {
        {0, {45952, 49800}, {45808, 47736}},
        {100, {47016, 50864}, {46672, 48600}},
        {1000, {56912, 60760}, {54768, 56696}},
        {20000, {341936, 341944}, {225776, 227704}},
    };
    static uint8_t text[20000];
    for (uint32_t at = 0, state = 1; at < sizeof text; at++)
        text[at] = (state = state * 1664525 + 1013904223) >> 24;
    for (size_t row = 0; row < sizeof released / sizeof *released; row++) {
        size_t len = released[row].len, size = released[row].accepted[VECTORS];
        tausync_index *index;
        CHECK(tausync_index_size(len) <= released[row].promised[VECTORS]);
        CHECK(tausync_index_build(memory, released[row].promised[VECTORS], text, len, &index) ==
              TAUSYNC_OK);
        CHECK(tausync_index_build(memory, size, text, len, &index) == TAUSYNC_OK);
    }
}

void run_checks(void) {
    scanner_sizes();
    index_sizes();
    CHECK(tausync_file_size() <= 72 && tausync_set_size() <= 216);
}
