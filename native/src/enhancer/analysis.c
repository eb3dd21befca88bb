/* From decoded frames to the signals that the network may mix, and the features that it chooses by. */
#include "enhancer.h"

#define QUIETEST 1e-3f /* a bin's power from rounding to 16 bits */

enum { PULSES = SIGNALS - 1 };

typedef struct {
    float shifts[COPIES], matches[COPIES];
} neighbours;

/* The decoded window, its copies from other periods, and pulses; and the guides. */
INLINED void cut_windows(const ringlet_enhancer *enhancer, int start, const float *shifts, float windows[][WINDOW],
                         float guides[2][WINDOW]) {
    const int length = enhancer->transform->length;
    const float *own = enhancer->excitation + start;
    float periodic[WINDOW] = {0};
    for (int signal = 0; signal <= COPIES; signal++) {
        const int first = start + (signal > 0 ? nearest(shifts[signal - 1]) : 0);
        copy(enhancer->samples + first, length, windows[signal]);
        add(enhancer->excitation + first, length, periodic);
    }
    const float own_scale = root((float)length / (1 + dot(own, own, length)));
    const float periodic_scale = root((float)length / (1 + dot(periodic, periodic, length)));
    for (int t = 0; t < length; t++) {
        periodic[t] *= periodic_scale;
        windows[PULSES][t] = 100 * periodic[t] * periodic[t] * periodic[t];
    }
    for (int t = 0; t < WINDOW; t++) {
        const int source = length == WINDOW ? t : t / 2;
        guides[0][t] = own_scale * own[source];
        guides[1][t] = periodic[source];
    }
}

/* Move a window's signal earlier by a fraction of a sample, given as a share of the hop. */
INLINED void advance(double hops, float *spectrum) {
    double real = cosine(PI * hops / 2), imaginary = sine(PI * hops / 2);
    const double step_real = real * real - imaginary * imaginary, step_imaginary = 2 * real * imaginary;
    for (int b = 0; b < BINS; b++) {
        const double even = spectrum[b], odd = spectrum[BINS + b],
                     next_real = real * step_real - imaginary * step_imaginary;
        spectrum[b] = (float)(real * even + imaginary * odd);
        spectrum[BINS + b] = (float)(real * odd - imaginary * even);
        imaginary = imaginary * step_real + real * step_imaginary;
        real = next_real;
    }
}

INLINED void take_spectra(const ringlet_enhancer *enhancer, neighbours *found, rl_analysis *analysis) {
    const rl_transform *transform = enhancer->transform;
    const int length = transform->length, hop = length / 2, size = HOPS * hop;
    const int known = (PAST_FRAMES + 1 + enhancer->future_frames) * size;
    float windowed[SIGNALS][HOPS][WINDOW];
    for (int h = 0; h < HOPS; h++) {
        const int start = PAST_FRAMES * size + (h - 1) * hop;
        float windows[SIGNALS][WINDOW];
        rl_find_neighbours(enhancer->excitation, known, start, hop, found[h].shifts, found[h].matches);
        cut_windows(enhancer, start, found[h].shifts, windows, analysis->guides[h]);
        for (int signal = 0; signal < SIGNALS; signal++) {
            for (int t = 0; t < length; t++) {
                windowed[signal][h][t] = windows[signal][t] * transform->sine_window[t] * (2 / (float)length);
            }
        }
    }
    rl_product((float *)windowed, SIGNALS * HOPS, WINDOW, length, transform->to_spectrum, SPECTRUM,
               (float *)analysis->spectra);
    for (ptrdiff_t h = 0; h < HOPS; h++) {
        for (int i = 0; i < COPIES; i++) {
            const float shift = found[h].shifts[i];
            advance((shift - (float)nearest(shift)) / (double)hop, analysis->spectra[1 + i] + h * SPECTRUM);
        }
    }
}

INLINED void describe_levels(const rl_side_info *info, const float *powers, float *restrict features) {
    float levels[BANDS], mean = 0;
    for (int band = 0; band < BANDS; band++) levels[band] = logarithm(powers[band] + QUIETEST) / LN2 / 2;
    for (int band = 0; band < BANDS; band++) mean += levels[band] / BANDS;
    for (int band = 0; band < BANDS; band++) {
        features[band] = (levels[band] - 3) / 4;
        features[BANDS + band] = (levels[band] - mean) / 2;
        features[2 * BANDS + band] = within(info->envelope[band] - 3 - levels[band], -3, 3);
        features[3 * BANDS + band] = info->snr[band] / 2;
    }
}

