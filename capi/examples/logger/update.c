/*
 * The logger's update. In QEMU, the file update.tsp stands for the radio, and an array for the spare
 * slot, which ends up in spare.bin. ../update.c shows the pages and erases of a real flash.
 */

#include "update.h"

#include <stdio.h>
#include <string.h>

#include "tausync.h"

enum { SLOT_SIZE = 256 << 10, PACKET_SIZE = 51 };

extern const unsigned char running[];
static unsigned char spare[SLOT_SIZE];

/* All that the patcher needs, for patches that were made with --ram 4K. */
static uint64_t memory[4096 / sizeof(uint64_t)];

static int read_slot(void *slot, uint64_t position, void *bytes, size_t len) {
    memcpy(bytes, (const unsigned char *)slot + position, len);
    return 0;
}

static int write_spare(void *slot, uint64_t position, const void *bytes, size_t len) {
    (void)slot;
    memcpy(spare + position, bytes, len);
    return 0;
}

static uint32_t half_at(uint32_t position) { return running[position] | (uint32_t)running[position + 1] << 8; }

/* An MCUboot image is its header, its program, any protected values, and the values with the signature. */
static uint32_t running_len(void) {
    uint32_t values = half_at(8) + (half_at(12) | half_at(14) << 16) + half_at(10);
    return values + half_at(values + 2);
}

static tausync_status apply(FILE *radio, tausync_patch_info *info) {
    const tausync_storage storage = {(void *)running, SLOT_SIZE, SLOT_SIZE, read_slot, write_spare};
    tausync_patcher *patcher;
    tausync_status status = tausync_patcher_init(memory, sizeof memory, &patcher);
    unsigned char packet[PACKET_SIZE];
    for (size_t len; !status && (len = fread(packet, 1, sizeof packet, radio));)
        status = tausync_patcher_push(patcher, &storage, packet, len);
    if (!status) status = tausync_patcher_finish_with_info(patcher, &storage, info);
    return status ? status : tausync_patch_check_new(info, read_slot, spare);
}

int update(void) {
    /* A device would send this to its server, which picks the patch with that old digest. */
    uint64_t digest;
    if (tausync_image_digest(running_len(), read_slot, (void *)running, &digest)) return 1;
    printf("running %08lx%08lx\n", (unsigned long)(digest >> 32), (unsigned long)(uint32_t)digest);

    FILE *radio = fopen("update.tsp", "rb");
    if (!radio) return 0;
    tausync_patch_info info;
    tausync_status status = apply(radio, &info);
    fclose(radio);
    if (status) {
        printf("the update has failed with status %d\n", status);
        return 1;
    }
    FILE *out = fopen("spare.bin", "wb");
    return !out || fwrite(spare, 1, (size_t)info.new_len, out) != info.new_len || fclose(out);
}
