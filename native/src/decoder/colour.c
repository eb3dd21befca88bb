/* `colour` in docs/format.md: the LPC synthesis filter, and then de-emphasis. */
#include "synthesis.h"

enum { BLOCK = 8 };

/* What the samples before a block add to each of its predictions. This much does not wait on the recursion. */
INLINED void predict_block(const int32_t *taps, int order, const int32_t *y, int64_t *restrict predictions) {
    for (int j = 0; j < BLOCK; j++) {
        int64_t sum = 0;
        for (int k = order; k > 0; k--) sum += product(taps[k + j], y[-k]);
        predictions[j] = sum;
    }
}

/* `order` is a constant wherever this is inlined, so the inner loops unroll. */
INLINED void filter(ringlet_decoder *decoder, int order, const int32_t *signal, int16_t *restrict pcm) {
    const rl_band *band = decoder->band;
    const int n = band->samples;
    int32_t history[MAX_ORDER + MAX_SAMPLES], *y = history + MAX_ORDER, taps[MAX_ORDER + BLOCK] = {0};
    int32_t outputs[MAX_SAMPLES], output = decoder->last_output;
    for (int k = 0; k <= order; k++) taps[k] = decoder->filter[k];
    for (int k = 0; k < MAX_ORDER; k++) history[k] = decoder->filter_memory[k];
    for (int start = 0; start < n; start += BLOCK) {
        int64_t predictions[BLOCK];
        predict_block(taps, order, y + start, predictions);
        UNROLLED for (int j = 0; j < BLOCK; j++) {
            const int t = start + j;
            int64_t prediction = predictions[j];
            for (int k = j; k > 0; k--) prediction += product(taps[k], y[t - k]);
            y[t] = saturate(signal[t] - shift(prediction, 16));
            const int64_t poles = product(band->tilt_pole1_q15, y[t - 1]) + product(band->tilt_pole2_q15, y[t - 2]);
            outputs[t] = output = saturate(y[t] + shift(product(band->tilt_zero_q15, output) - poles, 15));
        }
    }
    for (int t = 0; t < n; t++) pcm[t] = (int16_t)clamp(shift32(outputs[t], SIGNAL_BITS), INT16_MIN, INT16_MAX);
    for (int k = 0; k < MAX_ORDER; k++) decoder->filter_memory[k] = history[n + k];
    decoder->last_output = output;
}

VECTORISED void rl_colour(ringlet_decoder *decoder, const int32_t *signal, int16_t *pcm) {
    enum { NARROW_ORDER = 10 };
    if (decoder->band->order == NARROW_ORDER) {
        filter(decoder, NARROW_ORDER, signal, pcm);
    } else {
        filter(decoder, MAX_ORDER, signal, pcm);
    }
}
