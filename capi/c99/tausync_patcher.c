/* The patcher's outside: the header, the check of the old image, and the calls that drive it. */

#include "tausync_private.h"

enum {
    LONGEST_HEADER = 39,
    /* The bytes after the header that the number of entries may take. */
    COUNT_BURST = 8
};

/* The length of the header that `bytes` start with, 0 if they end too soon, or a negative status.
   The outputs are written only for a whole header. */
static int read_header(const uint8_t *bytes, size_t len, tausync_patch_info *info, uint32_t *load_address) {
    static const uint8_t magic[4] = {0x89, 'T', 'S', 'P'};
    unsigned at;
    for (at = 0; at < len && at < sizeof magic; at++)
        if (bytes[at] != magic[at]) return TAUSYNC_NOT_TSP;
    if (len < 7) return 0;
    unsigned version = bytes[4], isa = bytes[5] & ~(unsigned)BIG_ENDIAN_FLAG, ram = bytes[6];
    if (version > 1) return TAUSYNC_NEWER_FILE;

    uint64_t numbers[3] = {0, 0, 0}, *number = numbers;
    for (at = 7; number != numbers + 3; at++) {
        if (at == len) return 0;
        if (at + 1 == LONGEST_HEADER) return TAUSYNC_DAMAGED;
        *number = *number << 7 | (bytes[at] & 0x7fu);
        if (bytes[at] < 0x80) number++;
    }
    if (len <= at + 16) return 0;
    uint16_t crc = 0;
    for (unsigned done = 0; done < at + 16; done++) crc = tausync_tsp_crc(crc, bytes[done]);
    if (!version || isa > TAUSYNC_ISA_X86_64 || ram > 104 || (uint8_t)crc != bytes[at + 16]) return TAUSYNC_DAMAGED;

    info->old_len = numbers[0];
    info->new_len = numbers[1];
    *load_address = reversed((uint32_t)numbers[2]);
    info->old_digest = get64(bytes + at);
    info->new_digest = get64(bytes + at + 8);
    info->ram = (uint32_t)(8 + ram % 8) << (8 + ram / 8);
    info->isa = isa;
    return (int)at + 17;
}

tausync_status tausync_patch_describe(const void *patch, size_t len, tausync_patch_info *info) {
    if ((len && !patch) || !info) return TAUSYNC_NULL;
    uint32_t load_address;
    int outcome = read_header(patch, len, info, &load_address);
    if (!outcome) return TAUSYNC_DAMAGED;
    return outcome < 0 ? outcome : TAUSYNC_OK;
}

void tausync_tsp_reset(tausync_patcher *p, uint8_t *memory, size_t capacity) {
    tausync_tsp_fill(p, 0, sizeof *p);
    p->buffer = memory;
    /* No patch asks for more than 2^24 bytes. */
    p->capacity = capacity >> 12 >> 12 ? UINT32_C(1) << 24 : (uint32_t)capacity;
}

tausync_status tausync_tsp_admit(tausync_patcher *p) {
    p->info.isa = p->flags & ~(unsigned)BIG_ENDIAN_FLAG;
    if ((p->info.old_len | p->info.new_len) >> 30) return TAUSYNC_TOO_LARGE;
    if (!tausync_tsp_knows(p->info.isa)) return TAUSYNC_NEEDS_ISA;
    return p->info.ram > p->capacity ? TAUSYNC_NO_ROOM : TAUSYNC_OK;
}

bool tausync_tsp_lay_out(tausync_patcher *p) {
    uint32_t tables = p->info.ram - OWN_RAM - buffer_len(p), map_len = 8 * (uint32_t)p->entries;
    if (map_len > tables / 2) return false;
    p->map = p->buffer + buffer_len(p);
    p->weights = p->map + map_len;
    p->group_starts = (tables - map_len) / 2 - 16;
    return true;
}

tausync_status tausync_tsp_read_old(const tausync_patcher *p, uint32_t position, uint8_t *bytes, uint32_t len) {
    const tausync_storage *storage = p->storage;
    return storage->read_old(storage->context, position, bytes, (size_t)len) ? TAUSYNC_STORAGE_FAILED : TAUSYNC_OK;
}

size_t tausync_tsp_feed(tausync_patcher *p, const uint8_t *bytes, size_t len) {
    size_t taken = 0;
    for (; taken < len && p->unread < RING; p->unread++) p->ring[(p->read + p->unread) % RING] = bytes[taken++];
    return taken;
}

