#ifndef RINGLET_FUZZ_H
#define RINGLET_FUZZ_H

#include "ringlet.h"

#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A copy of exactly this size, so that AddressSanitizer sees a read past its end. */
static inline uint8_t *copy_of(const uint8_t *data, size_t size) {
    if (size == 0) return NULL;
    uint8_t *copy = malloc(size);
    assert(copy);
    return memcpy(copy, data, size);
}

static inline const ringlet_model *model_for_calls(void) {
    static ringlet_model *model;
    if (!model) {
        model = malloc(ringlet_model_size());
        ringlet_model_init(model, ringlet_weights(), RINGLET_FOR_CALLS);
    }
    return model;
}

#endif
