/*
 * Prints the speed of the C library's scanner on chrX.acgt, in symbols a second. It is linked with
 * the build for kernels, which uses no vector register.
 *
 * Usage: kernel DIR TAU [bitscan]
 */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "tausync.h"

static void require(int holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "kernel: cannot %s\n", what);
    exit(2);
}

static void append(void *end, uint64_t position) { *(*(uint32_t **)end)++ = (uint32_t)position; }

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int count, char **arguments) {
    require(count >= 3 && chdir(arguments[1]) == 0, "enter the folder of texts");
    FILE *file = fopen("chrX.acgt", "rb");
    require(file && fseek(file, 0, SEEK_END) == 0, "open chrX.acgt");
    size_t len = (size_t)ftell(file), tau = strtoul(arguments[2], NULL, 10);
    int flags = count > 3 ? TAUSYNC_BITSCAN : 0;
    size_t size = tausync_scanner_size(tau);
    void *text = malloc(len), *memory = malloc(size);
    uint32_t *list = calloc(len, sizeof *list);
    rewind(file);
    require(text && memory && list && fread(text, 1, len, file) == len, "read chrX.acgt");

    double best = 0;
    for (int round = 0; round < 2; round++) {
        tausync_scanner *scanner;
        uint32_t *end = list;
        double start = now();
        require(tausync_scanner_init_with(memory, size, tau, flags, &scanner) == TAUSYNC_OK &&
                    tausync_scanner_push(scanner, text, len, append, &end) == TAUSYNC_OK &&
                    tausync_scanner_finish(scanner, append, &end) == TAUSYNC_OK,
                "scan");
        double speed = (double)len / (now() - start);
        if (speed > best) best = speed;
    }
    printf("%f\n", best);
}
