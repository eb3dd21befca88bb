/* Hints that make the library faster where the compiler takes them. None changes a result. */
#ifndef RINGLET_COMPILER_H
#define RINGLET_COMPILER_H

#include <stdint.h> /* which defines __GLIBC__ */

/* A VECTORISED function is also compiled for AVX2, and the loader picks the version that the CPU can run. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__AVX2__) && !defined(RINGLET_NO_DISPATCH)
#define HAS_DISPATCH
#define VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

#ifdef __GNUC__
#define INLINED static inline __attribute__((always_inline))
#define ALIGNED __attribute__((aligned(32)))
#define UNROLLED _Pragma("GCC unroll 8")
#define ROLLED _Pragma("GCC unroll 1") /* a short loop is vectorised only if it is not unrolled first */
#define UNLIKELY(condition) __builtin_expect(condition, 0)
#else
#define INLINED static inline
#define ALIGNED
#define UNROLLED
#define ROLLED
#define UNLIKELY(condition) (condition)
#endif

/* C leaves this to the compiler, and the format needs it. */
typedef char right_shifts_round_down[(-3 >> 1) == -2 ? 1 : -1];

#endif
