/* What the examples do when a call fails: say why, and exit. */

#ifndef CHECK_H
#define CHECK_H

#include <extended_reach.h>
#include <stdio.h>
#include <stdlib.h>

static inline void check(er_status status) {
    if (status != ER_OK) {
        fprintf(stderr, "error: %s\n", er_last_error());
        exit(1);
    }
}

static inline void *zeroed(size_t count, size_t size) {
    void *block = calloc(count, size);
    if (!block) {
        fprintf(stderr, "error: out of memory\n");
        exit(1);
    }
    return block;
}

#endif
