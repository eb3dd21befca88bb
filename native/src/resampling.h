/* A change of sample rate, over the kernels of codec/pcm/live_resampling.py. */
#ifndef RINGLET_RESAMPLING_H
#define RINGLET_RESAMPLING_H

#include "library.h"

/* Its size depends on the rates, so it lies at the end of its owner's memory. */
typedef struct {
    rl_Resampler states[RL_MAX_CHANNELS];
    int64_t tap_count; /* 0 if the rates are the same */
    int delay;         /* in samples of `card_rate`, with `late_ms` */
    bool has_avx2;
    int32_t taps[];
} rl_resampling;

INTERNAL size_t rl_resampling_size(int32_t rate, int32_t new_rate);

/* The arguments are those of start_resampler. */
INTERNAL void rl_resampling_init(rl_resampling *resampling, int32_t rate, int32_t new_rate, int32_t card_rate,
                                 int late_ms);

/* One frame, with its channels side by side. Returns its new number of samples, in all channels together. */
INTERNAL int rl_resampling_run(rl_resampling *resampling, int channels, const int16_t *frame, int16_t *resampled);

#endif
