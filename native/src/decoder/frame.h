/* What a packet says, and the steps that read it. Names are those of docs/format.md. */
#ifndef RINGLET_FRAME_H
#define RINGLET_FRAME_H

#include "range_decoder.h"

#include <stdbool.h>

enum { SILENCE, COMFORT_NOISE, UNVOICED, VOICED, LOST };
enum { MAX_ATOMS = 64, MAX_FREQUENCIES = 96, MAX_ONSETS = 54, CELLS = 80 };

typedef struct {
    uint8_t layer, family, frequency, onset, phase;
} rl_atom;

/* What the probabilities of the atoms depend on. The 16-bit arrays are by place, and so begin with the bins. */
typedef struct {
    ALIGNED int16_t spectrum[MAX_PLACES], comb[MAX_PLACES], low_comb[MAX_PLACES];
    ALIGNED int16_t near[MAX_PLACES], wide[MAX_PLACES], fresh[MAX_PLACES];
    int32_t when[CELLS], cycle[CELLS], used[FAMILIES + 1];
    int32_t layer, in_this_layer, in_last_layer;
} rl_context;

typedef struct {
    rl_context context;
    ALIGNED int16_t spectrum[MAX_SAMPLES], spread[MAX_SAMPLES];
    ALIGNED int32_t coefficients[MAX_SAMPLES];
    const rl_band *band;
    int32_t bytes, kind, level, period, trim;
    int32_t glide, ramp; /* 0 is flat */
    int32_t gain_slope, lag_slope;
    int32_t stages, envelope[MAX_STAGES], shaping[MAX_ORDER + 1];
    int32_t atom_count;
    rl_atom atoms[MAX_ATOMS];
} rl_frame;

INLINED bool is_speech(int32_t kind) { return kind == UNVOICED || kind == VOICED; }

INLINED int32_t log_gain(const rl_frame *frame, int t) {
    return 128 * frame->level - 1280 + shift32(frame->gain_slope * (2 * t + 1 - frame->band->samples), 16);
}

/* The pitch period at a sample, in eighths of a sample. */
INLINED int32_t lag(const rl_frame *frame, int t) {
    return frame->period - shift32(frame->lag_slope * (2 * t - frame->band->samples), 16);
}

/* header.c. A header that is cut short gives the kind LOST. */
void rl_read_header(rl_frame *frame, rl_range_decoder *coder);

/* envelope.c: from `envelope` to `shaping` and `spectrum`. */
void rl_expand_envelope(rl_frame *frame);

/* layers.c. False if the bytes ran out. */
bool rl_read_layers(rl_frame *frame, rl_range_decoder *coder);

/* prior.c */
void rl_start_context(rl_frame *frame);
void rl_note_atom(rl_frame *frame, rl_atom atom);
void rl_next_layer(rl_frame *frame);
void rl_weigh(const rl_frame *frame, const int16_t *weights, int family, int first_place, int count, int32_t *scores);
void rl_onset_weights(const rl_frame *frame, int family, int onsets, int32_t *weights);

/* refinement.c */
void rl_start_refinement(rl_frame *frame);
void rl_read_refinement(rl_frame *frame, rl_range_decoder coder);

/* dct.c. `count` is a multiple of 32, and the magnitudes of the weights are 2^17 at most, or else 2^20 / k. */
void rl_cosine_sum(const rl_band *band, const int32_t *weights, int count, int32_t scale_q30, int32_t *sums);
void rl_inverse_dct(const rl_band *band, int32_t *coefficients, int32_t *signal);

#endif
