/* From the bits of a patch to the bytes of the new image: docs/tsp.md from "The coder" to "Blocks". */

#include "tausync_private.h"

/* C leaves these two to the compiler. All that are in use do them this way. */
STATIC_ASSERT(tausync_narrowing_wraps, (int16_t)0xffff == -1 && (int8_t)0xff == -1);
STATIC_ASSERT(tausync_shifts_keep_the_sign, (int32_t)0xfffffffe >> 1 == -1);

enum topic { CHOICE, LENGTH, LOW_BIT, LITERAL, STRIP_FLAG, MISS, DIFFERENCE, REFERENCE, CORRECTION };

/* What a number says. The lengths of steps are 0 to 3, by their kind. */
enum meaning { MAP_ADDRESS = 4, MAP_SHIFT, BLOCK_SHIFT, SKIPPED };

/* The contexts of a choice. A kind of step has the kind before, and a sign its number's meaning. */
enum { RECENT_SHIFT = 4, CHANGE_OR_SKIP = 8 };

enum {
    /* Stands for the bits of a flag. */
    FLAG = 0,
    /* The most bytes of a patch that one literal can take. */
    LITERAL_BURST = 18
};

/* ---- The coder ---- */

uint16_t tausync_tsp_crc(uint16_t crc, uint8_t byte) {
    unsigned top = (unsigned)crc >> 8 ^ byte;
    top ^= top >> 4;
    return (uint16_t)((unsigned)crc << 8 ^ top << 12 ^ top << 5 ^ top);
}

OUT_OF_LINE void shift_in(tausync_patcher *p) {
    p->code <<= 8;
    if (!p->unread) {
        p->is_damaged = true;
        return;
    }
    uint8_t byte = p->ring[p->read++ % RING];
    p->unread--;
    p->code |= byte;
    p->crc = tausync_tsp_crc(p->crc, byte);
}

OUT_OF_LINE void refill(tausync_patcher *p) {
    for (; p->range < LEAST_RANGE; p->range <<= 8) {
        if (p->code >= p->range) p->is_damaged = true;
        shift_in(p);
    }
}

INLINE unsigned decode_bit(tausync_patcher *p, uint32_t chance) {
    uint32_t range = (p->range >> 16) * chance;
    unsigned bit = p->code < range;
    if (!bit) {
        p->code -= range;
        range = p->range - range;
    }
    p->range = range;
    if (range < LEAST_RANGE) refill(p);
    return bit;
}

OUT_OF_LINE uint8_t stored_byte(tausync_patcher *p) {
    unsigned bits = 16;
    for (uint32_t top = p->range >> 25; top; top >>= 1) bits++;
    uint8_t byte = (uint8_t)(p->code >> bits);
    p->code -= (uint32_t)byte << bits;
    p->range = UINT32_C(1) << bits;
    refill(p);
    return byte;
}

void tausync_tsp_start_coder(tausync_patcher *p, unsigned len) {
    for (len += 4; len; len--) shift_in(p);
    p->range = UINT32_MAX;
    p->entries = stored_byte(p);
    p->entries = (uint16_t)(p->entries | (unsigned)stored_byte(p) << 8);
}

/* ---- The model ---- */

static const uint8_t RATES[TOPICS] = {120, 120, 120, 72, 200, 100, 200, 100, 160};

/* The table L: the chance of the less likely bit, for log odds of 0, 1/8, 2/8 and so on. */
static const uint16_t LESS_LIKELY[88] = {
    32768, 30722, 28693, 26694, 24742, 22848, 21024, 19281, 17624, 16061, 14594, 13225, 11954, 10781, 9701,
    8713, 7811, 6991, 6248, 5576, 4970, 4426, 3937, 3499, 3107, 2757, 2445, 2168, 1920, 1700,
    1505, 1332, 1178, 1042, 921, 814, 719, 636, 562, 496, 438, 387, 342, 302, 266,
    235, 207, 183, 162, 143, 126, 111, 98, 86, 76, 67, 59, 52, 46, 41,
    36, 31, 28, 24, 21, 19, 17, 15, 13, 11, 10, 9, 8, 7, 6,
    5, 4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1,
};

INLINE int32_t weight_at(const uint8_t *bytes) { return (int16_t)get16(bytes); }

