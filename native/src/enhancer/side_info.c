/* What the enhancer is told of a frame, besides its samples. */
#include "enhancer.h"

enum { CODED_BINS = 4, OCTAVE = 256, UNIT_LEVEL = 2560 };

/* The gain of the shaping filter in a bin, in octaves. */
INLINED float shaping_response(const ringlet_enhancer *enhancer, int bin) {
    const rl_transform *transform = enhancer->transform;
    double parts[2] = {0, 0};
    for (int part = 0; part < 2; part++) {
        const float *wave = transform->to_samples + product(part * BINS + bin, transform->length);
        for (int k = 0; k <= MAX_ORDER; k++) parts[part] += (double)enhancer->decoder.filter[k] * wave[k];
    }
    return logarithm((float)(parts[0] * parts[0] + parts[1] * parts[1] + 1)) / LN2 / 2 - 16;
}

INLINED void describe_spectrum(const ringlet_enhancer *enhancer, const rl_frame *frame, rl_side_info *info) {
    const rl_band *band = frame->band;
    const bool is_coded = is_speech(frame->kind);
    for (int bin = 0; bin < band->samples / CODED_BINS; bin++) {
        int32_t promised = 0, depth = 0;
        for (int b = CODED_BINS * bin; b < CODED_BINS * (bin + 1); b++) {
            promised += enhancer->spectrum[b];
            if (is_coded) depth += UNIT_LEVEL + enhancer->spectrum[b] - frame->spread[b] - frame->trim;
        }
        const int32_t offset = UNIT_LEVEL + enhancer->decoder.noise_gain - band->tilt_response[CODED_BINS * bin + 2];
        const float level = ((float)offset + (float)promised / CODED_BINS) / OCTAVE - shaping_response(enhancer, bin);
        const float snr = within((float)depth / CODED_BINS / OCTAVE, -2, 6);
        for (int i = 0; i < BANDS; i++) {
            info->envelope[i] += enhancer->model->gather[bin * BAND_ROW + i] * (level - SIGNAL_BITS);
            info->snr[i] += enhancer->model->gather[bin * BAND_ROW + i] * snr;
        }
    }
}

VECTORISED void rl_describe_frame(ringlet_enhancer *enhancer, const rl_frame *frame, rl_side_info *info) {
    const int32_t kind = enhancer->decoder.last_kind, n = frame->band->samples;
    if (frame->kind != SILENCE && frame->kind != LOST) {
        for (int b = 0; b < n; b++) enhancer->spectrum[b] = frame->spectrum[b];
    }
    *info = (rl_side_info){.facts = {0}};
    info->facts[0] = (float)(kind == VOICED);
    info->facts[1] = (float)(kind == UNVOICED);
    info->facts[2] = (float)(kind == COMFORT_NOISE);
    if (kind != SILENCE) describe_spectrum(enhancer, frame, info);
    info->facts[3] = root((float)enhancer->decoder.lost);
    if (!is_speech(frame->kind)) return;
    if (frame->kind == VOICED) info->facts[4] = logarithm((float)frame->period / (float)(3 * n));
    info->facts[5] = (float)frame->glide / 2;
    info->facts[6] = (float)frame->ramp / 2;
    info->facts[7] = logarithm((float)frame->bytes) - 2;
}
