/* "Header" in docs/format.md. */
#include "frame.h"

enum { LEVELS = 42, FLAT = 3 };

static bool read_envelope(rl_frame *frame, rl_range_decoder *coder) {
    frame->level = read_uniform(coder, LEVELS);
    if (frame->level == EXHAUSTED) return false;
    const int detail = read_uniform(coder, DETAILS);
    if (detail == EXHAUSTED) return false;
    frame->stages = frame->band->stage_counts[detail];
    for (int stage = 0; stage < frame->stages; stage++) {
        frame->envelope[stage] = read_uniform(coder, CODEBOOK_SIZE);
        if (frame->envelope[stage] == EXHAUSTED) return false;
    }
    return true;
}

static bool read_pitch(rl_frame *frame, rl_range_decoder *coder) {
    const rl_band *band = frame->band;
    const int period = read_uniform(coder, PERIODS);
    if (period == EXHAUSTED) return false;
    const int glide = read_choice(coder, band->glide_weights, GLIDES);
    if (glide == EXHAUSTED) return false;
    frame->period = band->periods[period];
    frame->glide = glide - FLAT;
    frame->lag_slope = (int32_t)floor_divide(product(frame->period * frame->glide, 65536 / 64), band->samples);
    return true;
}

static bool read_ramp(rl_frame *frame, rl_range_decoder *coder) {
    const rl_band *band = frame->band;
    const int ramp = read_choice(coder, band->ramp_weights[frame->kind - UNVOICED], RAMPS);
    if (ramp == EXHAUSTED) return false;
    frame->ramp = ramp - FLAT;
    frame->gain_slope = (int32_t)floor_divide(product(frame->ramp * band->ramp_step, 32768), band->samples);
    return true;
}

void rl_read_header(rl_frame *frame, rl_range_decoder *coder) {
    frame->period = frame->glide = frame->lag_slope = frame->gain_slope = 0;
    frame->kind = read_choice(coder, frame->band->kind_weights, KINDS);
    if (frame->kind == SILENCE || frame->kind == LOST) return;
    const bool is_whole = frame->kind != EXHAUSTED && read_envelope(frame, coder) &&
                          (frame->kind != VOICED || read_pitch(frame, coder)) &&
                          (frame->kind == COMFORT_NOISE || read_ramp(frame, coder));
    if (!is_whole) frame->kind = LOST;
}
