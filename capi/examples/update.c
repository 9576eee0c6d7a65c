/*
 * An A/B update. Two arrays stand for the slots of a NOR flash, and a file for the radio.
 * Usage: update OLD PATCH NEW [STUCK], where STUCK is the position of a byte that stays erased.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tausync.h"

enum { SLOT_SIZE = 1 << 20, SECTOR_SIZE = 4096, PAGE_SIZE = 256, PACKET_SIZE = 51 };

/* ---- Stand-ins for your flash driver and your bootloader. ---- */

static unsigned char slots[2][SLOT_SIZE];
static int active, is_confirmed;
static size_t stuck = SLOT_SIZE;

static int flash_erase_sector(int slot, size_t start) {
    /* Until the running image is confirmed, the spare slot holds the way back. */
    if (!is_confirmed) return -1;
    memset(slots[slot] + start, 0xff, SECTOR_SIZE);
    return 0;
}

static int flash_program_page(int slot, size_t start, const unsigned char *page) {
    for (size_t at = 0; at < PAGE_SIZE; at++)
        if (start + at != stuck) slots[slot][start + at] &= page[at];
    return 0;
}

/* With MCUboot, this is boot_set_confirmed(). */
static int confirm_running_image(void) {
    is_confirmed = 1;
    return 0;
}

/* ---- The update. ---- */

/* All that the patcher needs, for patches that were made with --ram 4K. */
static uint64_t memory[4096 / sizeof(uint64_t)];

/* The bytes of the new image that wait for the rest of their page. */
struct page {
    size_t start, len;
    unsigned char bytes[PAGE_SIZE];
};

static int flush(struct page *page) {
    if (!page->len) return 0;
    memset(page->bytes + page->len, 0xff, PAGE_SIZE - page->len);
    if (page->start % SECTOR_SIZE == 0 && flash_erase_sector(!active, page->start)) return -1;
    if (flash_program_page(!active, page->start, page->bytes)) return -1;
    page->start += PAGE_SIZE;
    page->len = 0;
    return 0;
}

static int write_new(void *context, uint64_t position, const void *bytes, size_t len) {
    struct page *page = context;
    (void)position; /* The bytes come in order. */
    for (size_t at = 0; at < len; at++) {
        page->bytes[page->len++] = ((const unsigned char *)bytes)[at];
        if (page->len == PAGE_SIZE && flush(page)) return -1;
    }
    return 0;
}

static int read_old(void *context, uint64_t position, void *bytes, size_t len) {
    (void)context;
    memcpy(bytes, slots[active] + position, len);
    return 0;
}

static int read_new(void *context, uint64_t position, void *bytes, size_t len) {
    (void)context;
    memcpy(bytes, slots[!active] + position, len);
    return 0;
}

static tausync_status update(FILE *radio, tausync_patch_info *info) {
    if (confirm_running_image()) return TAUSYNC_STORAGE_FAILED;

    struct page page = {0};
    const tausync_storage storage = {&page, SLOT_SIZE, SLOT_SIZE, read_old, write_new};
    tausync_patcher *patcher;
    tausync_status status = tausync_patcher_init(memory, sizeof memory, &patcher);
    unsigned char packet[PACKET_SIZE];
    for (size_t len; !status && (len = fread(packet, 1, sizeof packet, radio));)
        status = tausync_patcher_push(patcher, &storage, packet, len);
    if (!status) status = tausync_patcher_finish_with_info(patcher, &storage, info);

    /* The last page is still in RAM. Write it, and then see what the flash has really stored. */
    if (!status && flush(&page)) status = TAUSYNC_STORAGE_FAILED;
    if (!status) status = tausync_patch_check_new(info, read_new, NULL);

    /* Until here the device would boot the old image. A bootloader checks the signature now. */
    if (!status) active = !active;
    return status;
}

int main(int argc, char **argv) {
    FILE *old = argc == 4 || argc == 5 ? fopen(argv[1], "rb") : NULL;
    FILE *radio = old ? fopen(argv[2], "rb") : NULL;
    if (!radio || !fread(slots[active], 1, SLOT_SIZE, old)) {
        fputs("usage: update OLD PATCH NEW [STUCK], where OLD and PATCH can be read\n", stderr);
        return 2;
    }
    if (argc == 5) stuck = strtoul(argv[4], NULL, 0);
    tausync_patch_info info;
    tausync_status status = update(radio, &info);
    if (status) {
        fprintf(stderr, "%s\n", tausync_message(status));
        return 1;
    }
    FILE *out = fopen(argv[3], "wb");
    if (!out || fwrite(slots[active], 1, info.new_len, out) != info.new_len || fclose(out)) {
        perror(argv[3]);
        return 2;
    }
    return 0;
}
