/* From a frame's signals and its controls to the enhanced spectra. */
#include "enhancer.h"

/* Bounds on the natural logarithm of a band's gain. */
enum { LEAST_GAIN = -3, MOST_GAIN = 2 };

/* This scales the analysis's spectra in place. */
INLINED void weighted_sum(const ringlet_model *model, rl_analysis *analysis, float controls[][CONTROL_ROW],
                          float *sum) {
    for (int i = 0; i < HOPS * SPECTRUM; i++) sum[i] = 0;
    for (int signal = 0; signal < SIGNALS; signal++) {
        float gains[HOPS][BAND_ROW];
        for (int h = 0; h < HOPS; h++) {
            for (int band = 0; band < BANDS; band++) {
                gains[h][band] = controls[h][MIX + signal * BANDS + band] + (float)(signal == 0);
            }
        }
        rl_scale_bands(model, gains, analysis->spectra[signal]);
        add(analysis->spectra[signal], HOPS * SPECTRUM, sum);
    }
}

/* The shaper works on the whitened mix, so that the loud bass does not spill over the faint top. */
INLINED void add_shaped(const ringlet_model *model, rl_analysis *analysis, float controls[][CONTROL_ROW],
                        float *spectra) {
    const float norm = inverse_root(BINS); /* makes the transform orthonormal */
    float whitening[HOPS][BAND_ROW], colouring[HOPS][BAND_ROW], shaped[HOPS * SPECTRUM], windows[HOPS][WINDOW];
    for (int h = 0; h < HOPS; h++) {
        for (int band = 0; band < BANDS; band++) {
            const float level = root(analysis->powers[h][band] + TINY);
            whitening[h][band] = norm / level;
            colouring[h][band] = norm * level * (1 + controls[h][SHAPED + band]);
        }
    }
    copy(spectra, HOPS * SPECTRUM, shaped);
    rl_scale_bands(model, whitening, shaped);
    rl_product(shaped, HOPS, SPECTRUM, SPECTRUM, model->wide.to_samples, WINDOW, (float *)windows);
    for (int h = 0; h < HOPS; h++) rl_shape(model, analysis->guides[h], controls[h], windows[h]);
    rl_product((float *)windows, HOPS, WINDOW, WINDOW, model->wide.to_spectrum, SPECTRUM, shaped);
    rl_scale_bands(model, colouring, shaped);
    add(shaped, HOPS * SPECTRUM, spectra);
}

VECTORISED void rl_mix(const ringlet_model *model, rl_analysis *analysis, float controls[][CONTROL_ROW],
                       float *spectra) {
    float decoded[HOPS * SPECTRUM];
    copy(analysis->spectra[0], HOPS * SPECTRUM, decoded);
    weighted_sum(model, analysis, controls, spectra);
    add_shaped(model, analysis, controls, spectra);

    /* Whatever was mixed, each band gets the decoded level times its gain. So silence stays silent. */
    float powers[HOPS][BAND_ROW], gains[HOPS][BAND_ROW];
    rl_band_products(model, spectra, spectra, powers);
    for (int h = 0; h < HOPS; h++) {
        for (int band = 0; band < BANDS; band++) {
            const float gain = exponential(within(controls[h][GAIN + band], LEAST_GAIN, MOST_GAIN));
            gains[h][band] = gain * root(analysis->powers[h][band] / (powers[h][band] + TINY));
        }
    }
    rl_scale_bands(model, gains, spectra);
    const float kept = 1 - analysis->share;
    for (int i = 0; i < HOPS * SPECTRUM; i++) spectra[i] += kept * (decoded[i] - spectra[i]);
}
