/* A 10 ms window every 5 ms, in bins of 100 Hz and in overlapping bands. */
#include "enhancer.h"

static const uint8_t CENTRES[BANDS] = {0,  1,  2,  3,  4,  6,  8,  10, 12, 15, 18, 21,
                                       24, 28, 32, 36, 40, 45, 50, 55, 61, 67, 73, 79};

/* Bins over half the sample rate are left at zero. */
static void make_transform(int length, rl_transform *transform) {
    const int turn = 4 * length;
    float cosines[4 * WINDOW] = {0};
    for (int angle = 0; angle < turn; angle++) cosines[angle] = (float)cosine(2 * PI * angle / turn);
    transform->length = length;
    for (int t = 0; t < length; t++) {
        transform->sine_window[t] = (float)sine(PI * (t + 0.5) / length);
        for (int row = 0; row < SPECTRUM; row++) {
            const int bin = row % BINS, angle = (2 * bin + 1) * (2 * t + 1) + (row < BINS ? 0 : 3 * length);
            const float value = bin < length / 2 ? cosines[angle % turn] : 0;
            transform->to_samples[row * length + t] = transform->to_spectrum[t * SPECTRUM + row] = value;
        }
    }
}

/* A band's share of a bin falls along straight lines to the centres on either side. */
static float share(int band, int bin) {
    const int centre = CENTRES[band];
    if (bin == centre) return 1;
    const int neighbour = CENTRES[bin < centre ? band - 1 : band + 1];
    return at_least((float)(bin - neighbour) / (float)(centre - neighbour), 0);
}

void rl_make_transforms(ringlet_model *model) {
    make_transform(WINDOW / 2, &model->narrow);
    make_transform(WINDOW, &model->wide);
    for (int i = 0; i < BINS * BAND_ROW; i++) model->gather[i] = 0;
    for (int band = 0; band < BANDS; band++) {
        float total = 0;
        for (int bin = 0; bin < BINS; bin++) total += model->spread[band * BINS + bin] = share(band, bin);
        for (int bin = 0; bin < BINS; bin++) model->gather[bin * BAND_ROW + band] = share(band, bin) / total;
    }
}

/* Per window and band, the mean product of two spectra: the power, if they are the same. */
VECTORISED void rl_band_products(const ringlet_model *model, const float *first, const float *second,
                                 float means[][BAND_ROW]) {
    float per_bin[HOPS * BINS];
    for (int h = 0; h < HOPS; h++, first += SPECTRUM, second += SPECTRUM) {
        for (int b = 0; b < BINS; b++)
            per_bin[h * BINS + b] = first[b] * second[b] + first[BINS + b] * second[BINS + b];
    }
    rl_product(per_bin, HOPS, BINS, BINS, model->gather, BAND_ROW, (float *)means);
}

VECTORISED void rl_scale_bands(const ringlet_model *model, float gains[][BAND_ROW], float *spectra) {
    float per_bin[HOPS * BINS];
    rl_product((float *)gains, HOPS, BAND_ROW, BANDS, model->spread, BINS, per_bin);
    for (int h = 0; h < HOPS; h++, spectra += SPECTRUM) {
        for (int b = 0; b < BINS; b++) {
            spectra[b] *= per_bin[h * BINS + b];
            spectra[BINS + b] *= per_bin[h * BINS + b];
        }
    }
}
