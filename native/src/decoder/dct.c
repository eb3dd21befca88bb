/* "The inverse DCT" in docs/format.md.
 *
 * Its cosines are rounded one by one, so no fast transform gives the same sums. They are taken as dot products of
 * 16-bit values instead, which every vector unit is good at. */
#include "frame.h"

enum { HALF = MAX_SAMPLES / 2, BLOCK = 16, ROWS = 8, LOW_BITS = 10 };

/* sums[t] = the dot product of `weights` and row t, which must fit 32 bits. Rows go together to share each load. */
INLINED void multiply(const int16_t *rows, int size, const int16_t *weights, int blocks, int32_t *restrict sums) {
    const ptrdiff_t stride = size;
    for (int t = 0; t < size; t += ROWS, rows += ROWS * stride) {
        int32_t totals[ROWS] = {0};
        for (int k = 0; k < BLOCK * blocks; k++) {
            /* NOLINTNEXTLINE(*.UndefinedBinaryOperatorResult): the caller has set this many weights */
            for (int row = 0; row < ROWS; row++) totals[row] += weights[k] * rows[row * stride + k];
        }
        for (int row = 0; row < ROWS; row++) sums[t + row] = totals[row];
    }
}

/* The sums over every other weight. Weights that are too large for one pass are split into high and low parts. */
INLINED void half_sums(const int16_t *rows, int size, const int32_t *weights, int blocks, int64_t *restrict sums) {
    ALIGNED int16_t low[HALF], high[HALF];
    ALIGNED int32_t part[HALF];
    int32_t total = 0, largest = 0;
    for (ptrdiff_t k = 0; k < (ptrdiff_t)BLOCK * blocks; k++) {
        low[k] = (int16_t)weights[2 * k];
        total += magnitude(weights[2 * k]);
        largest = max(largest, magnitude(weights[2 * k]));
    }
    const bool is_split = total >= 1 << 17 || largest > INT16_MAX;
    for (ptrdiff_t k = 0; is_split && k < (ptrdiff_t)BLOCK * blocks; k++) {
        high[k] = (int16_t)shift32(weights[2 * k], LOW_BITS);
        low[k] = (int16_t)(weights[2 * k] - high[k] * (1 << LOW_BITS));
    }
    multiply(rows, size, low, blocks, part);
    for (int t = 0; t < size; t++) sums[t] = part[t];
    if (!is_split) return;
    multiply(rows, size, high, blocks, part);
    for (int t = 0; t < size; t++) sums[t] += product(part[t], 1 << LOW_BITS);
}

VECTORISED void rl_cosine_sum(const rl_band *band, const int32_t *weights, int count, int32_t scale_q30,
                              int32_t *sums) {
    const int n = band->samples, half = n / 2;
    int64_t parts[2][HALF];
    for (int parity = 0; parity < 2; parity++) {
        half_sums(band->basis + product(parity * half, half), half, weights + parity, count / (2 * BLOCK),
                  parts[parity]);
    }
    for (int t = 0; t < half; t++) sums[t] = shift_to_32((parts[0][t] + parts[1][t]) * scale_q30, 30);
    for (int t = 0; t < half; t++) sums[n - 1 - t] = shift_to_32((parts[0][t] - parts[1][t]) * scale_q30, 30);
}

/* This changes coefficients[0]. */
void rl_inverse_dct(const rl_band *band, int32_t *coefficients, int32_t *signal) {
    int count = band->samples;
    while (count > 0 && coefficients[count - 1] == 0) count--;
    count = (count + 2 * BLOCK - 1) / (2 * BLOCK) * (2 * BLOCK);
    coefficients[0] = shift32(coefficients[0] * 11585, 14);
    rl_cosine_sum(band, coefficients, count, isqrt(((int64_t)1 << 33) / band->samples), signal);
}
