/* The few functions of <math.h> that the enhancer needs, so that the library depends on nothing. Each is good to about
 * the precision of a float. */
#ifndef RINGLET_FLOAT_MATH_H
#define RINGLET_FLOAT_MATH_H

#include "../compiler.h"

#define PI 3.14159265358979323846
#define LN2 0.69314718056f

typedef union {
    float value;
    uint32_t bits;
} float_bits;

/* These give the bound for a NaN, so that what has been through them is safe to make an integer of. */
INLINED float at_least(float x, float low) { return x > low ? x : low; }
INLINED float at_most(float x, float high) { return x < high ? x : high; }
INLINED float within(float x, float low, float high) { return at_most(at_least(x, low), high); }

/* Halves go upward. */
INLINED int32_t nearest(float x) {
    const int32_t whole = (int32_t)x;
    const float rest = x - (float)whole;
    return whole + (rest >= 0.5f) - (rest < -0.5f);
}

/* Newton's method, from a guess that halves and negates the exponent. */
INLINED float inverse_root(float x) {
    float y = (float_bits){.bits = 0x5F400000u - ((float_bits){x}.bits >> 1)}.value;
    for (int step = 0; step < 4; step++) y += y * (0.5f - 0.5f * x * y * y);
    return y;
}

INLINED float root(float x) { return x * inverse_root(x); }

/* For positive x. The fraction is brought near 1, where the series of the inverse tanh is short. */
INLINED float logarithm(float x) {
    const uint32_t bits = (float_bits){x}.bits, root_half = 0x3F3504F3u;
    const int32_t octaves = (int32_t)(bits - root_half) >> 23;
    const float fraction = (float_bits){.bits = bits - ((uint32_t)octaves << 23)}.value;
    const float s = (fraction - 1) / (fraction + 1), square = s * s;
    return (float)octaves * LN2 + 2 * s * (1 + square * (1.0f / 3 + square * (1.0f / 5 + square / 7)));
}

/* For x within ±80. */
INLINED float exponential(float x) {
    const int32_t octaves = nearest(x / LN2);
    const float rest = x - (float)octaves * LN2;
    float series = 1;
    for (int term = 7; term > 0; term--) series = 1 + series * rest / (float)term;
    return series * (float_bits){.bits = (uint32_t)(octaves + 127) << 23}.value;
}

/* For angles within ±2π. */
INLINED double cosine(double angle) {
    double series = 1;
    for (int term = 36; term > 0; term -= 2) series = 1 - series * angle * angle * (1.0 / (term * (term - 1)));
    return series;
}

INLINED double sine(double angle) { return cosine(angle - PI / 2); }

/* `count` is a multiple of 8. Separate partial sums let a compiler use vectors. */
INLINED float dot(const float *u, const float *v, int count) {
    enum { PARTS = 8 };
    float parts[PARTS] = {0};
    for (int i = 0; i < count; i += PARTS) {
        ROLLED for (int j = 0; j < PARTS; j++) parts[j] += u[i + j] * v[i + j];
    }
    return ((parts[0] + parts[4]) + (parts[2] + parts[6])) + ((parts[1] + parts[5]) + (parts[3] + parts[7]));
}

INLINED void copy(const float *restrict source, int count, float *restrict target) {
    for (int i = 0; i < count; i++) target[i] = source[i];
}

INLINED void add(const float *restrict source, int count, float *restrict target) {
    for (int i = 0; i < count; i++) target[i] += source[i];
}

#endif
