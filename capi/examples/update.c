/*
 * An A/B update. Two arrays stand for the slots of a flash, and a file for the radio.
 * Usage: update OLD PATCH NEW
 */

#include <stdio.h>
#include <string.h>

#include "tausync.h"

enum { SLOT_SIZE = 1 << 20, PACKET_SIZE = 51 };

static unsigned char slots[2][SLOT_SIZE];
static int active;
static size_t written;

/* All that the patcher needs, for patches that were made with --ram 4K. */
static uint64_t memory[4096 / sizeof(uint64_t)];

static int read_old(void *context, uint64_t position, void *bytes, size_t len) {
    (void)context;
    memcpy(bytes, slots[active] + position, len);
    return 0;
}

/* On a real flash, this gathers a page, erases its sector if it is the first there, and programs it. */
static int write_new(void *context, uint64_t position, const void *bytes, size_t len) {
    (void)context;
    memcpy(slots[!active] + position, bytes, len);
    written = position + len;
    return 0;
}

static tausync_status update(FILE *radio) {
    const tausync_storage storage = {NULL, SLOT_SIZE, SLOT_SIZE, read_old, write_new};
    tausync_patcher *patcher;
    tausync_status status = tausync_patcher_init(memory, sizeof memory, &patcher);
    unsigned char packet[PACKET_SIZE];
    for (size_t len; !status && (len = fread(packet, 1, sizeof packet, radio));)
        status = tausync_patcher_push(patcher, &storage, packet, len);
    if (!status) status = tausync_patcher_finish(patcher, &storage);
    /* Until here the device would boot the old image. A bootloader checks the signature now. */
    if (!status) active = !active;
    return status;
}

int main(int argc, char **argv) {
    FILE *old = argc == 4 ? fopen(argv[1], "rb") : NULL, *radio = old ? fopen(argv[2], "rb") : NULL;
    if (!radio || !fread(slots[active], 1, SLOT_SIZE, old)) {
        fputs("usage: update OLD PATCH NEW, where OLD and PATCH can be read\n", stderr);
        return 2;
    }
    tausync_status status = update(radio);
    if (status) {
        fprintf(stderr, "%s\n", tausync_message(status));
        return 1;
    }
    FILE *out = fopen(argv[3], "wb");
    if (!out || fwrite(slots[active], 1, written, out) != written || fclose(out)) {
        perror(argv[3]);
        return 2;
    }
    return 0;
}