/* Decodes a symbol of so many `bits`, or a FLAG, by the first `count` contexts. */
OUT_OF_LINE unsigned symbol(tausync_patcher *p, enum topic topic, unsigned count, unsigned bits) {
    uint32_t heat = p->cooling[topic] ^ 0xffffu;
    heat -= heat >> 8;
    p->cooling[topic] = (uint16_t)~heat;
    int32_t rate = (int32_t)(RATES[topic] + (RATES[topic] * heat >> 15));

    uint8_t *groups[MOST_CONTEXTS], **const end = groups + count;
    unsigned known = 1;
    do {
        uint32_t name = ((uint32_t)known << 7 | (uint32_t)topic << 3) * UINT32_C(0x85ebca77);
        const uint32_t *context = p->contexts;
        uint8_t **group = groups;
        do {
            uint32_t hash = *context++ * UINT32_C(0x9e3779b1) ^ name;
            hash = (hash << 15 | hash >> 17) * UINT32_C(0xc2b2ae3d);
            *group = p->weights + 2 * (size_t)((uint64_t)hash * p->group_starts >> 32);
            name += UINT32_C(0x85ebca77);
        } while (++group != end);

        /* It counts bytes, so it is twice the index of a weight in its group. */
        unsigned node = bits == FLAG ? 0 : 2;
        do {
            int32_t sum = 0;
            do sum += weight_at(*--group + node);
            while (group != groups);
            uint32_t chance = LESS_LIKELY[least((uint32_t)(sum < 0 ? -sum : sum) >> 9, 87)];
            if (sum >= 0) chance = 65536 - chance;

            unsigned bit = decode_bit(p, chance);
            int32_t gain = ((((int32_t)bit << 16) - (int32_t)chance) * rate + 4096) >> 13;
            do {
                uint8_t *bytes = *group + node;
                int32_t weight = weight_at(bytes) + gain;
                if (weight == (int16_t)weight) {
                    bytes[0] = (uint8_t)weight;
                    bytes[1] = (uint8_t)((uint32_t)weight >> 8);
                }
            } while (++group != end);
            node = 2 * (node + bit);
            known = 2 * known + bit;
        } while (!(known >> bits) && node < 32);
    } while (!(known >> bits));
    return known & (((1u << bits) - 1) | 1);
}

OUT_OF_LINE unsigned short_symbol(tausync_patcher *p, enum topic topic, uint32_t context, unsigned bits) {
    p->contexts[0] = context;
    return symbol(p, topic, 1, bits);
}

INLINE bool is_large(const tausync_patcher *p) { return p->info.ram >= 65536; }

/* The meanings MAP_SHIFT and BLOCK_SHIFT have a sign. */
OUT_OF_LINE uint32_t number(tausync_patcher *p, unsigned meaning) {
    unsigned len = short_symbol(p, LENGTH, meaning, 6);
    if (!len) return 0;
    /* The shift map wraps. Any other number of this size leaves the images. */
    if (len > 31 && meaning != MAP_ADDRESS && meaning != MAP_SHIFT) p->is_damaged = true;
    uint32_t value = 1;
    while (--len) {
        unsigned place = len - 1;
        value = value << 1 | (place < 3 ? short_symbol(p, LOW_BIT, place << 3 | meaning, 1) : decode_bit(p, 32768));
    }
    bool has_sign = meaning == MAP_SHIFT || meaning == BLOCK_SHIFT;
    return has_sign && short_symbol(p, CHOICE, meaning, 1) ? 0 - value : value;
}

/* ---- Blocks ---- */

/* The class of the number of trailing zeros: 0, 1, 2, 3, and then one from each of 4, 8, 16 and 32 on. */
OUT_OF_LINE uint32_t class_of_zeros(uint32_t bits) {
    if (!(bits & 0xff)) return bits & 0xff00 ? 5 : bits ? 6 : 7;
    uint32_t zeros = 0;
    for (; zeros < 4 && !(bits & 1); bits >>= 1) zeros++;
    return zeros;
}

INLINE uint32_t shifted(uint32_t bits, unsigned by) { return by < 32 ? bits << by : 0; }

/* The new byte for the plain one at `old`, in the window. */
static uint8_t plain_byte(tausync_patcher *p, const uint8_t *old) {
    uint32_t misses = p->misses, last = misses & 1, position = p->from + p->at;
    p->contexts[0] = class_of_zeros(misses) | (position & 3) << 3 | (uint32_t)p->awaits_miss << 5;
    p->contexts[1] = misses & UINT32_C(0x80888f);
    p->contexts[2] = old[-1];
    p->contexts[3] = old[0] | last << 8;
    p->contexts[4] = old[1];
    p->contexts[5] = (p->awaits_miss ? class_of_zeros(shifted(1, (unsigned)p->len - p->at)) : 0) | last << 3;
    unsigned is_miss = symbol(p, MISS, 6, FLAG);
    p->misses = misses << 1 | is_miss;
    if (!is_miss) return old[0];

    /* The distances at which a change may repeat, as in the rows of a table. */
    static const uint8_t rows[] = {4, 8, 24, 12, 16, 0};
    const uint8_t *row = rows;
    while (*row && !(misses >> (*row - 1) & 1)) row++;
    p->contexts[0] = last;
    p->contexts[1] = (*row ? p->differences[(position - *row) % STRIP] : 0u) | last << 8;
    p->contexts[2] = old[0];
    uint8_t difference = (uint8_t)symbol(p, DIFFERENCE, is_large(p) ? 3 : 2, 8);
    p->differences[position % STRIP] = difference;
    p->awaits_miss = false;
    return (uint8_t)(old[0] + difference);
}

