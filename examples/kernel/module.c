// SPDX-License-Identifier: MIT OR Apache-2.0
/*
 * Samples a text inside the kernel, and logs a count and a checksum for each list of results. The
 * text and its stored set come as firmware files.
 */

#define pr_fmt(format) "sampler: " format

#include <linux/firmware.h>
#include <linux/module.h>
#include <linux/sched/task_stack.h>
#include <linux/slab.h>

#include "tausync.h"

#define PAINT 0xcc

struct tally {
	u64 count, sum;
};

static void add(void *context, uint64_t value)
{
	struct tally *tally = context;

	tally->count++;
	tally->sum = (tally->sum * 31 + value) % 1000000007;
}

struct inputs {
	const struct firmware *text, *stored;
	void *memory;
	size_t size;
};

/* Pieces of changing size stand for data that arrives. */
static size_t piece(const struct inputs *in, size_t at)
{
	return min(in->text->size - at, at % 5003 + 1);
}

static tausync_status stream(const struct inputs *in, size_t tau, int flags, struct tally *tally)
{
	tausync_scanner *scanner;
	tausync_status status;
	size_t at;

	status = tausync_scanner_init_with(in->memory, tausync_scanner_size(tau), tau, flags,
					   &scanner);
	for (at = 0; !status && at < in->text->size; at += piece(in, at))
		status = tausync_scanner_push(scanner, in->text->data + at, piece(in, at), add, tally);
	return status ?: tausync_scanner_finish(scanner, add, tally);
}

static tausync_status scan(const struct inputs *in, size_t tau, struct tally *tally)
{
	return stream(in, tau, 0, tally);
}

static tausync_status bitscan(const struct inputs *in, size_t tau, struct tally *tally)
{
	return stream(in, tau, TAUSYNC_BITSCAN, tally);
}

static tausync_status cut(const struct inputs *in, size_t average, struct tally *tally)
{
	size_t min = average / 4, max = 4 * average, at;
	tausync_chunker *chunker;
	tausync_status status;

	status = tausync_chunker_init(in->memory, tausync_chunker_size(min, average, max), min,
				      average, max, &chunker);
	for (at = 0; !status && at < in->text->size; at += piece(in, at))
		status = tausync_chunker_push(chunker, in->text->data + at, piece(in, at), add, tally);
	return status ?: tausync_chunker_finish(chunker, add, tally);
}

static tausync_status list(const struct inputs *in, size_t tau, int method, struct tally *tally)
{
	/* The positions go after the index. */
	size_t len = in->text->size, size = tausync_index_size(len), count = 0, at;
	uint64_t *positions = in->memory + size;
	tausync_index *index;
	tausync_status status;
	uint8_t rule;

	status = tausync_index_build(in->memory, size, in->text->data, len, &index);
	status = status ?: tausync_index_positions(index, tau, method, positions, len, &count, &rule);
	for (at = 0; !status && at < count; at++)
		add(tally, positions[at]);
	return status;
}

static tausync_status thin(const struct inputs *in, size_t tau, struct tally *tally)
{
	return list(in, tau, TAUSYNC_THIN, tally);
}

static tausync_status classic(const struct inputs *in, size_t tau, struct tally *tally)
{
	return list(in, tau, TAUSYNC_CLASSIC, tally);
}

/* The stored set's rank at every multiple of `step`. */
static tausync_status rank(const struct inputs *in, size_t step, struct tally *tally)
{
	size_t size = tausync_file_size(), at;
	tausync_status status;
	tausync_file *file;
	tausync_set *set;
	uint64_t answer;

	status = tausync_file_open(in->memory, size, in->stored->data, in->stored->size, &file);
	status = status ?: tausync_file_next(file, in->memory + size, tausync_set_size(), &set);
	for (at = 0; !status && at < in->text->size; at += step) {
		status = tausync_set_rank(set, at, &answer);
		add(tally, status ? 0 : answer);
	}
	return status;
}

static const struct job {
	const char *name;
	tausync_status (*run)(const struct inputs *in, size_t number, struct tally *tally);
	size_t number;
} jobs[] = {
	{ "scan", scan, 11 },	{ "scan", scan, 512 },	     { "thin", thin, 64 },
	{ "thin", thin, 16384 }, { "classic", classic, 300 }, { "chunk", cut, 1024 },
	{ "rank", rank, 97 },	{ "bitscan", bitscan, 64 },   { "bitscan", bitscan, 512 },
};

/* Runs a job, and raises `peak` to the bytes of stack that it took. */
static noinline int measure(const struct inputs *in, const struct job *job, size_t *peak)
{
	u8 *top = (u8 *)current_stack_pointer, *low = (u8 *)(end_of_stack(current) + 1);
	struct tally tally = {};
	tausync_status status;
	volatile u8 *at;

	for (at = low; at < top; at++)
		*at = PAINT;
	status = job->run(in, job->number, &tally);
	while (low < top && READ_ONCE(*low) == PAINT)
		low++;
	*peak = max_t(size_t, *peak, top - low);

	if (status)
		pr_err("%s failed: %s\n", job->name, tausync_message(status));
	else
		pr_info("result %s %zu: %llu %llu\n", job->name, job->number, tally.count, tally.sum);
	cond_resched();
	return status ? -EINVAL : 0;
}

#ifdef CONFIG_CALL_PADDING
/* If the kernel tracks the depth of calls, it has written its code into the bytes before a function. */
static void log_padding(const void *function)
{
	/* objtool takes an address outside a function's entry for a bad call. */
	OPTIMIZER_HIDE_VAR(function);
	pr_info("padding: %*ph\n", CONFIG_FUNCTION_PADDING_BYTES, function - CONFIG_FUNCTION_PADDING_BYTES);
}
#endif

static int __init sampler_init(void)
{
	struct inputs in = {};
	size_t peak = 0, at;
	int error;

	error = request_firmware_direct(&in.text, "text.bin", NULL);
	error = error ?: request_firmware_direct(&in.stored, "text.tsy", NULL);
	if (!error) {
		in.size = tausync_index_size(in.text->size) + sizeof(uint64_t) * in.text->size;
		in.memory = kvmalloc(in.size, GFP_KERNEL);
		error = in.memory ? 0 : -ENOMEM;
	}
	for (at = 0; !error && at < ARRAY_SIZE(jobs); at++)
		error = measure(&in, &jobs[at], &peak);
	pr_info("peak stack: %zu\n", peak);
#ifdef CONFIG_CALL_PADDING
	log_padding(tausync_message);
#endif

	kvfree(in.memory);
	release_firmware(in.stored);
	release_firmware(in.text);
	return error;
}

static void __exit sampler_exit(void)
{
	pr_info("unloaded\n");
}

module_init(sampler_init);
module_exit(sampler_exit);
MODULE_DESCRIPTION("An example of tausync inside the kernel");
MODULE_LICENSE("Dual MIT/GPL");
