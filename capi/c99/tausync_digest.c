/* The digest of an image: XXH64, Yann Collet's hash, with seed 0. */

#include "tausync_private.h"

#define PRIME_1 UINT64_C(0x9e3779b185ebca87)
#define PRIME_2 UINT64_C(0xc2b2ae3d27d4eb4f)
#define PRIME_3 UINT64_C(0x165667b19e3779f9)
#define PRIME_4 UINT64_C(0x85ebca77c2b2ae63)
#define PRIME_5 UINT64_C(0x27d4eb2f165667c5)

/* The bytes that give each lane one word. */
enum { STRIPE = 32 };

/* Rotates `word` left, and multiplies it by the prime with this number, or for 0 by 1. */
OUT_OF_LINE uint64_t stirred(uint64_t word, unsigned by, unsigned prime) {
    static const uint64_t factors[] = {1, PRIME_1, PRIME_2, PRIME_3};
    while (by--) word = word << 1 | word >> 63;
    return word * factors[prime];
}

OUT_OF_LINE uint64_t absorbed(uint64_t lane, uint64_t word) {
    lane += word * PRIME_2;
    return (lane << 31 | lane >> 33) * PRIME_1;
}

void tausync_tsp_hash_start(struct tausync_hash *hash) {
    static const uint64_t lanes[4] = {PRIME_1 + PRIME_2, PRIME_2, 0, 0 - PRIME_1};
    tausync_tsp_copy(hash->lanes, lanes, sizeof lanes);
}

void tausync_tsp_hash_add(struct tausync_hash *hash, uint32_t before, const uint8_t *bytes, uint32_t len) {
    for (uint32_t held = before % STRIPE; len; held = 0) {
        const uint8_t *stripe = bytes;
        uint32_t part = least(len, STRIPE - held);
        if (part < STRIPE) {
            tausync_tsp_copy(hash->tail + held, bytes, part);
            if (held + part < STRIPE) return;
            stripe = hash->tail;
        }
        for (unsigned lane = 0; lane < 4; lane++)
            hash->lanes[lane] = absorbed(hash->lanes[lane], get64(stripe + 8 * lane));
        bytes += part;
        len -= part;
    }
}

uint64_t tausync_tsp_hash_end(const struct tausync_hash *hash, uint64_t len) {
    static const uint8_t turns[4] = {1, 7, 12, 18};
    uint64_t sum = PRIME_5;
    if (len >= STRIPE) {
        sum = 0;
        for (unsigned lane = 0; lane < 4; lane++) sum += stirred(hash->lanes[lane], turns[lane], 0);
        for (unsigned lane = 0; lane < 4; lane++) sum = stirred(sum ^ absorbed(0, hash->lanes[lane]), 0, 1) + PRIME_4;
    }
    sum += len;

    const uint8_t *next = hash->tail, *end = next + len % STRIPE;
    for (; end - next >= 8; next += 8) sum = stirred(sum ^ absorbed(0, get64(next)), 27, 1) + PRIME_4;
    if (len & 4) {
        sum = stirred(sum ^ stirred(get32(next), 0, 1), 23, 2) + PRIME_3;
        next += 4;
    }
    for (; next != end; next++) sum = stirred(sum ^ *next * PRIME_5, 11, 1);
    sum = stirred(sum ^ sum >> 33, 0, 2);
    sum = stirred(sum ^ sum >> 29, 0, 3);
    return sum ^ sum >> 32;
}

tausync_status tausync_image_digest(uint64_t len, int (*read)(void *, uint64_t, void *, size_t), void *context,
                                    uint64_t *digest) {
    if (!read || !digest) return TAUSYNC_NULL;
    struct tausync_hash hash;
    tausync_tsp_hash_start(&hash);
    for (uint64_t done = 0; done < len;) {
        uint8_t bytes[LONGEST];
        uint32_t part = len - done < LONGEST ? (uint32_t)(len - done) : LONGEST;
        if (read(context, done, bytes, (size_t)part)) return TAUSYNC_STORAGE_FAILED;
        tausync_tsp_hash_add(&hash, 0, bytes, part);
        done += part;
    }
    *digest = tausync_tsp_hash_end(&hash, len);
    return TAUSYNC_OK;
}

tausync_status tausync_patch_check_new(const tausync_patch_info *info,
                                       int (*read_new)(void *, uint64_t, void *, size_t), void *context) {
    if (!info) return TAUSYNC_NULL;
    uint64_t digest;
    tausync_status status = tausync_image_digest(info->new_len, read_new, context, &digest);
    if (status) return status;
    return digest == info->new_digest ? TAUSYNC_OK : TAUSYNC_WRONG_NEW;
}
