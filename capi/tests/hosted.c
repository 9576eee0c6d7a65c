/* Runs the checks of bare.h in a program that has a C library. */

#include <stdio.h>
#include <stdlib.h>

#include "bare.h"

_Noreturn void fail(unsigned line) {
    printf("the check failed on line %u\n", line);
    exit(1);
}

int main(void) {
    run_checks();
    puts("passed");
    return 0;
}