/* Goes on to a stage, all of which digest an image. */
static void begin_stage(tausync_patcher *p, enum stage stage) {
    p->stage = (uint8_t)stage;
    p->written = 0;
    tausync_tsp_hash_start(&p->hash);
}

static int take_header(tausync_patcher *p, bool is_last) {
    int len = read_header(p->ring, p->unread, &p->info, &p->load_address);
    if (len < 0) return len;
    if (!len) return is_last ? TAUSYNC_DAMAGED : TURN_HUNGRY;
    p->version = p->ring[4];
    p->flags = p->ring[5];
    tausync_status status = tausync_tsp_admit(p);
    if (status) return status;
    if (p->unread < len + COUNT_BURST && !is_last) return TURN_HUNGRY;
    tausync_tsp_start_coder(p, (unsigned)len);
    begin_stage(p, STAGE_CHECKING_OLD);
    return TURN_WORKING;
}

/* Digests a further piece of the old image. If that is wrong, it is compared with the new one too. */
static int check_old(tausync_patcher *p) {
    bool is_first = p->stage == STAGE_CHECKING_OLD;
    uint32_t len = (uint32_t)(is_first ? p->info.old_len : p->info.new_len);
    if (len <= p->storage->old_capacity) {
        uint32_t part = least(len - p->written, LONGEST);
        if (part) {
            if (tausync_tsp_read_old(p, p->written, p->buffer, part)) return TAUSYNC_STORAGE_FAILED;
            tausync_tsp_hash_add(&p->hash, p->written, p->buffer, part);
            p->written += part;
            return TURN_WORKING;
        }
        if (tausync_tsp_hash_end(&p->hash, len) == (is_first ? p->info.old_digest : p->info.new_digest)) {
            if (!is_first) return TAUSYNC_ALREADY_NEW;
            if (p->is_damaged || !tausync_tsp_lay_out(p)) return TAUSYNC_DAMAGED;
            if ((uint32_t)p->info.new_len > p->storage->new_capacity) return TAUSYNC_TOO_LARGE;
            tausync_tsp_fill(p->buffer, 0, p->info.ram - OWN_RAM);
            begin_stage(p, STAGE_BODY);
            return TURN_STARTED;
        }
    }
    if (!is_first) return TAUSYNC_WRONG_OLD;
    begin_stage(p, STAGE_CHECKING_NEW);
    return TURN_WORKING;
}

/* It decodes only short of the next multiple of PIECE. So each read of the old image is for the
   sector of the new one that is being written. */
static int decode_piece(tausync_patcher *p, unsigned reserve) {
    uint32_t enough = least(PIECE - p->written % PIECE, least(buffer_len(p), LONGEST) - LONGEST_STRIP + 1);
    for (;;) {
        uint8_t phase = p->phase;
        if (phase == PHASE_STEP && p->written + p->held == (uint32_t)p->info.new_len) {
            if (p->held) return TURN_READY;
            bool is_right = !p->crc && tausync_tsp_hash_end(&p->hash, p->written) == p->info.new_digest;
            return is_right ? TURN_DONE : TAUSYNC_DAMAGED;
        }
        if (p->held >= enough && phase != PHASE_IN_STRIP) return TURN_READY;
        if (p->unread < reserve) return TURN_HUNGRY;
        tausync_status status = tausync_tsp_advance(p, reserve);
        if (status) return status;
        if (phase == PHASE_MAP) return TURN_WORKING;
    }
}

int tausync_tsp_work(tausync_patcher *p, bool is_last) {
    if (p->stage == STAGE_BODY) return decode_piece(p, is_last ? 0 : BURST);
    if (p->stage == STAGE_ENDED) return TAUSYNC_BAD_OBJECT;
    return p->stage == STAGE_HEADER ? take_header(p, is_last) : check_old(p);
}

uint32_t tausync_tsp_ready(const tausync_patcher *p) {
    return least(least(p->held, LONGEST), PIECE - p->written % PIECE);
}

void tausync_tsp_pass(tausync_patcher *p, uint32_t len) {
    tausync_tsp_hash_add(&p->hash, p->written, p->buffer, len);
    p->written += len;
    p->held -= len;
    tausync_tsp_copy(p->buffer, p->buffer + len, p->held);
}

/* ---- The calls ---- */

/* The bytes of a call that are not yet in the ring. */
struct input {
    const uint8_t *bytes;
    size_t len;
    bool is_last;
};