static uint32_t corrected(tausync_patcher *p, const struct tausync_guess *guess, uint32_t old) {
    uint32_t word = guess->word, digits = 0, last = p->correction;
    for (uint32_t place = 0; place < 4; place++) {
        uint32_t bits = 8 * place, kind = (uint32_t)guess->form << 2 | place;
        bool is_like_last = digits == (last & ~(UINT32_MAX << bits));
        p->contexts[0] = kind | (uint32_t)(digits != 0) << 5;
        p->contexts[1] = (last >> bits & 0xff) | place << 8 | (uint32_t)is_like_last << 10;
        p->contexts[2] = digits | place << 24;
        p->contexts[3] = ((old - word) >> bits & 0xff) | kind << 8;
        if (symbol(p, CORRECTION, 4, FLAG)) {
            uint32_t digit = symbol(p, CORRECTION, 4, 8);
            digits |= digit << bits;
            word += (uint32_t)(int8_t)digit << bits;
        }
    }
    p->correction = digits;
    return word;
}

/* The new word for the reference at `bytes`, in the window. */
static uint32_t reference(tausync_patcher *p, const struct tausync_guess *guess, const uint8_t *bytes) {
    uint32_t old = get32(bytes), past = p->references, kind = guess->form | (uint32_t)(guess->word == old) << 3;
    p->contexts[0] = kind | (p->strips & 3) << 4;
    p->contexts[1] = (past & 63) | (uint32_t)(past > 63) << 6 | (uint32_t)!guess->form << 7;
    p->contexts[2] = guess->page | kind << 16;
    p->contexts[3] = get16(bytes - 2) | kind << 16;
    p->contexts[4] = guess->word - old;
    p->references = past << 2;
    if (!symbol(p, REFERENCE, 5, FLAG)) return guess->word;
    p->references++;
    if (guess->word != old && symbol(p, REFERENCE, 5, 1)) return old;
    p->references++;
    return corrected(p, guess, old);
}

/* Adds the next `len` bytes of the buffer to the new image. */
OUT_OF_LINE void hold(tausync_patcher *p, uint32_t len) {
    uint32_t last = p->last_bytes;
    p->held += len;
    const uint8_t *end = p->buffer + p->held;
    for (const uint8_t *byte = end - least(len, 4); byte != end; byte++) last = last << 8 | *byte;
    p->last_bytes = last;
}

INLINE uint8_t after_strip(const tausync_patcher *p) { return p->from < p->end ? PHASE_STRIP : PHASE_STEP; }

static void continue_strip(tausync_patcher *p, unsigned reserve) {
    uint8_t *bytes = p->buffer + p->held;
    for (unsigned at; (at = p->at) < p->len;) {
        if (p->unread < reserve) return;
        const struct tausync_guess *guess = p->guesses + p->next_guess;
        const uint8_t *old = p->window + BEHIND + at;
        unsigned len = (p->next_guess < p->guess_count ? guess->at : p->len) - at;
        if (!len) {
            put32(bytes + at, reference(p, guess, old));
            p->next_guess++;
            len = 4;
        } else if (p->is_changed) {
            bytes[at] = plain_byte(p, old);
            p->at++;
            continue;
        }
        p->misses = shifted(p->misses, len);
        p->at = (uint8_t)(at + len);
    }
    p->from += p->len;
    hold(p, p->len);
    p->phase = after_strip(p);
}

static tausync_status start_strip(tausync_patcher *p, unsigned reserve) {
    uint32_t behind = least(p->from, BEHIND);
    uint32_t len = behind + least((uint32_t)p->info.old_len - p->from, STRIP + AHEAD);
    if (len < sizeof p->window) tausync_tsp_fill(p->window, 0, sizeof p->window);
    if (tausync_tsp_read_old(p, p->from - behind, p->window + BEHIND - behind, len)) return TAUSYNC_STORAGE_FAILED;
    tausync_tsp_predict(p);

    uint32_t past = p->strips;
    p->contexts[0] = (past & 7) | (uint32_t)((past >> 3 & 255) != 0) << 3 | (uint32_t)(past >> 11 != 0) << 4;
    p->contexts[1] = least(p->guess_count, 3) | (past & 1) << 2 | (uint32_t)(p->len < 16) << 3 |
                     (uint32_t)((p->references & 3) != 0) << 4;
    p->strips = past << 1;
    p->awaits_miss = p->is_changed = symbol(p, STRIP_FLAG, 2, FLAG);
    if (p->is_changed && short_symbol(p, CHOICE, CHANGE_OR_SKIP + (past ? 0u : 1u), 1)) {
        uint32_t strips = number(p, SKIPPED) + 1;
        if (strips > (p->end - p->from) / STRIP) return TAUSYNC_DAMAGED;
        p->left = strips * STRIP;
        p->misses = 0;
        p->phase = PHASE_SKIP;
    } else {
        p->strips |= p->is_changed;
        p->at = p->next_guess = 0;
        tausync_tsp_copy(p->buffer + p->held, p->window + BEHIND, p->len);
        p->phase = PHASE_IN_STRIP;
        continue_strip(p, reserve);
    }
    return TAUSYNC_OK;
}

