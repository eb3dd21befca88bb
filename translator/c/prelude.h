// What the translated kernels rest on: Python's rules for numbers, in C99.

#ifdef RL_GNU_C
#define INLINED static inline __attribute__((always_inline, unused))
#define BUILT_IN(function) __builtin_##function
#define UNROLLED _Pragma("GCC unroll 16")
#define rl_rarely(condition) __builtin_expect(condition, 0)
#else
#include <string.h>
#define INLINED static inline
#define BUILT_IN(function) function
#define UNROLLED
#define rl_rarely(condition) (condition)
#endif

// C leaves this to the compiler, and Python's >> needs it.
typedef char right_shifts_round_down[(-3 >> 1) == -2 ? 1 : -1];

// A fused multiply-add rounds once, which would change the encoder's bytes from one CPU to the next.
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__)
#pragma GCC optimize("fp-contract=off")
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#endif

// GCC cannot know that a band has samples, so it fears that a loop over them leaves a scratch array unfilled.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

// Not every helper here is called, and plain C has no way to say so.
#if defined(__clang__) && !defined(RL_GNU_C)
#pragma clang diagnostic ignored "-Wunused-function"
#endif

INLINED int64_t floor_divide(int64_t a, int64_t b) { return a / b - (a % b != 0 && (a ^ b) < 0); }
INLINED int64_t floor_modulo(int64_t a, int64_t b) { return a % b + (a % b != 0 && (a ^ b) < 0 ? b : 0); }
INLINED int64_t shift_left(int64_t a, int64_t bits) { return (int64_t)((uint64_t)a << bits); }

// Of two equal values, Python's min and max give the first.
INLINED int64_t min_int(int64_t a, int64_t b) { return b < a ? b : a; }
INLINED int64_t max_int(int64_t a, int64_t b) { return b > a ? b : a; }
INLINED int32_t min_int32(int32_t a, int32_t b) { return b < a ? b : a; }
INLINED int32_t max_int32(int32_t a, int32_t b) { return b > a ? b : a; }
INLINED double min_float(double a, double b) { return b < a ? b : a; }
INLINED double max_float(double a, double b) { return b > a ? b : a; }
INLINED float min_float32(float a, float b) { return b < a ? b : a; }
INLINED float max_float32(float a, float b) { return b > a ? b : a; }
INLINED int64_t abs_int(int64_t a) { return a < 0 ? -a : a; }
INLINED double abs_float(double a) { return BUILT_IN(fabs)(a); }
INLINED float abs_float32(float a) { return BUILT_IN(fabsf)(a); }
INLINED double sqrt_float(double a) { return BUILT_IN(sqrt)(a); }
INLINED float sqrt_float32(float a) { return BUILT_IN(sqrtf)(a); }

// Halves go to the even side. Adding this much pushes the fraction out of a value under 2**51.
INLINED int64_t round_float(double a) {
    const double pushed = a + 6755399441055744.0;
    return (int64_t)(pushed - 6755399441055744.0);
}

INLINED void move_elements(void *target, const void *source, int64_t count, size_t size) {
    if (count > 0) BUILT_IN(memmove)(target, source, (size_t)count * size);
}

INLINED void clear_elements(void *target, int64_t count, size_t size) {
    if (count > 0) BUILT_IN(memset)(target, 0, (size_t)count * size);
}

INLINED int64_t rl_bit_length(int64_t value) {
#ifdef RL_GNU_C
    return 64 - __builtin_clzll((unsigned long long)value);
#else
    int length = 1;
    for (int step = 32; step > 0; step /= 2) length += value >> (length + step - 1) ? step : 0;
    return length;
#endif
}

typedef union {
    double value;
    int64_t bits;
} float_bits;

INLINED int64_t rl_bits_of_float(double value) { return (float_bits){.value = value}.bits; }
INLINED double rl_float_of_bits(int64_t bits) { return (float_bits){.bits = bits}.value; }
