/* Finding the pitch periods next to a window, more finely than the header gives them. */
#include "enhancer.h"

/* A multiple of the period must match this much better at the longest lag. */
#define LONG_LAG_COST 0.2

/* The best shift from `low` to `high`, to a fraction of a sample. `match` gets its normalised correlation. */
INLINED float best_shift(const float *window, int length, int low, int high, double cost, float *match) {
    const float *span = window + low - 1;
    const int count = high - low + 3;
    float matches[MAX_SAMPLES] = {0}, energies[MAX_SAMPLES];
    double own = 1, other = 1;
    for (int t = 0; t < length; t++) {
        own += (double)window[t] * window[t];
        other += (double)span[t] * span[t];
    }
    for (int i = 0; i < count; i++) {
        if (i > 0) other += (double)span[i + length - 1] * span[i + length - 1] - (double)span[i - 1] * span[i - 1];
        matches[i] = dot(window, span + i, length);
        energies[i] = (float)own * (float)other;
    }
    for (int i = 0; i < count; i++) matches[i] *= inverse_root(energies[i]);

    int best = 1;
    double highest = -2;
    for (int i = 1; i < count - 1; i++) {
        const double score = matches[i] * (1 - cost * magnitude(low - 1 + i));
        if (score > highest) {
            best = i;
            highest = score;
        }
    }
    const float before = matches[best - 1], peak = matches[best], after = matches[best + 1];
    const float vertex = (after - before) / (2 * at_least(2 * peak - before - after, 1e-4f)); /* of their parabola */
    *match = peak;
    return (float)(low - 1 + best) + within(vertex, -0.49f, 0.49f);
}

/* They are the two periods before the window and the two after. Where the future is not known, earlier ones stand in.
 */
VECTORISED void rl_find_neighbours(const float *excitation, int size, int start, int hop, float *shifts,
                                   float *matches) {
    const float *window = excitation + start;
    const int length = 2 * hop, longest = 4 * hop;
    shifts[0] = best_shift(window, length, -longest, -(hop * 3 / 10), LONG_LAG_COST / longest, &matches[0]);
    const int period = -nearest(shifts[0]), reach = 2 + period / 12;
    int earliest = -period, latest = 0;
    for (int i = 1; i < COPIES; i++) {
        const bool is_ahead = i > 1 && start + latest + period + reach + length < size;
        const int guess = is_ahead ? latest + period : earliest - period;
        shifts[i] = best_shift(window, length, guess - reach, guess + reach, 0, &matches[i]);
        earliest = min(earliest, nearest(shifts[i]));
        latest = max(latest, nearest(shifts[i]));
    }
}
