/* "Noise" in docs/format.md: noise filling, and the noise of concealment and comfort noise. */
#include "synthesis.h"

enum { BLOCKS = 20 };

VECTORISED void rl_make_noise(const ringlet_decoder *decoder, int32_t *noise) {
    const int n = decoder->band->samples;
    ALIGNED int32_t coefficients[MAX_SAMPLES];
    uint32_t seed = decoder->frame_number * 40503;
    for (int b = 0; b < n; b++) {
        const int32_t height = decoder->noise_spectrum[b];
        seed = seed * 1664525 + 1013904223;
        coefficients[b] = (height < 0 ? 0 : small_exp2(height)) * (1 - 2 * (int32_t)(seed >> 31));
    }
    rl_inverse_dct(decoder->band, coefficients, noise);
}

INLINED void fill_spectrum(const rl_frame *frame, int16_t *restrict noise_spectrum) {
    const rl_band *band = frame->band;
    const int32_t share = frame->kind == VOICED ? band->fill_voiced : band->fill_unvoiced;
    for (int b = 0; b < band->samples; b++) {
        const int32_t promised = 2560 + frame->spectrum[b];
        const int32_t left = min(frame->spread[b] + frame->trim, promised + 128);
        const int32_t less = band->fill_coded_q8 * clamp(promised - left, 0, 512) +
                             band->fill_atoms_q8 * min(frame->context.wide[b] + frame->context.fresh[b], 256);
        noise_spectrum[b] = noise_height(left + share + band->fill_curve[b] - (less >> 8));
    }
}

/* Make the noise louder where the coded signal is. A block has `size` samples. */
INLINED void swell(const rl_band *band, int size, const int32_t *coded, int32_t *restrict noise) {
    ALIGNED int32_t slopes[MAX_SAMPLES];
    slopes[0] = 0;
    for (int t = 1; t < BLOCKS * size; t++) slopes[t] = coded[t] - coded[t - 1];
    int64_t energies[BLOCKS], total = 0;
    for (int block = 0; block < BLOCKS; block++) {
        int64_t energy = 0;
        /* NOLINTNEXTLINE(*.CallAndMessage): `size` is positive, so every slope is set */
        for (int t = block * size; t < (block + 1) * size; t++) energy += product(slopes[t], slopes[t]);
        energies[block] = energy;
        total += energy;
    }
    const int64_t least = total / 320 + product(1024, size);
    const int32_t mean = log2_of(total / BLOCKS + least);
    for (int block = 0; block < BLOCKS; block++) {
        const int32_t rise = (band->fill_pulse_q8 * (log2_of(energies[block] + least) - mean)) >> 8;
        const int32_t gain = (int32_t)exp2_of(3072 + rise);
        for (int t = block * size; t < (block + 1) * size; t++) noise[t] = shift_to_32(product(noise[t], gain), 12);
    }
}

VECTORISED void rl_fill_noise(ringlet_decoder *decoder, const rl_frame *frame, const int32_t *coded, int32_t *noise) {
    fill_spectrum(frame, decoder->noise_spectrum);
    rl_make_noise(decoder, noise);
    swell(frame->band, frame->band->samples / BLOCKS, coded, noise);
}
