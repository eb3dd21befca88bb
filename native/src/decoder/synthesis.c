/* "One frame" and "Speech" in docs/format.md. */
#include "synthesis.h"

enum { MOST_CONCEALED = 10 };

INLINED void set_noise_spectrum(ringlet_decoder *decoder, const rl_frame *frame, int32_t offset) {
    const int n = frame->band->samples;
    for (int b = 0; b < n; b++) decoder->noise_spectrum[b] = noise_height(2560 + frame->spectrum[b] + offset);
}

INLINED void apply_gain(const rl_frame *frame, const int32_t *coded, int32_t *restrict residual,
                        int32_t *restrict noise) {
    const int n = frame->band->samples;
    ALIGNED int32_t logs[MAX_SAMPLES];
    for (int t = 0; t < n; t++) logs[t] = log_gain(frame, t) + 4096;
    for (int t = 0; t < n; t++) {
        const int64_t gain = exp2_of(logs[t]);
        residual[t] = saturate(shift(coded[t] * gain, 16));
        noise[t] = saturate(shift(noise[t] * gain, 16));
    }
}

INLINED void speech(ringlet_decoder *decoder, rl_frame *frame, int32_t *restrict signal) {
    const rl_band *band = frame->band;
    const int n = band->samples, overlap = decoder->lost > 0 ? band->conceal_overlap : 0;
    int32_t *residual = current_residual(decoder);
    ALIGNED int32_t concealed[MAX_SAMPLES], coded[MAX_SAMPLES], noise[MAX_SAMPLES];
    if (decoder->lost > 0) rl_repeat_period(decoder);
    for (int t = 0; t < overlap; t++) concealed[t] = residual[t];

    rl_inverse_dct(band, frame->coefficients, coded);
    rl_add_atoms(frame, coded);
    rl_fill_noise(decoder, frame, coded, noise);
    apply_gain(frame, coded, residual, noise);
    if (frame->kind == VOICED) rl_add_echoes(frame, residual);
    for (int t = 0; t < n; t++) signal[t] = residual[t];
    if (frame->kind == VOICED) rl_postfilter(frame, residual, signal);
    for (int t = 0; t < n; t++) signal[t] = clamp(signal[t] + noise[t], -SATURATION, SATURATION);
    for (int t = 0; t < overlap; t++) {
        signal[t] = saturate(floor_divide(product(concealed[t], overlap - t) + product(signal[t], t + 1), overlap + 1));
    }

    if (frame->kind == UNVOICED) set_noise_spectrum(decoder, frame, band->conceal_noise);
    decoder->last_kind = frame->kind;
    decoder->lost = 0;
    decoder->noise_gain = log_gain(frame, 3 * n / 4);
}

INLINED void silence(ringlet_decoder *decoder, int16_t *pcm) {
    for (int t = 0, n = decoder->band->samples; t < n; t++) pcm[t] = 0;
    for (int t = 0; t < 3 * MAX_SAMPLES; t++) decoder->residual[t] = 0;
    for (int k = 0; k < MAX_ORDER; k++) decoder->filter_memory[k] = 0;
    decoder->last_output = 0;
}

VECTORISED void rl_synthesise(ringlet_decoder *decoder, rl_frame *frame, int16_t *pcm) {
    if (frame->kind == SILENCE || (frame->kind == LOST && decoder->lost == MOST_CONCEALED)) {
        decoder->last_kind = SILENCE;
        decoder->lost = 0;
    } else if (frame->kind != LOST) {
        for (int k = 0; k <= MAX_ORDER; k++) decoder->filter[k] = frame->shaping[k];
    }
    if (frame->kind == COMFORT_NOISE) {
        decoder->last_kind = COMFORT_NOISE;
        decoder->lost = 0;
        decoder->noise_gain = log_gain(frame, 0);
        set_noise_spectrum(decoder, frame, 0);
    }

    ALIGNED int32_t signal[MAX_SAMPLES];
    if (is_speech(frame->kind)) {
        speech(decoder, frame, signal);
        rl_colour(decoder, signal, pcm);
    } else if (decoder->last_kind == SILENCE) {
        silence(decoder, pcm);
    } else {
        rl_stand_in(decoder, signal);
        rl_colour(decoder, signal, pcm);
    }

    int32_t *residual = current_residual(decoder);
    for (int n = frame->band->samples, t = -2 * n; t < 0; t++) residual[t] = residual[t + n];
    decoder->frame_number = (decoder->frame_number + 1) % FRAME_NUMBERS;
}
