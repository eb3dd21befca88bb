#include "resampling.h"

size_t rl_resampling_size(int32_t rate, int32_t new_rate) {
    enum { MILLISECONDS = 1000 }; /* a card at this rate needs no rounding of the delay, so has the longest filter */
    rl_Resampler trial = {0};
    const int64_t taps = rate == new_rate ? 0 : rl_start_resampler(rate, new_rate, MILLISECONDS, 0, &trial);
    return sizeof(rl_resampling) + (size_t)taps * sizeof(int32_t);
}

void rl_resampling_init(rl_resampling *resampling, int32_t rate, int32_t new_rate, int32_t card_rate, int late_ms) {
    clear_bytes(resampling, sizeof *resampling);
    const int64_t tap_count = rl_start_resampler(rate, new_rate, card_rate, late_ms, resampling->states);
    resampling->states[1] = resampling->states[0];
    if (rate == new_rate) {
        resampling->delay = card_rate * late_ms / 1000;
        return;
    }
    resampling->tap_count = tap_count;
    resampling->delay = (int)resampling->states->delay;
    resampling->has_avx2 = cpu_has_avx2();
    rl_design_taps(resampling->states, resampling->taps, tap_count);
}

int rl_resampling_run(rl_resampling *resampling, int channels, const int16_t *frame, int16_t *resampled) {
    const int size = frame_size(resampling->states->rate), new_size = frame_size(resampling->states->new_rate);
    if (resampling->tap_count == 0) {
        copy_bytes(resampled, frame, (size_t)channels * (size_t)size * sizeof *frame);
        return channels * size;
    }
    for (int channel = 0; channel < channels; channel++) {
        int16_t given[RINGLET_MAX_CARD_FRAME], made[RINGLET_MAX_CARD_FRAME];
        for (int t = 0; t < size; t++) given[t] = frame[t * channels + channel];
        RUN_FASTEST(resampling, rl_resample_frame, resampling->taps, resampling->tap_count, given, size,
                    &resampling->states[channel], made, new_size);
        for (int t = 0; t < new_size; t++) resampled[t * channels + channel] = made[t];
    }
    return channels * new_size;
}
