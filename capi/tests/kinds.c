/* Packed DNA, the canonical and bitscan rules and chunks, against the answers of the Rust interface. */

#include "bare.h"
#include "tausync.h"

#include "fixture.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OK(call) CHECK((call) == TAUSYNC_OK)
#define IS_LISTED(array) (listed_count == COUNT(array) && !memcmp(listed, array, sizeof(array)))

static uint64_t memory[4 * sizeof TEXT], listed[sizeof TEXT];
static size_t listed_count;
static uint8_t packed[sizeof LETTERS / 4 + 1];

static void collect(void *context, uint64_t position) {
    CHECK(context == memory && listed_count < COUNT(listed));
    listed[listed_count++] = position;
}

static void scan(int flags, size_t chunk) {
    tausync_scanner *scanner;
    listed_count = 0;
    OK(tausync_scanner_init_with(memory, tausync_scanner_size(TAU), TAU, flags, &scanner));
    for (size_t at = 0; at < sizeof LETTERS; at += chunk) {
        size_t len = sizeof LETTERS - at < chunk ? sizeof LETTERS - at : chunk;
        if (flags & TAUSYNC_DNA) OK(tausync_dna_pack(LETTERS + at, len, packed, sizeof packed));
        OK(tausync_scanner_push(scanner, flags & TAUSYNC_DNA ? packed : LETTERS + at, len, collect,
                                memory));
    }
    CHECK(tausync_scanner_push(scanner, NULL, 1, collect, memory) == TAUSYNC_NULL);
    OK(tausync_scanner_finish(scanner, collect, memory));
    CHECK(tausync_scanner_flush(scanner, collect, memory) == TAUSYNC_BAD_OBJECT);
}

#ifdef SPECIALISED
/* For a build with the canonical scanner of packed DNA alone. */
void run_checks(void) {
    tausync_scanner *scanner;
    scan(TAUSYNC_DNA | TAUSYNC_CANONICAL, 1001);
    CHECK(IS_LISTED(CANONICAL));
    CHECK(tausync_scanner_init(memory, sizeof memory, TAU, &scanner) == TAUSYNC_BAD_ARGUMENT);
}
#else
static void dna(void) {
    size_t len = sizeof LETTERS, size = tausync_dna_size(len);
    tausync_scanner *scanner;
    tausync_index *index;
    uint64_t hash;
    uint8_t rule;
    int strand;
    CHECK(tausync_dna_pack("ACGN", 4, packed, 1) == TAUSYNC_BAD_ARGUMENT);
    CHECK(tausync_dna_pack(LETTERS, len, packed, size - 1) == TAUSYNC_NO_ROOM);
    CHECK(!tausync_dna_pack("acGT", 4, packed, 1) && packed[0] == 0xe4);
    OK(tausync_dna_pack(LETTERS, len, packed, size));

    OK(tausync_index_build_with(memory, tausync_index_size(len), packed, len, TAUSYNC_DNA, &index));
    OK(tausync_index_positions(index, TAU, TAUSYNC_THIN, listed, COUNT(listed), &listed_count, &rule));
    CHECK(IS_LISTED(DNA_THIN) && rule == 4);

    OK(tausync_canonical_key(packed, len, TAUSYNC_DNA, 100, TAU, &hash, &strand));
    CHECK(hash == HASH && strand == STRAND);
    OK(tausync_canonical_key(LETTERS + 100, 2 * TAU, 0, 0, TAU, &hash, &strand));
    CHECK(hash == HASH && strand == STRAND);
    CHECK(!tausync_canonical_key("GAATTC", 6, 0, 0, 3, &hash, &strand) && strand == 0);
    CHECK(tausync_canonical_key("GAATTC", 6, 0, 1, 3, &hash, &strand) == TAUSYNC_NOT_FOUND);

    CHECK(tausync_canonical_key(packed, len, 2, 0, 3, &hash, &strand) == TAUSYNC_BAD_ARGUMENT);
    CHECK(tausync_index_build_with(memory, 99999, packed, 9, 2, &index) == TAUSYNC_BAD_ARGUMENT);
    CHECK(tausync_scanner_init_with(memory, 999, TAU, 4, &scanner) == TAUSYNC_BAD_ARGUMENT);
}

static void chunks(size_t part) {
    size_t size = tausync_chunker_size(32, 128, 512);
    tausync_chunker *chunker;
    listed_count = 0;
    CHECK(tausync_chunker_size(65, 128, 512) == SIZE_MAX);
    CHECK(tausync_chunker_init(memory, size, 32, 128, 130, &chunker) == TAUSYNC_BAD_ARGUMENT);
    CHECK(tausync_chunker_init(memory, size - 1, 32, 128, 512, &chunker) == TAUSYNC_NO_ROOM);
    OK(tausync_chunker_init(memory, size, 32, 128, 512, &chunker));
    for (size_t at = 0; at < sizeof TEXT; at += part) {
        size_t len = sizeof TEXT - at < part ? sizeof TEXT - at : part;
        OK(tausync_chunker_push(chunker, TEXT + at, len, collect, memory));
    }
    CHECK(tausync_chunker_push(chunker, TEXT, 1, NULL, NULL) == TAUSYNC_NULL);
    CHECK(tausync_scanner_flush((void *)chunker, collect, NULL) == TAUSYNC_BAD_OBJECT);
    OK(tausync_chunker_finish(chunker, collect, memory));
    CHECK(IS_LISTED(ENDS));
    CHECK(tausync_chunker_finish(chunker, collect, memory) == TAUSYNC_BAD_OBJECT);
}

void run_checks(void) {
    static const size_t parts[] = {7, 1001, sizeof TEXT};
    for (size_t at = 0; at < COUNT(parts); at++) {
        scan(TAUSYNC_DNA, parts[at]);
        CHECK(IS_LISTED(DNA_SCANNED));
        scan(TAUSYNC_CANONICAL, parts[at]);
        CHECK(IS_LISTED(CANONICAL));
        scan(TAUSYNC_DNA | TAUSYNC_CANONICAL, parts[at]);
        CHECK(IS_LISTED(CANONICAL));
        scan(TAUSYNC_BITSCAN, parts[at]);
        CHECK(IS_LISTED(BITSCAN));
        scan(TAUSYNC_BITSCAN | TAUSYNC_DNA, parts[at]);
        CHECK(IS_LISTED(DNA_BITSCAN));
        scan(TAUSYNC_BITSCAN | TAUSYNC_CANONICAL, parts[at]);
        CHECK(IS_LISTED(BITSCAN_CANONICAL));
        scan(TAUSYNC_BITSCAN | TAUSYNC_CANONICAL | TAUSYNC_DNA, parts[at]);
        CHECK(IS_LISTED(BITSCAN_CANONICAL));
        chunks(parts[at]);
    }
    dna();
}
#endif
