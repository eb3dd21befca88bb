/* What every file of the library rests on: the kernels and constants that are made from Python, and how to call them.
 */
#ifndef RINGLET_LIBRARY_H
#define RINGLET_LIBRARY_H

#include "ringlet.h"

#include "constants.h"
#include "kernels.h"

#ifdef __FAST_MATH__
#error "Ringlet's bytes and samples need exact arithmetic: compile it without -ffast-math"
#endif

/* A function that the library's files share. */
#define INTERNAL RL_KERNEL

#define STATIC_ASSERT(name, condition) typedef char assert_that_##name[(condition) ? 1 : -1]

/* Asking the CPU is slow, and there is no global to remember its answer, so each object does. */
#ifdef RL_WITH_AVX2
const char *rl_best_suffix(void);
static inline bool cpu_has_avx2(void) { return rl_best_suffix()[0] != '\0'; }
#define RUN_FASTEST(object, kernel, ...) ((object)->has_avx2 ? kernel##_avx2 : (kernel))(__VA_ARGS__)
#else
static inline bool cpu_has_avx2(void) { return false; }
#define RUN_FASTEST(object, kernel, ...) kernel(__VA_ARGS__)
#endif

struct ringlet_model {
    rl_Model tables;
};

/* A freestanding compiler has no <string.h>. */
static inline void clear_bytes(void *target, size_t size) {
    for (size_t i = 0; i < size; i++) ((unsigned char *)target)[i] = 0;
}

static inline void copy_bytes(void *restrict target, const void *restrict source, size_t size) {
    for (size_t i = 0; i < size; i++) ((unsigned char *)target)[i] = ((const unsigned char *)source)[i];
}

/* The two arguments that a kernel takes for bytes. It may add 0 to the pointer, which C forbids for NULL. */
#define KERNEL_BYTES(bytes) ((bytes).size ? (bytes).data : (const uint8_t *)""), (int64_t)(bytes).size

static inline bool is_coded_rate(int32_t rate) { return rate == NARROW_RATE || rate == WIDE_RATE; }

static inline int frame_size(int64_t rate) { return (int)(rate / FRAMES_PER_SECOND); }

/* Drop the first `early` of `count` samples in each channel, and any past those that are `left`. Returns the rest. */
static inline int trim_samples(int16_t *pcm, int count, int channels, int early, int64_t *left) {
    count -= early;
    if (count > *left) count = (int)*left;
    *left -= count;
    for (int t = 0; early > 0 && t < count * channels; t++) pcm[t] = pcm[t + early * channels];
    return count;
}

STATIC_ASSERT(a_frame_fits, RINGLET_MAX_FRAME == WIDE_RATE / FRAMES_PER_SECOND);
STATIC_ASSERT(a_card_frame_fits, RINGLET_MAX_CARD_FRAME == RL_HIGHEST_CARD_RATE / FRAMES_PER_SECOND);
STATIC_ASSERT(a_packet_fits, RINGLET_MAX_PACKET_PCM == RL_MAX_FRAMES * RL_MAX_CHANNELS * RINGLET_MAX_CARD_FRAME);

#endif
