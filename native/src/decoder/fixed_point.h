/* "Arithmetic" in docs/format.md. Its "Bounds" say which values fit 32 bits. */
#ifndef RINGLET_FIXED_POINT_H
#define RINGLET_FIXED_POINT_H

#include "../tables.h"

INLINED int32_t min(int32_t a, int32_t b) { return a < b ? a : b; }
INLINED int32_t max(int32_t a, int32_t b) { return a > b ? a : b; }
INLINED int32_t clamp(int32_t x, int32_t low, int32_t high) { return min(max(x, low), high); }
INLINED int32_t magnitude(int32_t x) { return x < 0 ? -x : x; }

/* These let a compiler keep a loop in 16-bit lanes. */
INLINED int16_t min16(int16_t a, int16_t b) { return (int16_t)(a < b ? a : b); }
INLINED int16_t max16(int16_t a, int16_t b) { return (int16_t)(a > b ? a : b); }

/* A branch that speech never takes costs less than a minimum and a maximum. */
INLINED int32_t limit(int64_t x, int32_t most) {
    if (UNLIKELY((uint64_t)(x + most) > 2 * (uint64_t)most)) return x < 0 ? -most : most;
    return (int32_t)x;
}

enum { SATURATION = 1 << 27 };

INLINED int32_t saturate(int64_t x) { return limit(x, SATURATION); }
INLINED int64_t product(int32_t a, int32_t b) { return (int64_t)a * b; }
INLINED int64_t shift(int64_t x, int bits) { return (x + ((int64_t)1 << (bits - 1))) >> bits; }
INLINED int32_t shift32(int32_t x, int bits) { return (x + (1 << (bits - 1))) >> bits; }

/* `shift`, where the result fits 32 bits. The sign bits are then dropped, so a cheaper logical shift will do. */
INLINED int32_t shift_to_32(int64_t x, int bits) {
    return (int32_t)((uint64_t)(x + ((int64_t)1 << (bits - 1))) >> bits);
}

INLINED int64_t floor_divide(int64_t a, int64_t b) { return a / b - (a % b < 0); }

INLINED int64_t exp2_of(int32_t x) { return x < 0 ? 0 : ((int64_t)rl_exp2_table[x & 255] << (x >> 8)) >> 15; }

/* For x from 0 to 3840. */
INLINED int32_t small_exp2(int32_t x) { return rl_small_exp2[x]; }

INLINED int top_bit(uint64_t x) {
#ifdef __GNUC__
    return 63 - __builtin_clzll(x);
#else
    int bit = 0;
    while (x >>= 1) bit++;
    return bit;
#endif
}

INLINED int32_t log2_of(int64_t x) {
    if (x < 1) return 0;
    const int octave = top_bit((uint64_t)x);
    const int64_t leading = octave >= 8 ? x >> (octave - 8) : x << (8 - octave);
    return 256 * octave + rl_log2_table[leading - 256];
}

/* Newton's method, from above. x is 1 or more. */
INLINED int32_t isqrt(int64_t x) {
    int64_t root = exp2_of(log2_of(x) / 2 + 3) + 1;
    while (root * root > x) root = (root + x / root) / 2;
    return (int32_t)root;
}

/* For angles from 0 to half a turn. */
INLINED int32_t cos20(int32_t angle) { return angle < TURN / 4 ? rl_cosine[angle] : -rl_cosine[TURN / 2 - angle]; }

/* For angles that are not negative. */
INLINED int16_t cos14(int32_t angle) { return rl_cos14[(uint32_t)angle % TURN]; }

INLINED int32_t log_dot(const int32_t *u, const int32_t *v, int count) {
    int64_t sum = 0;
    for (int i = 0; i < count; i++) sum += product(u[i] >> 2, v[i] >> 2);
    return log2_of(sum);
}

#endif