/* ---- The body ---- */

static void map_entry(tausync_patcher *p) {
    if (p->known_entries == p->entries) {
        p->phase = PHASE_STEP;
        return;
    }
    uint8_t *entry = p->map + 8 * (size_t)p->known_entries;
    /* The memory starts as zeros, and so the end of the buffer serves as the entry before the first. */
    put32(entry, get32(entry - 8) + number(p, MAP_ADDRESS));
    put32(entry + 4, get32(entry - 4) + number(p, MAP_SHIFT));
    p->known_entries++;
}

static tausync_status start_step(tausync_patcher *p) {
    uint32_t position = p->written + p->held, old_len = (uint32_t)p->info.old_len;
    p->kind = (uint8_t)short_symbol(p, CHOICE, p->kind, 2);
    p->left = number(p, p->kind) + 1;
    if (p->left > (uint32_t)p->info.new_len - position) return TAUSYNC_DAMAGED;
    if (p->kind) {
        p->phase = (uint8_t)(PHASE_LITERAL - 1 + p->kind);
        if (p->phase == PHASE_FILL) p->filler = stored_byte(p);
        return TAUSYNC_OK;
    }
    unsigned named = short_symbol(p, CHOICE, RECENT_SHIFT, 3);
    uint32_t change = number(p, BLOCK_SHIFT);
    p->shift = p->shifts[named] + change;
    for (unsigned at = change ? SHIFTS - 1 : named; at; at--) p->shifts[at] = p->shifts[at - 1];
    p->shifts[0] = p->shift;
    p->start = p->from = position - p->shift;
    p->end = p->start + p->left;
    p->misses = 0;
    p->phase = PHASE_STRIP;
    return p->start > old_len || p->end > old_len ? TAUSYNC_DAMAGED : TAUSYNC_OK;
}

static uint8_t literal(tausync_patcher *p) {
    uint32_t position = p->written + p->held, odd = position & 1, before = p->last_bytes;
    p->contexts[0] = odd;
    p->contexts[1] = is_large(p) ? before & 0xff : (before & 0xf0) | odd;
    p->contexts[2] = before & 0xffff;
    p->contexts[3] = (before & 0xff00) | odd;
    p->contexts[4] = before >> 24 << 24 | (position & 3);
    return (uint8_t)symbol(p, LITERAL, is_large(p) ? 5 : 2, 8);
}

/* Goes on with a skip, or with a step that is no block. */
static tausync_status continue_run(tausync_patcher *p, unsigned reserve) {
    uint8_t *bytes = p->buffer + p->held;
    uint32_t len = least(p->left, least(buffer_len(p), LONGEST) - p->held);
    if (p->phase == PHASE_FILL) {
        tausync_tsp_fill(bytes, p->filler, len);
    } else if (p->phase == PHASE_SKIP) {
        if (tausync_tsp_read_old(p, p->from, bytes, len)) return TAUSYNC_STORAGE_FAILED;
        p->from += len;
    } else {
        for (; len && (!reserve || p->unread >= LITERAL_BURST); len--, p->left--) {
            *bytes = p->phase == PHASE_STORED ? stored_byte(p) : literal(p);
            p->last_bytes = p->last_bytes << 8 | *bytes++;
            p->held++;
        }
        len = 0;
    }
    hold(p, len);
    p->left -= len;
    if (!p->left) p->phase = p->phase == PHASE_SKIP ? after_strip(p) : (uint8_t)PHASE_STEP;
    return TAUSYNC_OK;
}

tausync_status tausync_tsp_advance(tausync_patcher *p, unsigned reserve) {
    tausync_status status = TAUSYNC_OK;
    if (p->phase == PHASE_STRIP)
        status = start_strip(p, reserve);
    else if (p->phase == PHASE_IN_STRIP)
        continue_strip(p, reserve);
    else if (p->phase == PHASE_MAP)
        map_entry(p);
    else if (p->phase == PHASE_STEP)
        status = start_step(p);
    else
        status = continue_run(p, reserve);
    return p->is_damaged ? TAUSYNC_DAMAGED : status;
}
