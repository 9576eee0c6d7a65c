/* Prints the message of each status that the C99 patcher has. Both libraries must print the same. */

#include <stdio.h>

#include "tausync.h"

int main(void) {
    for (tausync_status status = 1; status > -64; status--)
        if (status != TAUSYNC_ZERO_TAU && status != TAUSYNC_NOT_FOUND && status != TAUSYNC_NOT_TSY)
            puts(tausync_message(status));
    return 0;
}
