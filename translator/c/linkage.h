#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Define RL_PLAIN_C to use no extension of C99.
#if (defined(__GNUC__) || defined(__clang__)) && !defined(RL_PLAIN_C)
#define RL_GNU_C 1
#define ALIGNED __attribute__((aligned(64)))
#define INFINITE __builtin_inf()
#else
#include <math.h>
#define ALIGNED
#define INFINITE HUGE_VAL
#endif

// RL_EXPORTED makes the kernels a shared library's interface, and RL_ONE_FILE keeps them to the file that holds them.
#if defined(RL_ONE_FILE)
#define RL_KERNEL static
#define RL_TABLE static
#define RL_VALUES static ALIGNED
#else
#if !defined(RL_EXPORTED)
#define RL_KERNEL extern
#elif defined(_WIN32)
#define RL_KERNEL __declspec(dllexport)
#else
#define RL_KERNEL __attribute__((visibility("default")))
#endif
#if defined(RL_GNU_C) && !defined(_WIN32)
#define RL_TABLE extern __attribute__((visibility("hidden")))
#else
#define RL_TABLE extern
#endif
#define RL_VALUES ALIGNED
#endif

// On x86-64, kernels.c may be compiled a second time, with RL_AS_AVX2. RL_WITH_AVX2 says that it has been.
