/* `colour` in docs/format.md: the LPC synthesis filter, and then de-emphasis. */
#include "synthesis.h"

/* `order` is a constant wherever this is inlined, so the inner loop unrolls. */
INLINED void filter(ringlet_decoder *decoder, int order, const int32_t *signal, int16_t *restrict pcm) {
    const rl_band *band = decoder->band;
    const int n = band->samples;
    int64_t history[MAX_ORDER + MAX_SAMPLES], *y = history + MAX_ORDER, taps[MAX_ORDER + 1];
    int64_t output = decoder->last_output;
    for (int k = 0; k <= order; k++) taps[k] = decoder->filter[k];
    for (int k = 0; k < MAX_ORDER; k++) history[k] = decoder->filter_memory[k];
    for (int t = 0; t < n; t++) {
        int64_t prediction = 0;
        for (int k = order; k > 0; k--) prediction += taps[k] * y[t - k];
        y[t] = saturate(signal[t] - shift(prediction, 16));
        const int64_t poles = band->tilt_pole1_q15 * y[t - 1] + band->tilt_pole2_q15 * y[t - 2];
        output = saturate(y[t] + shift(band->tilt_zero_q15 * output - poles, 15));
        pcm[t] = (int16_t)clamp(shift32((int32_t)output, 8), INT16_MIN, INT16_MAX);
    }
    for (int k = 0; k < MAX_ORDER; k++) decoder->filter_memory[k] = (int32_t)history[n + k];
    decoder->last_output = (int32_t)output;
}

void rl_colour(ringlet_decoder *decoder, const int32_t *signal, int16_t *pcm) {
    enum { NARROW_ORDER = 10 };
    if (decoder->band->order == NARROW_ORDER) {
        filter(decoder, NARROW_ORDER, signal, pcm);
    } else {
        filter(decoder, MAX_ORDER, signal, pcm);
    }
}
