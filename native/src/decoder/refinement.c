/* "Rounds of refinement" in docs/format.md: trellis-coded quantisation (TCQ) of what the atoms leave. */
#include "frame.h"

enum { ROUNDS = 32, MAX_ROUND_BITS = 192, CLASSES = 64, NO_FAMILY = FAMILIES };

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

/* The lowest line to which the budget can bring down every bin. The cost is convex in the line, so Newton's method
 * from below never passes it, and takes fewer steps than the format's bisection. */
INLINED int32_t water_line(const int16_t *excess, int count, int32_t budget) {
    for (int16_t line = -8191;;) {
        int32_t cost = 0;
        int16_t above = 0;
        for (int i = 0; i < count; i++) {
            cost += max16((int16_t)(excess[i] - line), 0);
            above = (int16_t)(above + (excess[i] > line));
        }
        if (cost <= budget) return line;
        /* NOLINTNEXTLINE(*.DivideZero): a cost over the budget has a bin above the line */
        line = (int16_t)(line + (cost - budget + above - 1) / above);
    }
}

/* The state of the trellis, which is the last bits read, after each of `count` bits. Gives how many there were. */
INLINED int32_t read_path(rl_range_decoder *coder, int32_t count, uint16_t *states) {
    uint16_t state = 0;
    for (int32_t i = 0; i < count; i++) {
        const int bit = read_bit(coder);
        if (bit == EXHAUSTED) return i;
        states[i] = state = (uint16_t)(2 * state + bit);
    }
    return count;
}

INLINED void correct(rl_frame *frame, int b, int32_t drop, const int16_t *code, int32_t state) {
    const int32_t value = code[(state >> 1) & 127], sign = 1 - 2 * ((state ^ (state >> 8)) & 1);
    const int64_t size = exp2_of(clamp(frame->spread[b] + frame->trim, 0, 3840) + 1024);
    const int64_t step = (size * rl_shares[min(drop, 511)]) >> 15;
    frame->coefficients[b] = limit(frame->coefficients[b] + sign * shift(step * value, 16), 1 << 17);
    frame->spread[b] = (int16_t)(frame->spread[b] - drop);
}

/* The visits are listed and the bits are read first, which leaves no branch that is hard to predict. */
INLINED bool read_round(rl_frame *frame, rl_range_decoder *coder, sequence *sorted, int round) {
    const rl_band *band = frame->band;
    const int32_t n = band->samples, bit_drop = band->bit_drop;
    const int32_t budget = bit_drop * min(band->round_bits + round * band->round_growth, band->round_most);
    const int16_t line = (int16_t)water_line(sorted->excess, n, budget);
    int16_t visits[MAX_SAMPLES];
    int32_t count = 0, drops = 0;
    for (int i = 0; i < n; i++) drops += max16((int16_t)(sorted->excess[i] - line), 0);
    for (int i = 0; i < n; i++) {
        visits[count] = (int16_t)i;
        count += sorted->excess[i] > line;
    }
    if (count == 0) return true;

    uint16_t states[MAX_ROUND_BITS];
    const int32_t bits = read_path(coder, (drops - 1) / bit_drop + 2, states);
    for (int32_t visit = 0, row = 17 * round % CODE_ROWS, credit = bit_drop; visit < count; visit++) {
        const int32_t i = visits[visit], drop = sorted->excess[i] - line;
        credit += drop;
        const int32_t last_bit = (credit - 1) / bit_drop;
        if (last_bit >= bits) return false;
        correct(frame, sorted->bins[i], drop, rl_code[row], states[last_bit]);
        sorted->excess[i] = line;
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
