/* "The range decoder" in docs/format.md. */
#ifndef RINGLET_RANGE_DECODER_H
#define RINGLET_RANGE_DECODER_H

#include "fixed_point.h"

/* Given in place of a symbol that depends on bytes past the end. Nothing may be read after it. */
enum { EXHAUSTED = -1 };

typedef struct {
    uint64_t width, offset, doubt;
    const uint8_t *next;
    size_t bytes_left;
} rl_range_decoder;

INLINED void take_byte(rl_range_decoder *coder) {
    coder->offset <<= 8;
    if (coder->bytes_left > 0) {
        coder->offset += *coder->next++;
        coder->bytes_left--;
    } else {
        coder->doubt = 256 * coder->doubt + 255;
    }
}

INLINED rl_range_decoder start_reading(ringlet_bytes data) {
    rl_range_decoder coder = {(uint64_t)1 << 32, 0, 0, data.data, data.size};
    for (int i = 0; i < 4; i++) take_byte(&coder);
    return coder;
}

INLINED void renormalise(rl_range_decoder *coder) {
    while (UNLIKELY(coder->width < 1 << 24)) {
        coder->width <<= 8;
        take_byte(coder);
    }
}

INLINED int narrow(rl_range_decoder *coder, uint64_t low, uint64_t high, int symbol) {
    if (UNLIKELY(coder->offset + coder->doubt >= high)) return EXHAUSTED;
    coder->offset -= low;
    coder->width = high - low;
    renormalise(coder);
    return symbol;
}

/* For a flag that is mostly 0. That symbol reaches the top of the range, so it can never be in doubt. */
INLINED int read_flag(rl_range_decoder *coder, int32_t chance) {
    const uint64_t split = (coder->width >> 16) * (uint32_t)chance;
    if (UNLIKELY(coder->offset < split)) return narrow(coder, 0, split, 1);
    coder->offset -= split;
    coder->width -= split;
    renormalise(coder);
    return 0;
}

/* flag(32768), with no branch on a value that cannot be predicted. */
INLINED int read_bit(rl_range_decoder *coder) {
    const uint64_t split = (coder->width >> 16) << 15, if_zero = (uint64_t)(coder->offset < split) - 1;
    return narrow(coder, split & if_zero, split + ((coder->width - split) & if_zero), (int)(if_zero + 1));
}

INLINED int read_uniform(rl_range_decoder *coder, int count) {
    const uint64_t unit = coder->width / (uint64_t)count;
    const int symbol = min((int32_t)(coder->offset / unit), count - 1);
    const uint64_t low = unit * (uint64_t)symbol;
    return narrow(coder, low, symbol == count - 1 ? coder->width : low + unit, symbol);
}

INLINED int read_choice(rl_range_decoder *coder, const int32_t *weights, int count) {
    int32_t total = weights[count - 1];
    for (int i = 0; i < count - 1; i++) total += weights[i];
    const uint64_t unit = coder->width / (uint64_t)total;
    uint64_t low = 0;
    for (int symbol = 0; symbol < count - 1; symbol++) {
        const uint64_t high = low + unit * (uint64_t)weights[symbol];
        if (coder->offset < high) return narrow(coder, low, high, symbol);
        low = high;
    }
    return narrow(coder, low, coder->width, count - 1);
}

#endif