/* One step. It gives a turn, and TURN_READY once the bytes are written. */
static int take_step(tausync_patcher *p, struct input *input) {
    int turn;
    do {
        if (input->len) {
            size_t taken = tausync_tsp_feed(p, input->bytes, input->len);
            input->bytes += taken;
            input->len -= taken;
        }
        turn = tausync_tsp_work(p, input->is_last && !input->len);
    } while (turn == TURN_HUNGRY && input->len);
    if (turn == TURN_READY) {
        uint32_t len = tausync_tsp_ready(p);
        if (p->storage->write_new(p->storage->context, p->written, p->buffer, (size_t)len))
            return TAUSYNC_STORAGE_FAILED;
        tausync_tsp_pass(p, len);
    }
    return turn;
}

tausync_status tausync_tsp_enter_with(tausync_patcher *p, const tausync_storage *storage) {
    if (!storage || !storage->read_old || !storage->write_new) return TAUSYNC_NULL;
    tausync_status status = tausync_tsp_enter(p, OBJECT_PATCHER);
    if (!status) p->storage = storage;
    return status;
}

void tausync_tsp_report(const tausync_patcher *p, tausync_step *step) {
    if (p->stage == STAGE_BODY) {
        tausync_tsp_copy(&step->info, &p->info, sizeof p->info);
        step->written = p->written;
    }
    step->read = p->read;
}

/* Does all the work that `input` allows. */
static tausync_status push(tausync_patcher *p, const tausync_storage *storage, struct input *input) {
    int turn = tausync_tsp_enter_with(p, storage);
    if (turn) return turn;
    do turn = take_step(p, input);
    while (turn >= 0 && turn != TURN_HUNGRY && turn != TURN_DONE);
    if (turn == TURN_DONE && (p->unread || input->len)) turn = TAUSYNC_DAMAGED;
    if (turn < 0) p->stage = STAGE_ENDED;
    /* A finished patcher does not get its seal back. */
    if (turn >= 0 && input->is_last) return TAUSYNC_OK;
    return tausync_tsp_leave(p, OBJECT_PATCHER, turn < 0 ? turn : TAUSYNC_OK);
}

tausync_status tausync_patcher_init(void *memory, size_t size, tausync_patcher **patcher) {
    tausync_status status = patcher ? tausync_tsp_claim(memory, size) : TAUSYNC_NULL;
    if (status) return status;
    if (size < LEAST_RAM) return TAUSYNC_NO_ROOM;
    tausync_tsp_reset(memory, (uint8_t *)memory + OWN_RAM, size);
    *patcher = memory;
    return tausync_tsp_leave(memory, OBJECT_PATCHER, TAUSYNC_OK);
}

tausync_status tausync_patcher_push(tausync_patcher *patcher, const tausync_storage *storage, const void *bytes,
                                    size_t len) {
    struct input input = {bytes, len, false};
    return len && !bytes ? TAUSYNC_NULL : push(patcher, storage, &input);
}

tausync_status tausync_patcher_finish(tausync_patcher *patcher, const tausync_storage *storage) {
    struct input input = {NULL, 0, true};
    return push(patcher, storage, &input);
}

tausync_status tausync_patcher_finish_with_info(tausync_patcher *patcher, const tausync_storage *storage,
                                                tausync_patch_info *info) {
    tausync_status status = info ? tausync_patcher_finish(patcher, storage) : TAUSYNC_NULL;
    if (!status) tausync_tsp_copy(info, &patcher->info, sizeof *info);
    return status;
}

tausync_status tausync_patcher_step(tausync_patcher *patcher, const tausync_storage *storage, const void *bytes,
                                    size_t len, int is_last, tausync_step *step) {
    if ((len && !bytes) || !step) return TAUSYNC_NULL;
    int turn = tausync_tsp_enter_with(patcher, storage);
    if (turn) return turn;
    struct input input = {bytes, len, is_last != 0};
    turn = take_step(patcher, &input);
    tausync_tsp_fill(step, 0, sizeof *step);
    step->taken = len - input.len;
    if (turn >= 0) {
        tausync_tsp_report(patcher, step);
        if (turn == TURN_HUNGRY) step->next = TAUSYNC_NEXT_MORE_BYTES;
        if (turn == TURN_DONE) step->next = TAUSYNC_NEXT_DONE;
        step->can_save = turn == TURN_READY && patcher->written % PIECE == 0 &&
                         patcher->written < (uint32_t)patcher->info.new_len;
    } else if (turn != TAUSYNC_STORAGE_FAILED) {
        patcher->stage = STAGE_ENDED;
    }
    return tausync_tsp_leave(patcher, OBJECT_PATCHER, turn < 0 ? turn : TAUSYNC_OK);
}
