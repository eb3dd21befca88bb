/* The context of the atoms, and the probabilities that follow from it: "Layers of atoms" in docs/format.md. */
#include "frame.h"

VECTORISED void rl_start_context(rl_frame *frame) {
    const rl_band *band = frame->band;
    rl_context *context = &frame->context;
    const int places = band->places;
    *context = (rl_context){.layer = 0};
    for (int b = 0; b < band->samples; b++) context->spectrum[b] = frame->spectrum[b];
    for (int i = band->samples; i < places; i++) context->spectrum[i] = frame->spectrum[band->half_bins[i] >> 1];
    if (frame->period == 0) return;

    const int32_t step = frame->period * band->unit_angle;
    uint32_t angles[MAX_PLACES];
    for (int i = 0; i < places; i++) angles[i] = (uint32_t)((band->half_bins[i] * step) >> 3) % TURN;
    for (int i = 0; i < places; i++) context->comb[i] = rl_cos14[angles[i]];
    for (int i = 0; i < places; i++) {
        context->comb[i] >>= 6;
        context->low_comb[i] = (int16_t)((context->comb[i] * band->lowness[i]) >> 8);
    }
}

INLINED void mark_places(const rl_band *band, int16_t *restrict marks, int16_t centre, int16_t reach) {
    const int16_t slope = (int16_t)(256 / (reach + 1));
    const int places = band->places;
    for (int i = 0; i < places; i++) {
        const int16_t offset = (int16_t)((band->half_bins[i] >> 1) - centre),
                      distance = max16(offset, (int16_t)-offset);
        marks[i] = (int16_t)(marks[i] + (distance <= reach ? (int16_t)(256 - slope * distance) : 0));
    }
}

INLINED void mark_cells(int32_t *marks, int centre) {
    for (int i = max(centre - 4, 0); i <= min(centre + 4, CELLS - 1); i++) {
        marks[i] += 256 - (256 / 5) * magnitude(i - centre);
    }
}

VECTORISED void rl_note_atom(rl_frame *frame, rl_atom atom) {
    const rl_band *band = frame->band;
    const rl_family *family = &band->families[atom.family];
    rl_context *context = &frame->context;
    const int16_t centre = (int16_t)(band->half_bins[family->first_place + atom.frequency] >> 1);
    context->in_this_layer++;
    context->used[atom.family] += 256;
    mark_places(band, context->fresh, centre, 16);
    if (family->form == LONG) {
        mark_places(band, context->near, centre, 2);
        return;
    }
    const int time = 8 * atom.onset * family->hop, cell = band->samples / 10;
    mark_cells(context->when, time / cell);
    if (frame->period == 0) return;
    for (int echo = time % frame->period; echo < 8 * band->samples; echo += frame->period) {
        mark_cells(context->cycle, echo / cell);
    }
}

INLINED int32_t fade(int32_t mark) { return (mark * 179) >> 8; }

VECTORISED void rl_next_layer(rl_frame *frame) {
    rl_context *context = &frame->context;
    const int places = frame->band->places;
    context->layer++;
    context->in_last_layer = context->in_this_layer;
    context->in_this_layer = 0;
    for (int i = 0; i < places; i++) {
        context->near[i] = (int16_t)fade(context->near[i]);
        context->wide[i] = (int16_t)fade((int16_t)(context->wide[i] + context->fresh[i]));
        context->fresh[i] = 0;
    }
    for (int cell = 0; cell < CELLS; cell++) {
        context->when[cell] = fade(context->when[cell]);
        context->cycle[cell] = fade(context->cycle[cell]);
    }
    for (int family = 0; family < FAMILIES; family++) context->used[family] = fade(context->used[family]);
}

INLINED int32_t soften(int32_t x) { return (min(x, 256) >> 1) + (min(x, 1024) >> 3); }
INLINED int16_t soften16(int16_t x) { return (int16_t)((min16(x, 256) >> 1) + (min16(x, 1024) >> 3)); }

VECTORISED void rl_weigh(const rl_frame *frame, const int16_t *weights, int family, int first_place, int count,
                         int32_t *restrict scores) {
    const rl_band *band = frame->band;
    const rl_context *context = &frame->context;
    const int32_t period = frame->period;
    const int16_t lift = (int16_t)(256 * context->layer);
    const int16_t below_pitch = (int16_t)(period > 0 ? 22 * band->samples / period : 0);
    const int32_t shared = weights[0] * 256 + weights[12] * lift + weights[13] * 256 * (context->layer == 0) +
                           weights[14] * soften(context->used[family]) +
                           weights[15] * soften(128 * context->in_last_layer) + weights[16] * 256 * (period > 0) +
                           weights[17] * (32 * period / band->samples);
    for (int f = 0; f < count; f++) {
        const int i = first_place + f;
        const int16_t height = max16((int16_t)(context->spectrum[i] + lift), -768), half_bin = band->half_bins[i];
        const int32_t sum = weights[1] * height + weights[2] * max16((int16_t)(height - 128), 0) +
                            weights[3] * max16((int16_t)(height - 384), 0) + weights[4] * context->comb[i] +
                            weights[5] * context->low_comb[i] + weights[6] * soften16(context->near[i]) +
                            weights[7] * soften16(context->wide[i]) + weights[8] * soften16(context->fresh[i]) +
                            weights[9] * band->lowness[i] + weights[10] * max16((int16_t)(256 - 32 * half_bin), 0) +
                            weights[11] * (int16_t)(half_bin < below_pitch ? 256 : 0);
        scores[f] = (shared + sum) >> 8;
    }
}

VECTORISED void rl_onset_weights(const rl_frame *frame, int family, int onsets, int32_t *restrict weights) {
    const rl_band *band = frame->band;
    const rl_context *context = &frame->context;
    const int16_t *prior = band->onset_prior[family];
    const int cells_per_hop = band->families[family].hop * CELLS / band->samples; /* which divides exactly */
    int32_t largest = INT32_MIN;
    for (int onset = 0; onset < onsets; onset++) {
        const int cell = onset * cells_per_hop;
        const int32_t sum = prior[0] * 256 * (onset == 0) + prior[1] * soften(context->when[cell]) +
                            prior[2] * soften(context->cycle[cell]) + prior[3] * 3 * cell +
                            prior[4] * 16 * max(cell - 68, 0);
        weights[onset] = sum >> 8;
        largest = max(largest, weights[onset]);
    }
    for (int onset = 0; onset < onsets; onset++) weights[onset] = 1 + (int32_t)exp2_of(weights[onset] - largest + 2560);
}
