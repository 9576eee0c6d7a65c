/*
 * Applies the file `patch` to the file `old` on a Cortex-M, and prints the instructions for a byte of
 * the new image, and the peak stack. QEMU must count instructions: -icount shift=0.
 */

#include <stdio.h>
#include <string.h>

#include "tausync.h"

enum { PACKET = 51, KNOWN = 1000000, STACK = 2048, PAINT = 0xcc };

static unsigned char old[1 << 20], patch[1 << 20], new[1 << 20];
static uint64_t memory[4096 / sizeof(uint64_t)];

/* The control, reload and current value of SysTick, which counts down through 24 bits. */
static volatile uint32_t *const timer = (volatile uint32_t *)0xe000e010;

static uint32_t ticks_since(uint32_t start) { return (start - timer[2]) & 0xffffff; }

static size_t load(const char *name, unsigned char *bytes, size_t room) {
    FILE *file = fopen(name, "rb");
    return file ? fread(bytes, 1, room, file) : 0;
}

static int read_old(void *context, uint64_t position, void *bytes, size_t len) {
    (void)context;
    memcpy(bytes, old + position, len);
    return 0;
}

static int write_new(void *context, uint64_t position, const void *bytes, size_t len) {
    (void)context;
    memcpy(new + position, bytes, len);
    return 0;
}

int main(void) {
    const tausync_storage storage = {NULL, load("old", old, sizeof old), sizeof new, read_old, write_new};
    size_t len = load("patch", patch, sizeof patch);
    tausync_patcher *patcher;
    tausync_patch_info info;

    timer[1] = 0xffffff;
    timer[0] = 5;
    uint32_t rounds = KNOWN / 2, start = timer[2];
    __asm__ volatile("1: subs %0, #1; bne 1b" : "+l"(rounds) : : "cc");
    uint32_t known = ticks_since(start);

    volatile unsigned char *stack;
    __asm__ volatile("mov %0, sp" : "=r"(stack));
    for (int depth = 1; depth <= STACK; depth++) stack[-depth] = PAINT;

    start = timer[2];
    tausync_status status = tausync_patcher_init(memory, sizeof memory, &patcher);
    for (size_t at = 0; at < len && !status; at += PACKET)
        status = tausync_patcher_push(patcher, &storage, patch + at, len - at < PACKET ? len - at : PACKET);
    if (!status) status = tausync_patcher_finish_with_info(patcher, &storage, &info);
    uint64_t instructions = (uint64_t)ticks_since(start) * KNOWN / known;

    int depth = STACK;
    while (stack[-depth] == PAINT) depth--;
    if (status) return printf("status %d\n", status), 1;
    printf("%lu %d\n", (unsigned long)((instructions + info.new_len / 2) / info.new_len), depth);
    return 0;
}
