/*
 * What the files of the C99 patcher share. A program includes only tausync.h.
 *
 * The names are those of the two specifications: docs/tsp.md for a patch, and docs/tsp-resume.md for
 * a saved state and the journal. Images are under 1 GiB, so every position has 32 bits.
 */

#ifndef TAUSYNC_PRIVATE_H
#define TAUSYNC_PRIVATE_H

#include <stdbool.h>

#include "tausync.h"

/* Define those of the instruction sets that you need, or TAUSYNC_WITH_NO_ISA. The default is all. */
#if !defined TAUSYNC_WITH_THUMB2 && !defined TAUSYNC_WITH_RISCV && !defined TAUSYNC_WITH_AARCH64 && \
    !defined TAUSYNC_WITH_X86_64 && !defined TAUSYNC_WITH_NO_ISA
#define TAUSYNC_WITH_THUMB2
#define TAUSYNC_WITH_RISCV
#define TAUSYNC_WITH_AARCH64
#define TAUSYNC_WITH_X86_64
#endif

#ifdef __GNUC__
/* An object lies in the caller's array, which has another type. */
#define MAY_ALIAS __attribute__((may_alias))
#define INLINE static inline __attribute__((always_inline))
#define OUT_OF_LINE static __attribute__((noinline))
#else
#define MAY_ALIAS
#define INLINE static inline
#define OUT_OF_LINE static
#endif

#define STATIC_ASSERT(name, condition) typedef char name[(condition) ? 1 : -1]

enum {
    LEAST_RAM = 2048,
    /* The part of a patch's RAM that is set aside for struct tausync_patcher. */
    OWN_RAM = 768,
    /* The most bytes of a patch that are decoded between two looks at the input. */
    BURST = 80,
    RING = 128,
    STRIP = 32,
    /* A reference may lie across the end of a strip. */
    LONGEST_STRIP = STRIP + 3,
    /* The old bytes that can be seen before a place, and from it on. */
    BEHIND = 4,
    AHEAD = 32,
    /* No write goes across a multiple of this, so some write ends at the end of each sector. */
    PIECE = 256,
    /* The most bytes in one read or write. */
    LONGEST = 128,
    /* In the header's flags, above the instruction set. */
    BIG_ENDIAN_FLAG = 8
};

#define LEAST_RANGE (UINT32_C(1) << 24)

enum stage { STAGE_HEADER, STAGE_CHECKING_OLD, STAGE_CHECKING_NEW, STAGE_BODY, STAGE_ENDED };

/* What comes next in the body. A saved state has one from PHASE_STEP to PHASE_SKIP, by its number. */
enum phase {
    PHASE_MAP,
    PHASE_STEP,
    PHASE_LITERAL,
    PHASE_STORED,
    PHASE_FILL,
    PHASE_STRIP,
    PHASE_SKIP,
    PHASE_IN_STRIP
};

/* What a bounded piece of work has led to, unless that is a negative status. */
enum turn {
    TURN_WORKING,
    /* The ring needs bytes, and has room for at least RING - BURST. */
    TURN_HUNGRY,
    TURN_DONE,
    /* The old image has proved right, and the body comes next. */
    TURN_STARTED,
    /* The buffer starts with bytes to write. */
    TURN_READY
};

enum { TOPICS = 9, MOST_CONTEXTS = 6, SLOTS = 8, SHIFTS = 8 };

/* XXH64 of some bytes, whose number the caller keeps. */
struct MAY_ALIAS tausync_hash {
    uint64_t lanes[4];
    uint8_t tail[32];
};

/* A reference in a strip. */
struct MAY_ALIAS tausync_guess {
    uint8_t at, form;
    /* Bits 8 to 23 of its old target. */
    uint16_t page;
    uint32_t word;
};

/* All zeros is a patcher that awaits a header. Busy fields come first: that takes shorter instructions. */
struct MAY_ALIAS tausync_patcher {
    uintptr_t seal;
    uint8_t stage, phase, version, flags;
    /* The bytes in the ring that are not decoded. */
    uint8_t unread;
    bool is_damaged;
    /* The kind of the last step, and the byte that it repeats. */
    uint8_t kind, filler;

    /* The strip: its length, the next byte, the number of guesses, and the next one. */
    uint8_t len, at, guess_count, next_guess;
    /* Whether it has misses, and whether the first is still to come. */
    bool is_changed, awaits_miss;

    /* The CRC of the `read` bytes. */
    uint16_t crc;
    /* The entries of the shift map: all, and those that are decoded. */
    uint16_t entries, known_entries;
    uint32_t range, code, read;

    /* The contexts of the next symbol. */
    uint32_t contexts[MOST_CONTEXTS];
    /* The histories S, M, R and C. */
    uint32_t strips, misses, references, correction;

    /* The bytes of the new image that are stored, and those after them in the buffer. While the old
       image is checked, `written` counts its bytes. */
    uint32_t written, held;
    /* What is left of a skip, or of a step that is no block. */
    uint32_t left;
    /* The block: where it starts in the old image, where its rest does, its end and its shift. */
    uint32_t start, from, end, shift;
    uint32_t last_bytes, load_address;

    /* The memory starts with the buffer. The map and the weights have their lowest bytes first. */
    uint8_t *buffer, *map, *weights;
    /* The weights at which a group can start. */
    uint32_t group_starts;
    /* The greatest RAM of a patch that fits the memory. */
    uint32_t capacity;
    const tausync_storage *storage;
    tausync_patch_info info;

