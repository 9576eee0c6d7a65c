/*
 * Scans a file, indexes it, and asks its stored set a question.
 *
 *     cc -I capi/include capi/examples/example.c capi/target/release/libtausync.a -o example
 *     ./example TEXT TEXT.tsy
 */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "tausync.h"

static void check(tausync_status status) {
    if (status != TAUSYNC_OK) {
        fprintf(stderr, "example: %s\n", tausync_message(status));
        exit(1);
    }
}

/* Everything is freed when the program ends. */
static void *allocate(size_t size) {
    void *memory = malloc(size ? size : 1);
    if (!memory) {
        perror("example");
        exit(1);
    }
    return memory;
}

static unsigned char *read_file(const char *path, size_t *len) {
    FILE *file = fopen(path, "rb");
    long end;
    if (!file || fseek(file, 0, SEEK_END) || (end = ftell(file)) < 0 || fseek(file, 0, SEEK_SET)) {
        perror(path);
        exit(1);
    }
    unsigned char *bytes = allocate((size_t)end);
    *len = fread(bytes, 1, (size_t)end, file);
    if (ferror(file) || fclose(file)) {
        perror(path);
        exit(1);
    }
    return bytes;
}

static void count_position(void *count, uint64_t position) {
    (void)position;
    ++*(size_t *)count;
}

static void scan(const unsigned char *text, size_t len, size_t tau) {
    size_t size = tausync_scanner_size(tau), count = 0;
    tausync_scanner *scanner;
    check(tausync_scanner_init(allocate(size), size, tau, &scanner));
    for (size_t at = 0; at < len; at += 4096) {
        size_t chunk = len - at < 4096 ? len - at : 4096;
        check(tausync_scanner_push(scanner, text + at, chunk, count_position, &count));
    }
    check(tausync_scanner_finish(scanner, count_position, &count));
    printf("scan, tau %zu: %zu positions\n", tau, count);
}

static void list(const tausync_index *index, size_t tau) {
    size_t count;
    uint8_t rule;
    tausync_status status = tausync_index_positions(index, tau, TAUSYNC_THIN, NULL, 0, &count, &rule);
    if (status != TAUSYNC_NO_ROOM) {
        check(status);
        printf("index, tau %zu: no positions\n", tau);
        return;
    }
    uint64_t *positions = allocate(count * sizeof *positions);
    check(tausync_index_positions(index, tau, TAUSYNC_THIN, positions, count, &count, &rule));
    printf("index, tau %zu: %zu positions, from %" PRIu64 "\n", tau, count, positions[0]);
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: example TEXT TEXT.tsy\n", stderr);
        return 2;
    }
    size_t len, stored_len, size;
    const unsigned char *text = read_file(argv[1], &len), *stored = read_file(argv[2], &stored_len);

    tausync_file *file;
    tausync_file_info info;
    size = tausync_file_size();
    check(tausync_file_open(allocate(size), size, stored, stored_len, &file));
    check(tausync_file_describe(file, &info));
    size_t tau = (size_t)info.tau;

    scan(text, len, tau);

    tausync_index *index;
    size = tausync_index_size(len);
    check(tausync_index_build(allocate(size), size, text, len, &index));
    list(index, tau);
    list(index, 4 * tau);

    tausync_set *set;
    uint64_t middle = len / 2, rank, next;
    size = tausync_set_size();
    check(tausync_file_next(file, allocate(size), size, &set));
    check(tausync_set_rank(set, middle, &rank));
    check(tausync_set_select(set, rank, &next));
    printf("stored: %" PRIu64 " members lie below %" PRIu64 "; the next is %" PRIu64 "\n", rank,
           middle, next);
    return 0;
}
