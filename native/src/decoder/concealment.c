/* Packet loss concealment (PLC) and comfort noise (CNG): "Concealment and comfort noise" in docs/format.md. */
#include "synthesis.h"

static int32_t fade(const ringlet_decoder *decoder) {
    return decoder->band->conceal_fade + decoder->band->conceal_hasten * decoder->lost;
}

INLINED void find_repeat(ringlet_decoder *decoder) {
    const int n = decoder->band->samples, count = 3 * n / 8;
    const int32_t *latest = current_residual(decoder) - count;
    int32_t best_score = INT32_MIN, best_size = 0;
    for (int distance = n / 8; distance <= 7 * n / 8; distance++) {
        const int32_t *other = latest - distance;
        const int32_t size = log_dot(other, other, count), score = 2 * log_dot(latest, other, count) - size;
        if (score > best_score) {
            best_score = score;
            best_size = size;
            decoder->repeat_lag = distance;
        }
    }
    decoder->repeat_decay = clamp((best_size - log_dot(latest, latest, count)) >> 1, 0, 128);
    if (decoder->last_kind == UNVOICED) decoder->repeat_decay += decoder->band->conceal_unvoiced;
}

void rl_repeat_period(ringlet_decoder *decoder) {
    const int n = decoder->band->samples, period = decoder->repeat_lag;
    const int64_t keep = exp2_of(3840 - decoder->repeat_decay - fade(decoder) * period / n);
    int32_t *residual = current_residual(decoder);
    for (int t = 0; t < n; t++) residual[t] = shift_to_32(keep * residual[t - period], 15);
}

VECTORISED void rl_stand_in(ringlet_decoder *decoder, int32_t *signal) {
    const int n = decoder->band->samples;
    int32_t *residual = current_residual(decoder);
    if (decoder->last_kind == COMFORT_NOISE) {
        for (int t = 0; t < n; t++) residual[t] = 0;
    } else {
        if (decoder->lost == 0) find_repeat(decoder);
        rl_repeat_period(decoder);
        decoder->noise_gain -= fade(decoder);
        decoder->lost++;
    }
    rl_make_noise(decoder, signal);
    const int64_t gain = exp2_of(decoder->noise_gain + 4096);
    for (int t = 0; t < n; t++) signal[t] = saturate(shift(signal[t] * gain, 16) + residual[t]);
}
