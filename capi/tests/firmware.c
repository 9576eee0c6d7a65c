/* A firmware with its own memcpy and libm. run-devices measures what the patcher adds to it. */

#include <math.h>
#include <string.h>

char text[64], copy[64];
volatile size_t len = 9;
volatile float angle;

int main(void) {
    memset(text, 'a', len);
    memcpy(copy, text, len);
    memmove(text + 1, text, len);
    angle = sinf(angle);
    return (int)strlen(copy);
}
