/*
 * What the header of release 0.1.0 declares, one declaration a line. Never edit it: programs that
 * were compiled with it must link and run, and today's header must hold every line.
 */

#include <stddef.h>
#include <stdint.h>

#define TAUSYNC_THIN 0
#define TAUSYNC_CLASSIC 1
#define TAUSYNC_OK 0
#define TAUSYNC_NULL -1
#define TAUSYNC_MISALIGNED -2
#define TAUSYNC_NO_ROOM -3
#define TAUSYNC_TOO_LARGE -4
#define TAUSYNC_BAD_OBJECT -5
#define TAUSYNC_ZERO_TAU -6
#define TAUSYNC_BAD_ARGUMENT -7
#define TAUSYNC_NOT_FOUND -8
#define TAUSYNC_NOT_TSY -9
#define TAUSYNC_DAMAGED -10
#define TAUSYNC_NEWER_FILE -11
typedef struct tausync_file tausync_file;
typedef struct tausync_index tausync_index;
typedef struct tausync_scanner tausync_scanner;
typedef struct tausync_set tausync_set;
typedef int tausync_status;
typedef struct tausync_file_info { uint64_t tau; uint64_t records; uint8_t input; } tausync_file_info;
typedef void (*tausync_found)(void *context, uint64_t position);
typedef struct tausync_set_info { uint64_t count; uint64_t text_len; uint64_t digest; const char *name; size_t name_len; uint8_t rule; } tausync_set_info;
const char *tausync_backend(void);
size_t tausync_file_size(void);
tausync_status tausync_file_open(void *memory, size_t size, const void *bytes, size_t len, struct tausync_file **file);
tausync_status tausync_file_describe(const struct tausync_file *file, struct tausync_file_info *info);
tausync_status tausync_file_next(struct tausync_file *file, void *memory, size_t size, struct tausync_set **set);
tausync_status tausync_file_find(const struct tausync_file *file, const void *name, size_t name_len, void *memory, size_t size, struct tausync_set **set);
tausync_status tausync_digest(const void *text, size_t len, uint64_t *digest);
size_t tausync_index_size(size_t len);
tausync_status tausync_index_build(void *memory, size_t size, const void *text, size_t len, struct tausync_index **index);
tausync_status tausync_index_positions(const struct tausync_index *index, size_t tau, int method, uint64_t *positions, size_t capacity, size_t *count, uint8_t *rule);
size_t tausync_align(void);
size_t tausync_scanner_size(size_t tau);
tausync_status tausync_scanner_init(void *memory, size_t size, size_t tau, struct tausync_scanner **scanner);
tausync_status tausync_scanner_push(struct tausync_scanner *scanner, const void *chunk, size_t len, tausync_found found, void *context);
tausync_status tausync_scanner_flush(struct tausync_scanner *scanner, tausync_found found, void *context);
tausync_status tausync_scanner_finish(struct tausync_scanner *scanner, tausync_found found, void *context);
size_t tausync_set_size(void);
tausync_status tausync_set_describe(const struct tausync_set *set, struct tausync_set_info *info);
tausync_status tausync_set_rank(const struct tausync_set *set, uint64_t position, uint64_t *rank);
tausync_status tausync_set_select(const struct tausync_set *set, uint64_t rank, uint64_t *member);
tausync_status tausync_set_pred(const struct tausync_set *set, uint64_t position, uint64_t *member);
tausync_status tausync_set_succ(const struct tausync_set *set, uint64_t position, uint64_t *member);
const char *tausync_message(tausync_status status);
