/*
 * References: four bytes that hold an address, or the distance to one. This file finds those of a
 * strip, and guesses what each becomes. It is the section "References" of docs/tsp.md.
 *
 * Each instruction set has two functions. `find_*` gives the form of the reference at a site, or 0,
 * and sets its target. `write_*` gives the word for another target and origin.
 */

#include "tausync_private.h"

/* A place in the old image, and the reference there. */
struct site {
    /* BEHIND bytes before these can be read, and AHEAD from them on. */
    const uint8_t *bytes;
    uint32_t address, word;
    uint32_t target, origin;
    bool has_origin;
};

#if defined TAUSYNC_WITH_THUMB2 || defined TAUSYNC_WITH_RISCV || defined TAUSYNC_WITH_AARCH64 || \
    defined TAUSYNC_WITH_X86_64
INLINE void set_origin(struct site *site, uint32_t origin) {
    site->origin = origin;
    site->has_origin = true;
}
#endif

#if defined TAUSYNC_WITH_THUMB2 || defined TAUSYNC_WITH_RISCV || defined TAUSYNC_WITH_AARCH64

/* The low `bits` bits of `value`, as a number with a sign. */
INLINE uint32_t with_sign(uint32_t value, unsigned bits) {
    uint32_t sign = UINT32_C(1) << (bits - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

INLINE void keep(tausync_patcher *p, uint32_t reg, uint32_t word, uint32_t address) {
    p->kept[reg % SLOTS][0] = word;
    p->kept[reg % SLOTS][1] = address;
}

/* The word in the slot of `reg` if that still serves at `address`, and else 0. */
INLINE uint32_t recall(const tausync_patcher *p, uint32_t reg, uint32_t address) {
    return address - p->kept[reg % SLOTS][1] < 256 ? p->kept[reg % SLOTS][0] : 0;
}

#endif

#ifdef TAUSYNC_WITH_THUMB2

enum { THUMB_BRANCH = 1, THUMB_MOVW, THUMB_MOVT };

/* The bits of a MOVW or a MOVT that are no part of its immediate. */
#define MOVE_MASK UINT32_C(0x8f00fbf0)

static uint32_t thumb_immediate(uint32_t word) {
    return (word & 0xf) << 12 | (word & 0x400) << 1 | (word >> 20 & 0x700) | (word >> 16 & 0xff);
}

/* Bits 23 and 22 of a distance are stored inverted, unless it is negative. */
INLINE uint32_t thumb_flipped(uint32_t distance) {
    return distance >> 24 & 1 ? distance : distance ^ UINT32_C(0xc00000);
}

INLINE unsigned find_thumb(tausync_patcher *p, struct site *site) {
    uint32_t word = site->word, reg = word >> 24;
    if ((word & 0xf800) != 0xf000) return 0;
    if ((word >> 28 & 9) == 9) {
        uint32_t stored = (word & 0x400) << 14 | (word >> 29 & 1) << 23 | (word >> 27 & 1) << 22 |
                          (word & 0x3ff) << 12 | (word >> 15 & 0xffe);
        set_origin(site, site->address + 4);
        site->target = site->origin + with_sign(thumb_flipped(stored), 25);
        return THUMB_BRANCH;
    }
    uint32_t movw = (reg & 15) << 24 | 0xf240, movt = movw | 0x80, low = word, high = word;
    unsigned form = THUMB_MOVT;
    if ((word & MOVE_MASK) == movw) {
        form = THUMB_MOVW;
        keep(p, reg, word, site->address);
        for (unsigned at = 4; at <= AHEAD - 4 && (high & MOVE_MASK) != movt; at += 2)
            high = get32(site->bytes + at);
    } else {
        low = recall(p, reg, site->address);
    }
    if ((low & MOVE_MASK) != movw || (high & MOVE_MASK) != movt) return 0;
    site->target = thumb_immediate(high) << 16 | thumb_immediate(low);
    return form;
}

INLINE uint32_t write_thumb(unsigned form, uint32_t word, uint32_t target, uint32_t origin) {
    if (form == THUMB_BRANCH) {
        uint32_t stored = thumb_flipped(target - origin);
        return (word & UINT32_C(0xd000f800)) | (stored >> 23 & 1) << 29 | (stored >> 22 & 1) << 27 |
               (stored & 0xffe) << 15 | (stored >> 14 & 0x400) | (stored >> 12 & 0x3ff);
    }
    uint32_t half = form == THUMB_MOVT ? target >> 16 : target;
    return (word & MOVE_MASK) | (half >> 12 & 0xf) | (half >> 1 & 0x400) | (half & 0x700) << 20 |
           (half & 0xff) << 16;
}

#endif

#ifdef TAUSYNC_WITH_RISCV

enum { RISCV_JUMP = 1, RISCV_UPPER, RISCV_USER };
enum { JAL = 0x6f, AUIPC = 0x17, LUI = 0x37 };

INLINE uint32_t riscv_destination(uint32_t word) { return word >> 7 & 31; }

INLINE uint32_t riscv_source(uint32_t word) { return word >> 15 & 31; }

INLINE bool riscv_is_store(uint32_t word) { return (word & 0x7b) == 0x23; }

/* A store, a load, JALR or ADDI. */
static bool riscv_is_user(uint32_t word) {
    return riscv_is_store(word) || (word & 0x7b) == 3 || (word & 0x7f) == 0x67 || (word & 0x707f) == 0x13;
}

static uint32_t riscv_low_part(uint32_t user) {
    return with_sign(riscv_is_store(user) ? user >> 25 << 5 | riscv_destination(user) : user >> 20, 12);
}

INLINE unsigned find_riscv(tausync_patcher *p, struct site *site) {
    uint32_t word = site->word, opcode = word & 0x7f;
    if ((word & 3) != 3 || site->address == p->inside) return 0;
    p->inside = site->address + 2;
    if (opcode == JAL) {
        uint32_t distance =
            word >> 31 << 20 | (word & UINT32_C(0xff000)) | (word >> 9 & 0x800) | (word >> 20 & 0x7fe);
        set_origin(site, site->address);
        site->target = site->address + with_sign(distance, 21);
        return RISCV_JUMP;
    }
    uint32_t upper = word, upper_address = site->address, low = 0;
    unsigned form = RISCV_UPPER;
    if (opcode == AUIPC || opcode == LUI) {
        keep(p, riscv_destination(word), word, site->address);
        for (unsigned at = 4; at <= AHEAD - 4; at += (site->bytes[at] & 3) == 3 ? 4u : 2u) {
            uint32_t later = get32(site->bytes + at);
            if (riscv_is_user(later) && riscv_source(later) == riscv_destination(word)) {
                low = riscv_low_part(later);
                break;
            }
        }
    } else {
        uint32_t reg = riscv_source(word);
        upper = recall(p, reg, site->address);
        if (!upper || riscv_destination(upper) != reg || !riscv_is_user(word)) return 0;
        form = RISCV_USER;
        upper_address = p->kept[reg % SLOTS][1];
        low = riscv_low_part(word);
        if (!riscv_is_store(word) && riscv_destination(word) == reg) keep(p, reg, 0, 0);
    }
    site->target = (upper >> 12 << 12) + low;
    if ((upper & 0x7f) == AUIPC) {
        set_origin(site, upper_address);
        site->target += upper_address;
    }
    return form;
}

INLINE uint32_t write_riscv(unsigned form, uint32_t word, uint32_t target, uint32_t origin) {
    uint32_t by = target - origin;
    if (form == RISCV_JUMP)
        return (word & 0xfff) | by >> 20 << 31 | (by & UINT32_C(0xff000)) | (by & 0x800) << 9 | (by & 0x7fe) << 20;
    if (form == RISCV_UPPER) return (word & 0xfff) | (by + 0x800) >> 12 << 12;
    if (riscv_is_store(word)) return (word & UINT32_C(0x01fff07f)) | by >> 5 << 25 | (by & 31) << 7;
    return (word & UINT32_C(0xfffff)) | by << 20;
}

#endif

#ifdef TAUSYNC_WITH_AARCH64

enum { AARCH64_CALL = 1, AARCH64_JUMP, AARCH64_PAGE, AARCH64_USER };
enum { NO_OFFSET = 0x1000 };

INLINE bool aarch64_is_add(uint32_t word) { return word >> 22 == 0x244; }

/* The bits by which the immediate of an ADD, a load or a store is shifted. */
static uint32_t aarch64_scale(uint32_t word) {
    if (aarch64_is_add(word)) return 0;
    return (word >> 23 & 9) == 9 ? 4 : word >> 30;
}

/* What `word` adds to the page in `reg`, if it is a user of that; else at least NO_OFFSET. */
static uint32_t aarch64_offset(uint32_t word, uint32_t reg) {
    bool is_user = (word >> 5 & 31) == reg && (aarch64_is_add(word) || (word >> 24 & 0x3b) == 0x39);
    return is_user ? (word >> 10 & 0xfff) << aarch64_scale(word) : NO_OFFSET;
}

INLINE unsigned find_aarch64(tausync_patcher *p, struct site *site) {
    uint32_t word = site->word, adrp = word, origin = site->address, offset = NO_OFFSET;
    if ((word >> 26 & 31) == 5) {
        set_origin(site, origin);
        site->target = origin + with_sign(word << 2, 28);
        return word >> 31 ? AARCH64_CALL : AARCH64_JUMP;
    }
    unsigned form = AARCH64_PAGE;
    if ((word >> 24 & 0x9f) == 0x90) {
        keep(p, word & 31, word, origin);
        for (unsigned at = 4; at <= AHEAD - 4 && offset >= NO_OFFSET; at += 4)
            offset = aarch64_offset(get32(site->bytes + at), word & 31);
        if (offset >= NO_OFFSET) offset = 0x800;
    } else {
        uint32_t reg = word >> 5 & 31;
        adrp = recall(p, reg, site->address);
        offset = aarch64_offset(word, adrp & 31);
        if (!adrp || offset >= NO_OFFSET) return 0;
        form = AARCH64_USER;
        origin = p->kept[reg % SLOTS][1];
        if ((word & 31) == reg) keep(p, reg, 0, 0);
    }
    set_origin(site, origin);
    site->target = (((origin >> 12) + (adrp >> 5 << 2 | (adrp >> 29 & 3))) << 12) + offset;
    return form;
}

INLINE uint32_t write_aarch64(unsigned form, uint32_t word, uint32_t target, uint32_t origin) {
    if (form == AARCH64_USER) return (word & UINT32_C(0xffc003ff)) | (target & 0xfff) >> aarch64_scale(word) << 10;
    if (form != AARCH64_PAGE) return word >> 26 << 26 | (target - origin) << 4 >> 6;
    uint32_t pages = with_sign((target >> 12) - (origin >> 12), 20);
    return (word & UINT32_C(0x9f00001f)) | (pages & 3) << 29 | (pages >> 2 & UINT32_C(0x7ffff)) << 5;
}

#endif

#ifdef TAUSYNC_WITH_X86_64

enum { X86_CALL = 1, X86_JUMP, X86_BRANCH, X86_OPERAND };

/* Here the site is the distance itself, after its opcode. */
INLINE unsigned find_x86(struct site *site) {
    unsigned opcode = site->bytes[-1];
    set_origin(site, site->address + 4);
    site->target = site->origin + site->word;
    if (opcode == 0xe8) return X86_CALL;
    if (opcode == 0xe9) return X86_JUMP;
    if (site->bytes[-2] == 0x0f && (opcode & 0xf0) == 0x80) return X86_BRANCH;
    return (opcode & 0xc7) == 5 ? X86_OPERAND : 0;
}

#endif

/* The distance between two places that may hold a reference, or 0 if this build lacks `isa`. */
INLINE unsigned stride_of(uint32_t isa) {
#ifdef TAUSYNC_WITH_THUMB2
    if (isa == TAUSYNC_ISA_THUMB2) return 2;
#endif
#ifdef TAUSYNC_WITH_RISCV
    if (isa == TAUSYNC_ISA_RISCV) return 2;
#endif
#ifdef TAUSYNC_WITH_AARCH64
    if (isa == TAUSYNC_ISA_AARCH64) return 4;
#endif
#ifdef TAUSYNC_WITH_X86_64
    if (isa == TAUSYNC_ISA_X86_64) return 1;
#endif
    return isa == TAUSYNC_ISA_NONE ? 4 : 0;
}

bool tausync_tsp_knows(uint32_t isa) { return stride_of(isa) != 0; }

INLINE unsigned find_in_code(tausync_patcher *p, uint32_t isa, struct site *site) {
#ifdef TAUSYNC_WITH_THUMB2
    if (isa == TAUSYNC_ISA_THUMB2) return find_thumb(p, site);
#endif
#ifdef TAUSYNC_WITH_RISCV
    if (isa == TAUSYNC_ISA_RISCV) return find_riscv(p, site);
#endif
#ifdef TAUSYNC_WITH_AARCH64
    if (isa == TAUSYNC_ISA_AARCH64) return find_aarch64(p, site);
#endif
#ifdef TAUSYNC_WITH_X86_64
    if (isa == TAUSYNC_ISA_X86_64) return find_x86(site);
#endif
    (void)p, (void)isa, (void)site;
    return 0;
}

INLINE uint32_t write_in_code(uint32_t isa, unsigned form, uint32_t word, uint32_t target, uint32_t origin) {
#ifdef TAUSYNC_WITH_THUMB2
    if (isa == TAUSYNC_ISA_THUMB2) return write_thumb(form, word, target, origin);
#endif
#ifdef TAUSYNC_WITH_RISCV
    if (isa == TAUSYNC_ISA_RISCV) return write_riscv(form, word, target, origin);
#endif
#ifdef TAUSYNC_WITH_AARCH64
    if (isa == TAUSYNC_ISA_AARCH64) return write_aarch64(form, word, target, origin);
#endif
    (void)isa, (void)form, (void)word;
    /* On x86-64 the whole word is the distance. */
    return target - origin;
}

/* How far the shift map says that `address` has moved. */
static uint32_t mapped(const tausync_patcher *p, uint32_t address) {
    const uint8_t *entry = p->map;
    size_t count = p->entries;
    /* Most words that could be pointers lie outside all ranges. */
    if (!count || address < get32(entry)) return 0;
    if (address >= get32(entry + 8 * count - 8)) return get32(entry + 8 * count - 4);
    for (; count > 1; count -= count / 2)
        if (address >= get32(entry + count / 2 * 8)) entry += count / 2 * 8;
    return get32(entry + 4);
}

/* Fills all of `guess` but its place, if the site has one. */
INLINE bool guess_at(tausync_patcher *p, uint32_t isa, struct site *site, struct tausync_guess *guess) {
    unsigned form = find_in_code(p, isa, site);
    uint32_t moved = 0;
    if (form && site->has_origin) {
        uint32_t position = site->target - p->load_address;
        site->origin += p->shift;
        if (position >= 2 * (uint32_t)p->info.old_len + (UINT32_C(1) << 20))
            form = 0;
        else
            moved = position >= p->start && position < p->end ? p->shift : mapped(p, site->target);
    } else if (form && !(moved = mapped(p, site->target))) {
        form = 0;
    }
    if (form) {
        guess->word = write_in_code(isa, form, site->word, site->target + moved, site->origin);
    } else {
        bool is_big_endian = p->flags & BIG_ENDIAN_FLAG;
        if (site->address % 4) return false;
        site->target = is_big_endian ? reversed(site->word) : site->word;
        if (!(moved = mapped(p, site->target))) return false;
        guess->word = is_big_endian ? reversed(site->target + moved) : site->target + moved;
    }
    guess->form = (uint8_t)form;
    guess->page = (uint16_t)(site->target >> 8);
    return true;
}

void tausync_tsp_predict(tausync_patcher *p) {
    uint32_t isa = p->info.isa, address = p->load_address + p->from, left = p->end - p->from;
    uint32_t len = least(left, STRIP - p->from % STRIP), stride = stride_of(isa);
    /* A reference must end in the block. */
    uint32_t places = least(len, left < 3 ? 0 : left - 3);
    p->len = (uint8_t)len;
    p->guess_count = 0;
    for (uint32_t at = (0 - address) & (stride - 1); at < places; at += stride) {
        const uint8_t *bytes = p->window + BEHIND + at;
        struct site site = {bytes, address + at, get32(bytes), 0, 0, false};
        struct tausync_guess *guess = &p->guesses[p->guess_count];
        if (guess_at(p, isa, &site, guess)) {
            guess->at = (uint8_t)at;
            p->guess_count++;
            if (at + 4 > p->len) p->len = (uint8_t)(at + 4);
            at += 4 - stride;
        }
    }
}
