/*
 * An update within one slot. Three arrays stand for the areas of a NOR flash, whose power keeps failing.
 * Usage: one_slot OLD PATCH NEW, for a patch that was made with --ram 4K --slot 1M --sector 1K.
 */

#include <stdio.h>
#include <string.h>

#include "tausync.h"

enum { RAM = 4096, SLOT_SIZE = 1 << 20, PATCH_SIZE = 1 << 18, SECTOR_SIZE = 1024, PAGE_SIZE = 32 };

/* ---- Stand-ins for your flash driver. ---- */

static unsigned char slot[SLOT_SIZE], patch[PATCH_SIZE], journal[2 * RAM];
static unsigned char *const areas[] = {
    [TAUSYNC_AREA_SLOT] = slot, [TAUSYNC_AREA_PATCH] = patch, [TAUSYNC_AREA_JOURNAL] = journal,
};
static long writes_until_cut = -1;

static int flash_read(void *context, uint32_t area, size_t offset, void *bytes, size_t len) {
    (void)context;
    memcpy(bytes, areas[area] + offset, len);
    return 0;
}

static int flash_write(void *context, uint32_t area, size_t offset, const void *bytes, size_t len) {
    (void)context;
    int is_cut = writes_until_cut-- == 0;
    memcpy(areas[area] + offset, bytes, is_cut ? len / 2 : len);
    return is_cut;
}

static int flash_erase(void *context, uint32_t area, size_t offset, size_t len) {
    (void)context;
    memset(areas[area] + offset, 0xff, len);
    return 0;
}

/* ---- The application and the bootloader each have these two. ---- */

static const tausync_flash flash = {
    .slot_size = sizeof slot, .slot_sector = SECTOR_SIZE,
    .journal_size = sizeof journal, .journal_sector = SECTOR_SIZE,
    .page_size = PAGE_SIZE,
    .read = flash_read, .write = flash_write, .erase = flash_erase,
};
static uint64_t memory[(RAM + PAGE_SIZE + TAUSYNC_UPDATER_EXTRA) / sizeof(uint64_t)];

/* ---- The application, once it has stored a patch. ---- */

static void hash_new_bytes(void *hash, const void *bytes, size_t len) {
    (void)hash, (void)bytes, (void)len; /* Feed your SHA-256 here. */
}

static tausync_status approve(tausync_patch_info *info) {
    tausync_updater *updater;
    tausync_status status = tausync_updater_init(memory, sizeof memory, &flash, &updater);
    if (!status) status = tausync_updater_check(updater, sizeof patch, hash_new_bytes, NULL, info);
    /* Check the signature of that hash here. Nothing is written yet. */
    if (!status) status = tausync_updater_begin(updater);
    return status; /* On success, reset. */
}

/* ---- The bootloader, at every reset. It starts the slot only on success. ---- */

static tausync_status boot(void) {
    tausync_updater *updater;
    int is_under_way = 0, is_new;
    tausync_status status = tausync_updater_init(memory, sizeof memory, &flash, &updater);
    if (!status) status = tausync_updater_is_under_way(updater, &is_under_way);
    if (!status && is_under_way) status = tausync_updater_resume(updater, &is_new);
    return status;
}

int main(int argc, char **argv) {
    FILE *old = argc == 4 ? fopen(argv[1], "rb") : NULL, *radio = old ? fopen(argv[2], "rb") : NULL;
    if (!radio || !fread(slot, 1, sizeof slot, old) || !fread(patch, 1, sizeof patch, radio)) {
        fputs("usage: one_slot OLD PATCH NEW, where OLD and PATCH can be read\n", stderr);
        return 2;
    }
    tausync_patch_info info;
    tausync_status status = approve(&info);
    for (long cuts = 0; !status; cuts++) {
        writes_until_cut = 100 + 50 * cuts;
        if ((status = boot()) != TAUSYNC_STORAGE_FAILED) {
            printf("%ld power cuts\n", cuts);
            break;
        }
        status = TAUSYNC_OK;
    }
    if (status) {
        fprintf(stderr, "%s\n", tausync_message(status));
        return 1;
    }
    FILE *out = fopen(argv[3], "wb");
    if (!out || fwrite(slot, 1, info.new_len, out) != info.new_len || fclose(out)) {
        perror(argv[3]);
        return 2;
    }
    return 0;
}
