/* "Envelope" in docs/format.md: from line spectral frequencies (LSFs) to the LPC filter and its spectrum. */
#include "frame.h"

enum { MAX_CEPSTRUM = MAX_SAMPLES / 5 };

INLINED void line_frequencies(const rl_frame *frame, int32_t *angles) {
    const rl_band *band = frame->band;
    int32_t totals[MAX_ORDER] = {0}, below = 0;
    for (int stage = 0; stage < frame->stages; stage++) {
        const int16_t *row = band->codebooks[CODEBOOK_SIZE * stage + frame->envelope[stage]];
        for (int i = 0; i < MAX_ORDER; i++) totals[i] += row[i];
    }
    for (int i = 0; i < band->order; i++) {
        below = angles[i] = clamp(totals[i], below + band->lsf_gap, TURN / 2 - (band->order - i) * band->lsf_gap);
    }
}

/* A(z) in Q16. Its entries past `order` are left as they are. */
INLINED void predictor(const int32_t *angles, int order, int32_t *a) {
    int64_t polynomials[2][MAX_ORDER + 2] = {{0, 1 << 24}, {0, 1 << 24}};
    const int64_t *p = polynomials[0] + 1, *q = polynomials[1] + 1;
    for (int i = 0; i < order; i++) {
        int64_t *h = polynomials[i % 2] + 1;
        const int32_t cosine = cos20(angles[i]), degree = 2 * (i / 2 + 1);
        for (int k = degree; k > 0; k--) h[k] += h[k - 2] - shift(h[k - 1] * cosine, 19);
    }
    a[0] = 65536;
    for (int k = 1; k <= order; k++) a[k] = (int32_t)shift(p[k] + p[k - 1] + q[k] - q[k - 1], 9);
}

/* That of A(z/γ) / A(z). */
INLINED void cepstrum(const rl_band *band, const int32_t *a, int32_t *weights) {
    int32_t history[MAX_ORDER + MAX_CEPSTRUM] = {0}, *ramped = history + MAX_ORDER, gamma_power = 32768;
    weights[0] = 0;
    for (int k = 1; k < band->samples / 5; k++) {
        int64_t total = k <= MAX_ORDER ? product(k * 65536, a[k]) : 0;
        for (int i = MAX_ORDER; i > 0; i--) total += product(a[i], ramped[k - i]);
        ramped[k] = limit(-shift(total, 16), 1 << 20);
        gamma_power = shift32(gamma_power * band->gamma_q15, 15);
        weights[k] = (int32_t)floor_divide(product(ramped[k], 32768 - gamma_power) >> 15, k);
    }
}

INLINED void expected_spectrum(const rl_band *band, const int32_t *weights, int16_t *restrict spectrum) {
    const int n = band->samples;
    int32_t heights[MAX_SAMPLES];
    rl_cosine_sum(band, weights, n / 5, 369, heights);
    for (int b = 0; b < n; b++) heights[b] = clamp(heights[b] + band->tilt_response[b], -2048, 2048);
    int64_t power = 0;
    for (int b = 0; b < n; b++) power += exp2_of(2 * (heights[b] + 2048));
    const int32_t mean = log2_of(power / n) / 2 - 2048;
    for (int b = 0; b < n; b++) spectrum[b] = (int16_t)(heights[b] - mean);
}

VECTORISED void rl_expand_envelope(rl_frame *frame) {
    const rl_band *band = frame->band;
    int32_t angles[MAX_ORDER], a[MAX_ORDER + 1] = {0}, weights[MAX_CEPSTRUM], gamma_power = 32768;
    line_frequencies(frame, angles);
    predictor(angles, band->order, a);
    for (int k = 0; k <= MAX_ORDER; k++) {
        frame->shaping[k] = shift_to_32(product(a[k], gamma_power), 15);
        gamma_power = shift32(gamma_power * band->gamma_q15, 15);
    }
    cepstrum(band, a, weights);
    expected_spectrum(band, weights, frame->spectrum);
}
