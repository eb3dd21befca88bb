/* "Rounds of refinement" in docs/format.md: trellis-coded quantisation (TCQ) of what the atoms leave. */
#include "frame.h"

enum { ROUNDS = 32, CLASSES = 64, NO_FAMILY = FAMILIES };

VECTORISED void rl_start_refinement(rl_frame *frame) {
    const rl_band *band = frame->band;
    const int n = band->samples;
    ALIGNED int32_t scores[MAX_SAMPLES];
    rl_weigh(frame, band->remainder_model[frame->context.layer > 0], NO_FAMILY, 0, n, scores);
    for (int b = 0; b < n; b++) frame->spread[b] = (int16_t)clamp(2560 + scores[b], 0, 3840);
    for (int b = 0; b < n; b++) frame->coefficients[b] = 0;
    frame->trim = 0;
}

/* The bins in the order of their visits, and by how much the spread of each exceeds its allowance. */
typedef struct {
    ALIGNED int16_t bins[MAX_SAMPLES], excess[MAX_SAMPLES];
} sequence;

/* A counting sort by class. */
INLINED void sort_bins(const rl_frame *frame, sequence *sorted) {
    const rl_band *band = frame->band;
    const int n = band->samples;
    ALIGNED int16_t excess[MAX_SAMPLES], classes[MAX_SAMPLES];
    int16_t highest = INT16_MIN;
    for (int b = 0; b < n; b++) {
        const int32_t allowance = band->noise_curve[b] - ((band->peak_favour_q8 * frame->spectrum[b]) >> 8);
        excess[b] = (int16_t)(frame->spread[b] - allowance);
        highest = max16(highest, excess[b]);
    }
    for (int b = 0; b < n; b++) classes[b] = min16((int16_t)((highest - excess[b]) >> 5), CLASSES - 1);

    int32_t starts[CLASSES + 1] = {0};
    for (int i = 0; i < n; i++) starts[classes[band->scattered_bins[i]] + 1]++;
    for (int i = 1; i < CLASSES; i++) starts[i] += starts[i - 1];
    for (int i = 0; i < n; i++) {
        const int16_t b = band->scattered_bins[i];
        const int32_t position = starts[classes[b]]++;
        sorted->bins[position] = b;
        sorted->excess[position] = excess[b];
    }
}

/* The lowest line to which the budget can bring down every bin. */
INLINED int32_t water_line(const int16_t *excess, int count, int32_t budget) {
    int32_t line = 8192;
    for (int32_t stride = 8192; stride > 0; stride /= 2) {
        const int16_t lower = (int16_t)(line - stride);
        int32_t cost = 0;
        for (int i = 0; i < count; i++) cost += max16((int16_t)(excess[i] - lower), 0);
        if (cost <= budget) line = lower;
    }
    return line;
}

INLINED bool read_round(rl_frame *frame, rl_range_decoder *coder, sequence *sorted, int round) {
    const rl_band *band = frame->band;
    const int32_t n = band->samples, bit_drop = band->bit_drop, trim = frame->trim;
    const int32_t bits = min(band->round_bits + round * band->round_growth, band->round_most);
    const int32_t line = water_line(sorted->excess, n, bit_drop * bits);
    int32_t credit = bit_drop, row = 17 * round % CODE_ROWS;
    uint32_t state = 0; /* of the trellis: the last bits that were read */
    for (int i = 0; i < n; i++) {
        const int32_t drop = sorted->excess[i] - line, b = sorted->bins[i];
        if (drop <= 0) continue;
        for (credit += drop; credit > 0; credit -= bit_drop) {
            const int bit = read_bit(coder);
            if (bit == EXHAUSTED) return false;
            state = 2 * state + (uint32_t)bit;
        }
        const int32_t value = rl_code[row][(state >> 1) & 127], sign = 1 - 2 * (int32_t)((state ^ (state >> 8)) & 1);
        const int64_t step = (exp2_of(clamp(frame->spread[b] + trim, 0, 3840) + 1024) * rl_shares[min(drop, 511)]) >> 15;
        frame->coefficients[b] = limit(frame->coefficients[b] + sign * shift(step * value, 16), 1 << 17);
        frame->spread[b] = (int16_t)(frame->spread[b] - drop);
        sorted->excess[i] = (int16_t)line;
        row = row == CODE_ROWS - 1 ? 0 : row + 1;
    }
    return true;
}

VECTORISED void rl_read_refinement(rl_frame *frame, rl_range_decoder coder) {
    sequence sorted;
    for (int round = 0; round < ROUNDS; round++) {
        const int trim = read_choice(&coder, frame->band->trim_weights[round > 0], TRIMS);
        if (trim == EXHAUSTED) return;
        frame->trim += 40 * (trim - TRIMS / 2);
        if (round == 0) sort_bins(frame, &sorted);
        if (!read_round(frame, &coder, &sorted, round)) return;
    }
}