INLINED void describe_window(const ringlet_enhancer *enhancer, int h, const neighbours *found, const float *periodic,
                             float *restrict features) {
    const float hop = (float)enhancer->transform->length / 2;
    float squares[WINDOW];
    for (int t = 0; t < WINDOW; t++) squares[t] = periodic[t] * periodic[t];
    for (int i = 0; i < FACTS; i++) *features++ = enhancer->side_infos[0].facts[i];
    for (int i = 0; i < HOPS; i++) *features++ = (float)(i == h);
    for (int i = 0; i < COPIES; i++) *features++ = 2 * found->matches[i] - 1;
    for (int i = 0; i < COPIES; i++) *features++ = found->shifts[i] / (4 * hop);
    *features++ = dot(squares, periodic, WINDOW) / WINDOW / 2;               /* skew */
    *features++ = logarithm(dot(squares, squares, WINDOW) / WINDOW + 1) - 1; /* kurtosis */
    *features++ = logarithm(-found->shifts[0] / hop);
    *features = (float)(enhancer->transform->length < WINDOW);
}

/* Per band, how like the window a copy is, and how much louder. */
INLINED void describe_copy(const ringlet_model *model, const rl_analysis *analysis, int signal,
                           float powers[][BAND_ROW], float features[][FEATURES]) {
    float overlaps[HOPS][BAND_ROW];
    rl_band_products(model, analysis->spectra[0], analysis->spectra[signal], overlaps);
    for (int h = 0; h < HOPS; h++) {
        float *restrict own_features = features[h] + product(2 + 2 * signal, BANDS);
        for (int band = 0; band < BANDS; band++) {
            const float own = analysis->powers[h][band] + TINY, other = powers[h][band] + TINY;
            own_features[band] = overlaps[h][band] * inverse_root(own * other);
            own_features[BANDS + band] = (other - own) / (other + own);
        }
    }
}

/* Give the pulses the window's own levels, and hold the copies to 3 dB over them. */
INLINED void match_levels(const ringlet_model *model, rl_analysis *analysis, int signal, float powers[][BAND_ROW]) {
    float gains[HOPS][BAND_ROW];
    for (int h = 0; h < HOPS; h++) {
        for (int band = 0; band < BANDS; band++) {
            const float own = analysis->powers[h][band], other = powers[h][band];
            gains[h][band] = root(own / (TINY + (signal == PULSES ? other : (own + other) / 2)));
        }
    }
    rl_scale_bands(model, gains, analysis->spectra[signal]);
}

/* The enhancer fades out as the SNR of the low bands rises from 4 to 5 octaves, and leaves comfort noise alone. */
INLINED float share_of(const rl_side_info *info) {
    enum { SNR_BANDS = 12, IS_COMFORT_NOISE = 2 };
    float snr = 0;
    for (int band = 0; band < SNR_BANDS; band++) snr += info->snr[band] / SNR_BANDS;
    return (1 - info->facts[IS_COMFORT_NOISE]) * within(5 - snr, 0, 1);
}

VECTORISED void rl_analyse(const ringlet_enhancer *enhancer, rl_analysis *analysis, float features[][FEATURES]) {
    const ringlet_model *model = enhancer->model;
    neighbours found[HOPS];
    take_spectra(enhancer, found, analysis);
    analysis->share = share_of(&enhancer->side_infos[0]);
    rl_band_products(model, analysis->spectra[0], analysis->spectra[0], analysis->powers);
    for (int h = 0; h < HOPS; h++) {
        describe_levels(&enhancer->side_infos[0], analysis->powers[h], features[h]);
        describe_window(enhancer, h, &found[h], analysis->guides[h][1], features[h] + BAND_FEATURES);
    }
    for (int signal = 1; signal < SIGNALS; signal++) {
        float powers[HOPS][BAND_ROW];
        rl_band_products(model, analysis->spectra[signal], analysis->spectra[signal], powers);
        if (signal != PULSES) describe_copy(model, analysis, signal, powers, features);
        match_levels(model, analysis, signal, powers);
    }
    match_levels(model, analysis, 0, analysis->powers); /* last, as the copies are compared with it unscaled */
}
