/* The syntax of "Layers of atoms" in docs/format.md. */
#include "frame.h"

enum { PHASES = 8 };

INLINED int onset_count(const rl_frame *frame, const rl_family *family) {
    if (family->form == LONG) return 1;
    if (family->form == STRUCK) return frame->band->samples / family->hop;
    return (frame->period + 4 * family->hop) / (8 * family->hop);
}

INLINED bool read_atom(rl_frame *frame, rl_range_decoder *coder, int family, int frequency, int onsets) {
    int32_t weights[MAX_ONSETS];
    rl_onset_weights(frame, family, onsets, weights);
    const int onset = read_choice(coder, weights, onsets);
    if (onset == EXHAUSTED) return false;
    const int phase = read_uniform(coder, PHASES);
    if (phase == EXHAUSTED) return false;
    const rl_atom atom = {(uint8_t)frame->context.layer, (uint8_t)family, (uint8_t)frequency, (uint8_t)onset,
                          (uint8_t)phase};
    frame->atoms[frame->atom_count++] = atom;
    rl_note_atom(frame, atom);
    return true;
}

INLINED bool read_family(rl_frame *frame, rl_range_decoder *coder, int number) {
    const rl_family *family = &frame->band->families[number];
    const int onsets = onset_count(frame, family), frequencies = family->frequencies;
    if (onsets == 0 || frame->atom_count == MAX_ATOMS) return true;
    ALIGNED int32_t scores[MAX_FREQUENCIES];
    rl_weigh(frame, frame->band->place_prior[number], number, family->first_place, frequencies, scores);
    for (int f = 0; f < frequencies; f++) scores[f] = clamp(scores[f], -3840, -256);
    for (int f = 0; f < frequencies; f++) {
        int flag = 0;
        while (UNLIKELY((flag = read_flag(coder, small_exp2(scores[f] + 4096))) != 0)) {
            if (flag == EXHAUSTED || !read_atom(frame, coder, number, f, onsets)) return false;
            if (frame->atom_count == MAX_ATOMS) return true;
        }
    }
    return true;
}

VECTORISED bool rl_read_layers(rl_frame *frame, rl_range_decoder *coder) {
    const rl_context *context = &frame->context;
    rl_range_decoder local = *coder; /* which can stay in registers */
    rl_start_context(frame);
    frame->atom_count = 0;
    while (context->layer < MAX_LAYERS && frame->atom_count < MAX_ATOMS) {
        const int is_sent = read_flag(&local, frame->band->layer_chances[context->layer][context->in_last_layer > 0]);
        if (is_sent == EXHAUSTED) return false;
        if (!is_sent) break;
        for (int family = 0; family < FAMILIES; family++) {
            if (!read_family(frame, &local, family)) return false;
        }
        rl_next_layer(frame);
    }
    *coder = local;
    return true;
}
