/*
 * Stands in for a kernel: memcpy and its kin, a stack of 16 KiB, and nothing else. It runs as a
 * process of x86-64 Linux, and prints the back end and the peak use of the stack.
 */

#include "bare.h"
#include "tausync.h"

enum { WRITE = 1, EXIT = 60, PAINT = 0xcc };

static _Alignas(64) unsigned char stack[16384];

void *memmove(void *to, const void *from, size_t len) {
    unsigned char *out = to;
    const unsigned char *in = from;
    for (size_t done = 0; done < len; done++) {
        size_t at = (uintptr_t)to < (uintptr_t)from ? done : len - 1 - done;
        out[at] = in[at];
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t len) { return memmove(to, from, len); }

void *memset(void *to, int byte, size_t len) {
    while (len--) ((unsigned char *)to)[len] = (unsigned char)byte;
    return to;
}

int memcmp(const void *left, const void *right, size_t len) {
    for (const unsigned char *a = left, *b = right; len--; a++, b++)
        if (*a != *b) return *a - *b;
    return 0;
}

int bcmp(const void *left, const void *right, size_t len) { return memcmp(left, right, len); }

static void system_call(long number, long first, const void *second, long third) {
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(first), "S"(second), "d"(third)
                     : "rcx", "r11", "memory");
}

static void print(const char *text) {
    for (; *text; text++) system_call(WRITE, 1, text, 1);
}

static _Noreturn void finish(const char *label, size_t number, int status) {
    char digits[22] = {[20] = '\n'}, *first = digits + 20;
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    print(label);
    print(first);
    for (;;) system_call(EXIT, status, 0, 0);
}

_Noreturn void fail(unsigned line) { finish("the check failed on line ", line, 1); }

static _Noreturn void on_small_stack(void) {
    run_checks();
    size_t unused = 0;
    while (stack[unused] == PAINT) unused++;
    print("back end ");
    print(tausync_backend());
    finish(", peak stack ", sizeof stack - unused, unused < 256);
}

_Noreturn void _start(void) {
    memset(stack, PAINT, sizeof stack);
    __asm__ volatile("mov %0, %%rsp; call *%1"
                     :
                     : "r"(stack + sizeof stack), "r"(on_small_stack)
                     : "memory");
    __builtin_unreachable();
}