    /* For each topic, 65535 - heat. */
    uint16_t cooling[TOPICS];
    /* The kept instructions: each as its word and its address. */
    uint32_t kept[SLOTS][2];
    /* For RISC-V, the address of the second half of the last long instruction. */
    uint32_t inside;
    uint32_t shifts[SHIFTS];
    /* The difference of the last miss at each old position, modulo 32. */
    uint8_t differences[STRIP];
    struct tausync_guess guesses[STRIP / 4];
    /* The strip's old bytes, from BEHIND on. Outside the image it has zeros. */
    uint8_t window[BEHIND + STRIP + AHEAD];
    /* Byte n of the patch is at n % RING. */
    uint8_t ring[RING];
    struct tausync_hash hash;

    /* What a saved state starts with. */
    uint32_t magic, state_version;
    uint64_t checksum;
};

STATIC_ASSERT(tausync_patcher_fits, sizeof(struct tausync_patcher) <= OWN_RAM);

INLINE uint32_t least(uint32_t a, uint32_t b) { return a < b ? a : b; }

INLINE uint32_t get16(const uint8_t *bytes) { return bytes[0] | (uint32_t)bytes[1] << 8; }

INLINE uint32_t get32(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

INLINE uint64_t get64(const uint8_t *bytes) { return get32(bytes) | (uint64_t)get32(bytes + 4) << 32; }

INLINE void put32(uint8_t *bytes, uint32_t value) {
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
    bytes[2] = (uint8_t)(value >> 16);
    bytes[3] = (uint8_t)(value >> 24);
}

INLINE uint32_t reversed(uint32_t word) {
    return word << 24 | (word & 0xff00) << 8 | (word >> 8 & 0xff00) | word >> 24;
}

INLINE uint32_t buffer_len(const tausync_patcher *p) { return 32 + p->info.ram / 64; }

/* ---- tausync_object.c ---- */

/* They are odd, so no seal is 0. */
enum object_kind { OBJECT_PATCHER = 0x7e15, OBJECT_UPDATER = 0x7e17 };

/* Checks memory for an object, and ends the life of any that it holds. */
tausync_status tausync_tsp_claim(void *memory, size_t size);
/* Checks an object, and takes its seal off so that no callback can use it. */
tausync_status tausync_tsp_enter(void *object, enum object_kind kind);
/* Puts the seal on, and gives `status`. */
tausync_status tausync_tsp_leave(void *object, enum object_kind kind, tausync_status status);
/* Copies from the first byte on, so `to` may overlap `from` if it is lower. */
void tausync_tsp_copy(void *to, const void *from, uint32_t len);
void tausync_tsp_fill(void *to, uint8_t byte, uint32_t len);

/* ---- tausync_digest.c ---- */

void tausync_tsp_hash_start(struct tausync_hash *hash);
/* `before` is the number of bytes that it has taken, or the low bits of that. */
void tausync_tsp_hash_add(struct tausync_hash *hash, uint32_t before, const uint8_t *bytes, uint32_t len);
uint64_t tausync_tsp_hash_end(const struct tausync_hash *hash, uint64_t len);

/* ---- tausync_references.c ---- */

/* Whether this build knows the instruction set. */
bool tausync_tsp_knows(uint32_t isa);
/* Finds the length and the guesses of the strip at `from`, whose window is read. */
void tausync_tsp_predict(tausync_patcher *p);

/* ---- tausync_decoder.c ---- */

uint16_t tausync_tsp_crc(uint16_t crc, uint8_t byte);
/* Starts the coder after a header of `len` bytes, and reads the number of entries. */
void tausync_tsp_start_coder(tausync_patcher *p, unsigned len);
/* Decodes a little into the buffer, which has room for a strip. It goes on only while `reserve` bytes
   are unread. If the storage fails, nothing has changed. */
tausync_status tausync_tsp_advance(tausync_patcher *p, unsigned reserve);

/* ---- tausync_patcher.c ---- */

void tausync_tsp_reset(tausync_patcher *p, uint8_t *memory, size_t capacity);
/* Refuses a header that this build or this memory cannot serve. */
tausync_status tausync_tsp_admit(tausync_patcher *p);
/* Divides the memory, unless the shift map is too large. */
bool tausync_tsp_lay_out(tausync_patcher *p);
tausync_status tausync_tsp_read_old(const tausync_patcher *p, uint32_t position, uint8_t *bytes, uint32_t len);
/* Puts the first `bytes` into the ring, and gives how many fitted. */
size_t tausync_tsp_feed(tausync_patcher *p, const uint8_t *bytes, size_t len);
/* Works up to the next write, and only reads. It gives a turn. If the storage fails, it can be called again. */
int tausync_tsp_work(tausync_patcher *p, bool is_last);
/* After TURN_READY: how many bytes to write. */
uint32_t tausync_tsp_ready(const tausync_patcher *p);
/* Notes that the first `len` of those are written. */
void tausync_tsp_pass(tausync_patcher *p, uint32_t len);
/* tausync_tsp_enter for a patcher, which then works on `storage`. */
tausync_status tausync_tsp_enter_with(tausync_patcher *p, const tausync_storage *storage);
/* Says how far the patcher has come. */
void tausync_tsp_report(const tausync_patcher *p, tausync_step *step);

/* ---- tausync_saved.c ---- */

/* tausync_patcher_save and tausync_patcher_load, without their checks. */
void tausync_tsp_save(tausync_patcher *p, size_t offset, uint8_t *bytes, size_t len);
void tausync_tsp_load(tausync_patcher *p, size_t offset, const uint8_t *bytes, size_t len);
/* Goes on from the loaded state, if it is one that a patcher can have. */
tausync_status tausync_tsp_restore(tausync_patcher *p);

#endif
