/* The filters that follow the pitch: long-term prediction (LTP) under "Speech" in docs/format.md, and "Postfilter". */
#include "synthesis.h"

/* The low-passed residual, at a position in eighths of a sample. */
INLINED int32_t smoothed(const rl_band *band, const int32_t *residual, int32_t position) {
    const int32_t *taps = band->harmonic_taps[position & 7], *first = residual + (position >> 3) - 2;
    int64_t sum = 0;
    for (int k = 0; k < HARMONIC_TAPS; k++) sum += product(taps[k], first[k]);
    return shift_to_32(sum, 15);
}

VECTORISED void rl_add_echoes(const rl_frame *frame, int32_t *restrict residual) {
    const rl_band *band = frame->band;
    const int n = band->samples;
    ALIGNED int32_t positions[MAX_SAMPLES];
    for (int t = 0; t < n; t++) positions[t] = 8 * t - lag(frame, t);
    for (int t = 0; t < n; t++) {
        const int32_t echo = smoothed(band, residual, positions[t]);
        residual[t] = saturate(residual[t] + shift(product(band->harmonic_tap_q15, echo), 15));
    }
}

INLINED void filter_quarter(const rl_frame *frame, const int32_t *residual, int start, int32_t strength,
                            int32_t *restrict mixed) {
    const rl_band *band = frame->band;
    const int count = band->samples / 4;
    const int32_t *own = residual + start;
    const int32_t own_size = log_dot(own, own, count), period = lag(frame, start + count / 2);
    for (int side = -1; side <= 1; side += 2) {
        const int32_t first = 8 * start + side * period;
        if ((first >> 3) + count + 3 > band->samples) continue;
        ALIGNED int32_t other[MAX_SAMPLES / 4];
        for (int i = 0; i < count; i++) other[i] = smoothed(band, residual + i, first);
        const int32_t overlap = log_dot(own, other, count), other_size = log_dot(other, other, count);
        if (2 * overlap > own_size + other_size - 512) {
            const int32_t share = shift_to_32(strength * exp2_of(min(overlap - other_size, 128) + 3840), 15);
            for (int i = 0; i < count; i++) mixed[i] += shift_to_32(product(share, other[i]), 15);
        }
    }
    const int32_t gain = small_exp2(clamp((own_size - log_dot(mixed, mixed, count)) >> 1, -256, 0) + 3840);
    for (int i = 0; i < count; i++) mixed[i] = shift_to_32(product(gain, mixed[i]), 15);
}

VECTORISED void rl_postfilter(const rl_frame *frame, const int32_t *residual, int32_t *signal) {
    const rl_band *band = frame->band;
    int32_t depths = 0;
    for (int b = 0; b < 64; b++) depths += 2560 + frame->spectrum[b] - frame->spread[b] - frame->trim;
    const int32_t strength = band->postfilter_q15 - ((band->postfilter_fade_q15 * (max(depths, 0) / 64)) >> 8);
    if (strength <= 0) return;
    for (int start = 0; start < band->samples; start += band->samples / 4) {
        filter_quarter(frame, residual, start, strength, signal + start);
    }
}
