/* What bare.c gives a program that has no C library, and asks of it. */

#ifndef BARE_H
#define BARE_H

#include <stddef.h>

void *memcpy(void *to, const void *from, size_t len);
void *memset(void *to, int byte, size_t len);
int memcmp(const void *left, const void *right, size_t len);

/* Ends the program with a message that names `line`. */
_Noreturn void fail(unsigned line);

void run_checks(void);

#endif
